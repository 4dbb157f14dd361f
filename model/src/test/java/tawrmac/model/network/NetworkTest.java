package tawrmac.model.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tawrmac.model.Logs;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.config.Config;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventBuffer;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Moment;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.NodeSet;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.inference.Predictor;
import tawrmac.model.inference.TrainedModel;
import tawrmac.model.ranking.Depths;
import tawrmac.model.ranking.LinkFilter;
import tawrmac.model.ranking.ListDirection;
import tawrmac.model.ranking.Query;
import tawrmac.model.ranking.RankingPipeline;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.tensor.TensorEngine;
import tawrmac.model.training.StartingPoint;
import tawrmac.model.training.Trainer;
import tawrmac.model.training.TrainingData;

class NetworkTest {
  private static final EventLog LOG = Logs.random(7, 12, 150);

  static Stream<Map<String, Object>> variants() {
    return Stream.of(
        Map.of(),
        Map.of("memoryCell", "lstm", "restart", "degree"),
        Map.of("attentionLayers", 2, "restart", 0.5),
        Map.of("inputScale", "linear"),
        Map.of("batchSize", 1),
        Map.of(
            "restart",
            "none",
            "walkLength",
            1,
            "attentionHeads",
            3,
            "fixedTimeDimension",
            0,
            "neighbors",
            1));
  }

  @ParameterizedTest
  @MethodSource("variants")
  void theBatchedNetworkEqualsThePlainEquations(Map<String, Object> keys) {
    TrainedModel model = Logs.untrained(LOG, Logs.config(keys));
    TemporalGraph graph = model.graphOf(LOG);
    Pairs pairs = new Pairs();
    DoubleArrayList expected = new DoubleArrayList();
    for (int event : new int[] {149, 0, 3, 80, 47}) {
      PlainModel plain = new PlainModel(model, graph, LOG.cutoffAt(event));
      for (int target = 0; target < 12; target += 2) {
        pairs.add(LOG.source(event), target, LOG.cutoffAt(event));
        expected.add(plain.logit(LOG.source(event), target));
      }
    }
    try (Predictor predictor = new Predictor(model, "cpu")) {
      assertThat(predictor.logits(graph, pairs, Prefetcher.NONE, Progress.NONE))
          .containsExactly(expected.toDoubleArray(), within(2e-4));
      // So few pairs are scored on the heap, and many copies of them by PyTorch.
      int few = pairs.size();
      int copies = 1 + model.footprint().heapPairs();
      assertThat(copies).isGreaterThan(few);
      double[] many =
          predictor.logits(
              graph,
              pairs.select(IntStream.range(0, copies * few).map(i -> i % few).toArray()),
              Prefetcher.NONE,
              Progress.NONE);
      assertThat(Arrays.copyOf(many, few)).containsExactly(expected.toDoubleArray(), within(2e-4));
    }
    assertThat(expected.doubleStream().distinct().count()).isGreaterThan(20);
  }

  @Test
  void aForecastWaitsForTheDeviceAsOftenForTwiceAsManySources() {
    TrainedModel model = Logs.untrained(LOG, Logs.config(Map.of()));
    TemporalGraph graph = model.graphOf(LOG);
    Cutoff cutoff = LOG.cutoffAt(149);
    try (Predictor predictor = new Predictor(model, "cpu")) {
      RankingPipeline pipeline =
          RankingPipeline.of(predictor, graph, ListDirection.PER_SOURCE, Depths.of(1, 200));
      List<Query> queries =
          IntStream.range(0, 40)
              .mapToObj(
                  source ->
                      new Query(
                          source % 12,
                          cutoff,
                          NodeSet.seen(graph, cutoff),
                          new LinkFilter(false, true)))
              .toList();
      pipeline.rank(queries.subList(0, 20), Prefetcher.NONE, Progress.NONE);
      long forHalf = predictor.backend().downloads();
      pipeline.rank(queries, Prefetcher.NONE, Progress.NONE);
      assertThat(predictor.backend().downloads()).isEqualTo(2 * forHalf);
    }
  }

  @Test
  void aTieThatReachesMoreNodesThanOneChunkReadsOnlyOldMemory() {
    EventBuffer events = new EventBuffer(0);
    for (int i = 0; i < 30_000; i++) {
      events.add(i % 10_000, (i + 1) % 10_000, Moment.of(i / 10_000L), new float[0], 0);
    }
    EventLog ring = EventLog.of(events, new EventBuffer(0), 0, id -> new float[0]);
    TrainedModel model =
        Logs.untrained(Logs.parse("AB1 BC2 CA3 AB4 BC5 CA6 AB7 BC8 CA9"), Logs.config(Map.of()));
    Cutoff end = ring.cutoff(Moment.of(3L));
    try (Predictor predictor = new Predictor(model, "cpu")) {
      // Away from its seam the ring looks the same everywhere, also where the chunks meet.
      TemporalGraph graph = model.graphOf(ring);
      float[] expected = predictor.states(graph, List.of(new NodeAtTime(100, end)), Progress.NONE);
      for (int node = 8185; node < 8200; node++) {
        assertThat(predictor.states(graph, List.of(new NodeAtTime(node, end)), Progress.NONE))
            .containsExactly(expected, within(1e-5f));
      }
    }
  }

  @Test
  void confidentPairsDoNotTie() {
    assertThat(Predictor.probability(20))
        .isLessThan(Predictor.probability(21))
        .isGreaterThan(0.999);
    assertThat(List.of(Predictor.probability(-1e6), Predictor.probability(1e6)))
        .containsExactly(0.0, 1.0);
  }

  @Test
  @Tag("cuda")
  void cudaAgreesWithTheCpu() {
    assumeTrue(TensorEngine.cuda().devices() > 0, "There is no CUDA device");
    Config config = Logs.config(Map.of());
    TrainingData data = TrainingData.of(LOG, config, Directedness.DIRECTED, StartingPoint.RANDOM);
    TrainedModel model =
        new Trainer(data, config, "cuda:0", Prefetcher.NONE, Progress.NONE).train().model();
    Pairs pairs = new Pairs();
    IntStream.range(0, LOG.size())
        .forEach(event -> pairs.add(LOG.source(event), LOG.target(event), LOG.cutoffAt(event)));
    try (Predictor cpu = new Predictor(model, "cpu");
        Predictor cuda = new Predictor(model, "cuda:0")) {
      assertThat(cuda.logits(data.whole(), pairs, Prefetcher.NONE, Progress.NONE))
          .containsExactly(
              cpu.logits(data.whole(), pairs, Prefetcher.NONE, Progress.NONE), within(1e-3));
    }
  }
}
