package tawrmac.model.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tawrmac.model.Draws;
import tawrmac.model.Logs;
import tawrmac.model.config.Config;
import tawrmac.model.events.Cut;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Probe;
import tawrmac.model.events.Timeline;
import tawrmac.model.inference.TrainedModel;
import tawrmac.model.inputs.Mixture;

class RankingTest {
  private static final EventLog LOG = Logs.random(4, 60, 900);
  private static final Config CONFIG = Logs.config(Map.of());
  private static final TrainedModel MODEL = Logs.untrained(LOG, CONFIG);
  private static final Timeline TIMELINE = MODEL.timelineOf(LOG);
  private static final Negatives NEGATIVES = new Negatives(TIMELINE, 0);
  private static final int ROUNDS = 20_000;

  private static List<Question> questions(Timeline timeline, Config config, int... events) {
    return new Questions(MODEL.sampler(timeline), new Negatives(timeline, 0), config, true)
        .at(events, new Draws(1));
  }

  private static float[] randomLogits(List<Question> questions) {
    Random random = new Random(1);
    float[] logits = new float[Question.pairs(questions).size()];
    for (int i = 0; i < logits.length; i++) {
      logits[i] = (float) (2 * random.nextGaussian());
    }
    return logits;
  }

  @Test
  void everyTargetIsDrawnAsOftenAsItsChanceSays() {
    Cut cut = LOG.cutAt(700);

    Rivals rivals =
        new Rivals(
            TIMELINE,
            MODEL.sampler(TIMELINE).reader(),
            new Probe(3, cut),
            Mixture.of(CONFIG),
            NEGATIVES.targetsFor(700));
    int[] counts = new int[LOG.nodes().size()];
    Draws draws = new Draws(1);
    for (int round = 0; round < ROUNDS; round++) {
      rivals.draw(NEGATIVES, draws).forEach((int node) -> counts[node]++);
    }
    for (int node = 0; node < counts.length; node++) {
      assertThat((double) counts[node] / ROUNDS).isCloseTo(rivals.chance(node), within(0.015));
    }
  }

  @Test
  void theLossEqualsItsPlainStatementAndItsSlopesEqualFiniteDifferences() {
    List<Question> questions = questions(TIMELINE, CONFIG, 0, 100, 400, 500, 600, 899);
    float[] logits = randomLogits(questions);
    RankingLoss loss = RankingLoss.of(questions, logits);
    assertThat(loss.value()).isCloseTo(plainLoss(questions, logits), within(1e-6));
    for (int i = 0; i < logits.length; i++) {
      float[] above = logits.clone();
      float[] below = logits.clone();
      above[i] += 0.01f;
      below[i] -= 0.01f;
      assertThat((double) loss.slopes()[i])
          .isCloseTo(
              (plainLoss(questions, above) - plainLoss(questions, below)) / 0.02, within(1e-4));
    }
  }

  private static double plainLoss(List<Question> questions, float[] logits) {
    double sum = 0;
    int first = 0;
    for (Question question : questions) {
      List<Question.Option> options = question.options();
      for (int i = 0; i < options.size(); i++) {
        Question.Option option = options.get(i);
        double probability = 1 / (1 + Math.exp(-logits[first + i]));
        sum -=
            question.binaryWeight()
                * (option.truth() * Math.log(probability)
                    + option.against() * Math.log(1 - probability));
        double all = 1;

        for (int j = 0; j < options.size(); j++) {
          Question.Option rival = options.get(j);
          if (j != i && rival.drawn()) {
            all +=
                Math.exp((double) logits[first + j] - logits[first + i])
                    * option.chance()
                    / rival.chance();
          }
        }
        sum += option.truth() * Math.log(all);
      }
      first += options.size();
    }
    return sum / questions.size();
  }

  @Test
  void thinningKeepsOneRightAnswerAndTrueChances() {
    Question question = questions(TIMELINE, Logs.config(Map.of("forecastFraction", 1)), 500).get(0);
    float[] logits = randomLogits(List.of(question));
    Map<Integer, Double> represented = new HashMap<>();
    Draws draws = new Draws(2);
    for (int round = 0; round < ROUNDS; round++) {
      List<Question.Option> kept = question.thinned(logits, 0, 4, draws).options();
      assertThat(kept.stream().mapToDouble(Question.Option::truth).sum()).isEqualTo(1);
      kept.stream()
          .filter(Question.Option::drawn)
          .forEach(
              option ->
                  represented.merge(option.target(), 1 / option.chance() / ROUNDS, Double::sum));
    }
    assertThat(question.options().stream().filter(Question.Option::drawn))
        .isNotEmpty()
        .allSatisfy(
            option ->
                assertThat(represented.get(option.target()) * option.chance())
                    .isCloseTo(1, within(0.15)));
  }

  @Test
  void aForecastAsksAboutQuietSourcesAsOftenAsAboutBusyOnes() {
    EventLog log =
        Logs.parse(
            IntStream.range(0, 1000)
                .mapToObj(i -> (i % 10 == 0 ? "QX" : "BY") + i)
                .collect(Collectors.joining(" ")));
    Config config = Logs.config(Map.of("forecastFraction", 1));
    TrainedModel model = Logs.untrained(log, config);
    Timeline timeline = model.timelineOf(log);
    List<Question> questions =
        new Questions(model.sampler(timeline), new Negatives(timeline, 0), config, false)
            .at(IntStream.range(100, 900).toArray(), new Draws(1));
    assertThat(
            questions.stream().filter(question -> log.nodes().id(question.source()) == 'Q').count())
        .isBetween(340L, 460L);
    // Nor is a node that is never a target ever a rival.
    assertThat(
            questions.stream()
                .flatMap(question -> question.options().stream())
                .map(option -> (char) log.nodes().id(option.target())))
        .containsOnly('X', 'Y');
  }
}
