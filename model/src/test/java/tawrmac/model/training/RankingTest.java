package tawrmac.model.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tawrmac.model.Logs;
import tawrmac.model.SeededRandom;
import tawrmac.model.config.Config;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.inference.TrainedModel;
import tawrmac.model.retrieval.CandidateMixture;
import tawrmac.model.times.TimeSpan;

class RankingTest {
  private static final EventLog LOG = Logs.random(4, 60, 900);
  private static final Config CONFIG = Logs.config(Map.of());
  private static final TrainedModel MODEL = Logs.untrained(LOG, CONFIG);
  private static final TemporalGraph GRAPH = MODEL.graphOf(LOG);
  private static final NegativePool NEGATIVES = new NegativePool(GRAPH, 0);
  private static final int ROUNDS = 20_000;

  private static List<TrainingExample> examples(ExampleGenerator generator, int from, int count) {
    return generator.groups(from, generator.end(), count, new SeededRandom(1)).stream()
        .flatMap(group -> group.get().stream())
        .toList();
  }

  private static ExampleGenerator nextEvents(Config config) {
    return new NextEventExamples(MODEL.featureContext(GRAPH), NEGATIVES, config, true);
  }

  private static float[] randomLogits(List<TrainingExample> examples) {
    Random random = new Random(1);
    float[] logits = new float[TrainingExample.pairs(examples).size()];
    for (int i = 0; i < logits.length; i++) {
      logits[i] = (float) (2 * random.nextGaussian());
    }
    return logits;
  }

  @Test
  void everyTargetIsDrawnAsOftenAsItsChanceSays() {
    Cutoff cutoff = LOG.cutoffAt(700);

    NegativeSampler negativeSampler =
        new NegativeSampler(
            NEGATIVES,
            MODEL.featureContext(GRAPH).extractor(),
            new NodeAtTime(3, cutoff),
            CandidateMixture.of(CONFIG),
            700);
    int[] counts = new int[LOG.nodes().size()];
    SeededRandom random = new SeededRandom(1);
    for (int round = 0; round < ROUNDS; round++) {
      negativeSampler.draw(random).forEach((int node) -> counts[node]++);
    }
    for (int node = 0; node < counts.length; node++) {
      assertThat((double) counts[node] / ROUNDS)
          .isCloseTo(negativeSampler.chance(node), within(0.015));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theLossEqualsItsPlainStatementAndItsSlopesEqualFiniteDifferences(boolean horizon) {

    List<TrainingExample> examples =
        horizon
            ? examples(
                new HorizonExamples(
                    Logs.untrained(LOG, Logs.config(Map.of("horizon", 80))).featureContext(GRAPH),
                    NEGATIVES,
                    CONFIG,
                    TimeSpan.fixed(80)),
                0,
                4)
            : examples(nextEvents(CONFIG), 0, 4).subList(0, 6);
    float[] logits = randomLogits(examples);
    RankingLoss loss = RankingLoss.of(examples, logits);
    assertThat(loss.value()).isCloseTo(plainLoss(examples, logits), within(1e-6));
    for (int i = 0; i < logits.length; i++) {
      float[] above = logits.clone();
      float[] below = logits.clone();
      above[i] += 0.01f;
      below[i] -= 0.01f;
      assertThat((double) loss.slopes()[i])
          .isCloseTo(
              (plainLoss(examples, above) - plainLoss(examples, below)) / 0.02, within(1e-4));
    }
  }

  private static double plainLoss(List<TrainingExample> examples, float[] logits) {
    double sum = 0;
    int first = 0;
    for (TrainingExample example : examples) {
      List<Candidate> candidates = example.candidates();
      for (int i = 0; i < candidates.size(); i++) {
        Candidate candidate = candidates.get(i);
        double probability = 1 / (1 + Math.exp(-logits[first + i]));
        sum -=
            example.losses().binary()
                * (candidate.label() * Math.log(probability)
                    + candidate.inclusion().weight() * Math.log(1 - probability));
        double all = 1;
        double allNew = 1;
        for (int j = 0; j < candidates.size(); j++) {
          Candidate negative = candidates.get(j);
          if (j != i && negative.drawn()) {
            double odds =
                (example.losses().ofChances()
                        ? 1 / (1 + Math.exp(-logits[first + j])) / probability
                        : Math.exp((double) logits[first + j] - logits[first + i]))
                    * candidate.chance()
                    / negative.chance();
            all += odds;
            allNew += negative.isNew() ? odds : 0;
          }
        }
        sum += candidate.label() * Math.log(all);
        if (candidate.isNew() && candidate.label() > 0) {
          sum +=
              example.losses().newLinks()
                  * candidate.label()
                  * Math.log(allNew)
                  / candidates.stream()
                      .filter(Candidate::isNew)
                      .mapToDouble(Candidate::label)
                      .sum();
        }
      }
      first += candidates.size();
    }
    return sum / examples.size();
  }

  @Test
  void thinningKeepsOneRightAnswerAndTrueChances() {
    TrainingExample example =
        examples(nextEvents(Logs.config(Map.of("forecastFraction", 1))), 500, 1).get(0);
    float[] logits = randomLogits(List.of(example));
    Map<Integer, Double> represented = new HashMap<>();
    SeededRandom random = new SeededRandom(2);
    for (int round = 0; round < ROUNDS; round++) {
      List<Candidate> kept = example.withHardNegatives(logits, 0, 4, random).candidates();
      assertThat(kept.stream().mapToDouble(Candidate::label).sum()).isEqualTo(1);
      kept.stream()
          .filter(Candidate::drawn)
          .forEach(
              candidate ->
                  represented.merge(
                      candidate.target(), 1 / candidate.chance() / ROUNDS, Double::sum));
    }
    assertThat(example.candidates().stream().filter(Candidate::drawn))
        .isNotEmpty()
        .allSatisfy(
            candidate ->
                assertThat(represented.get(candidate.target()) * candidate.chance())
                    .isCloseTo(1, within(0.15)));
  }

  @Test
  void aShortRangeGivesEveryExampleWhateverTheSeed() {
    Function<Long, List<String>> asked =
        seed ->
            nextEvents(CONFIG).groups(700, 900, 300, new SeededRandom(seed)).stream()
                .flatMap(group -> group.get().stream())
                .map(example -> example.source() + " at " + example.cutoff().events())
                .sorted()
                .toList();
    assertThat(asked.apply(1L))
        .isEqualTo(asked.apply(2L))
        .containsAll(
            IntStream.range(700, 900)
                .mapToObj(event -> LOG.source(event) + " at " + LOG.tieStart(event))
                .toList());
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
    TemporalGraph graph = model.graphOf(log);
    List<TrainingExample> examples =
        examples(
            new NextEventExamples(
                model.featureContext(graph), new NegativePool(graph, 0), config, false),
            100,
            800);
    assertThat(examples.stream().filter(example -> log.nodes().id(example.source()) == 'Q').count())
        .isBetween(340L, 460L);
    // Nor is a node that is never a target ever a negative.
    assertThat(
            examples.stream()
                .flatMap(example -> example.candidates().stream())
                .map(candidate -> (char) log.nodes().id(candidate.target())))
        .containsOnly('X', 'Y');
  }
}
