package tawrmac.model.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tawrmac.model.Logs;
import tawrmac.model.SeededRandom;
import tawrmac.model.collaborative.SourceScores;
import tawrmac.model.collaborative.SparseScores;
import tawrmac.model.events.Basket;
import tawrmac.model.events.EventBuffer;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Moment;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.factors.Factors;
import tawrmac.model.features.FeatureExtractor;
import tawrmac.model.inference.TrainedModel;

class BasketExamplesTest {
  /** Forty sources choose among forty other nodes. Some choose several at a time. */
  private static EventLog log(long seed) {
    Random random = new Random(seed);
    EventBuffer events = new EventBuffer(0);
    for (long time = 0; time < 300; time++) {
      int source = random.nextInt(40);
      for (int line = random.nextInt(2) * random.nextInt(6); line >= 0; line--) {
        events.add(source, 40 + random.nextInt(40), Moment.of(time), new float[0], 0);
      }
    }
    return EventLog.of(events, new EventBuffer(0), 0, id -> new float[0]);
  }

  private static BasketExamples examples(TrainedModel model, TemporalGraph graph) {
    return new BasketExamples(
        model.featureContext(graph), new NegativePool(graph, 0), model.config());
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void anExamplesFeaturesKnowNothingOfItsVisitButTheBasket(long seed) {
    EventLog log = log(seed);
    TrainedModel model = Logs.untrained(log, Logs.config(Map.of())).forBaskets();
    TemporalGraph learned = model.graphOf(log).head(log.tieStart(log.size() - 50));
    BasketExamples examples = examples(model, learned);
    List<BasketExamples.Visit> visits =
        examples.visits(200, examples.end(), 25, new SeededRandom(seed));
    assertThat(visits).hasSize(25);
    for (BasketExamples.Visit visit : visits) {
      int start = log.tieStart(visit.event());
      assertThat(learned.adjacency(log.source(visit.event())).targetsBetween(start, examples.end()))
          .containsAll(visit.items())
          .containsAll(visit.positives());
      assertThat((List<Integer>) visit.positives())
          .isNotEmpty()
          .doesNotContainAnyElementsOf(visit.items());

      Basket basket =
          Basket.of(
              model.graphOf(log.head(start, new BitSet())),
              log.cutoffAt(start),
              visit.source(),
              visit.items().toIntArray());
      try (FeatureExtractor plain = model.featureContext(basket.graph()).extractor()) {
        for (Candidate candidate : examples.example(visit, new SeededRandom(seed)).candidates()) {
          assertThat(candidate.label() > 0)
              .isEqualTo(visit.positives().contains(candidate.target()));
          assertThat(candidate.features())
              .containsExactly(
                  plain.row(basket.source().node(), candidate.target(), basket.source().cutoff()),
                  within(1e-4f));
        }
      }
    }
  }

  @Test
  void tiesAreThePlainSumsOverTheOrdersThatHoldAnItem() {
    EventLog log = log(1);
    TemporalGraph graph = Logs.graph(log, 10);
    int[] items = LongStream.of(41, 57).mapToInt(log.nodes()::indexOf).toArray();
    Basket basket = Basket.of(graph, log.cutoff(Moment.of(300L)), Basket.ANONYMOUS, items);
    double[] expected = new double[log.nodes().size()];
    for (int chosen = 0; chosen < log.size(); chosen++) {
      int item = log.target(chosen);
      int start = log.tieStart(chosen);
      int end = log.tieEnd(chosen);
      double half = 0.5 * graph.scale().events();
      double age = log.size() + items.length - start;
      for (int line = start;
          line < end && end - start > 1 && (item == items[0] || item == items[1]);
          line++) {
        expected[log.target(line)] +=
            half / (half + age) / Math.sqrt(1 + graph.degree(item, log.size()));
      }
    }
    try (SourceScores scores =
        SourceScores.borrow(basket.graph(), Set.of(), (any, cutoff) -> Factors.NONE, null)) {
      SparseScores ties = scores.ties(basket.source());
      assertThat(
              IntStream.range(0, expected.length)
                  .mapToDouble(node -> ties.score(ties.slotOf(node), 0))
                  .toArray())
          .containsExactly(expected, within(1e-4));
      assertThat(ties.total(0)).isPositive();
    }
  }
}
