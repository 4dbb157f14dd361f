package tawrmac.model.inference;

import static org.assertj.core.api.Assertions.assertThat;

import it.unimi.dsi.fastutil.floats.FloatArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tawrmac.model.Logs;
import tawrmac.model.Progress;
import tawrmac.model.activity.ActivityModel;
import tawrmac.model.activity.ActivitySpec;
import tawrmac.model.activity.ActivityTrainer;
import tawrmac.model.activity.Cycle;
import tawrmac.model.config.Components;
import tawrmac.model.events.Basket;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventBuffer;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Moment;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.NodeSet;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.factors.Factors;
import tawrmac.model.features.FeatureCache;
import tawrmac.model.features.FeatureExtractor;
import tawrmac.model.features.Trend;
import tawrmac.model.retrieval.MixtureRetriever;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.tensor.Backend;
import tawrmac.model.times.TimeSpan;

/** Nothing at or after a time may reach what is computed for that time. */
class LeakTest {
  private static final int NODES = 40;
  private static final long NOW = 60;

  /** The repeats of the second cycle, which is shorter than the horizon, could reach past now. */
  private static final ActivitySpec ACTIVITY =
      new ActivitySpec(
          List.of(new Cycle(TimeSpan.fixed(12), true), new Cycle(TimeSpan.fixed(5), true)),
          1,
          50,
          10);

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void inputsTrendsAndCandidatesIgnoreTheFuture(long seed) {
    Directedness directedness = seed % 2 == 0 ? Directedness.DIRECTED : Directedness.UNDIRECTED;
    EventLog past = log(seed, 0);
    TrainedModel model = Logs.untrained(past, Logs.config(Map.of())).with(directedness);
    assertThat(model.spec().features().collaborative()).containsOnlyKeys(Components.COLLABORATIVE);
    List<Object> expected = readings(model, past, NOW);
    assertThat(readings(model, log(seed, 300), NOW)).isEqualTo(expected);
    assertThat(readings(model, log(seed, 300), NOW + 1))
        .isNotEqualTo(readings(model, past, NOW + 1));
  }

  /**
   * Many ties before now, and then some events, half of them at now itself, also with new nodes.
   */
  private static EventLog log(long seed, int later) {
    Random random = new Random(seed);
    EventBuffer events = new EventBuffer(0);
    for (int i = 0; i < 400 + later; i++) {
      int nodes = i < 400 ? NODES : 2 * NODES;
      long time = i < 400 ? random.nextLong(NOW) : NOW + (long) (i % 2) * random.nextInt(9);
      events.add(random.nextInt(nodes), random.nextInt(nodes), Moment.of(time), new float[0], 0);
    }
    return EventLog.of(events, new EventBuffer(0), 0, id -> new float[0])
        .withNodes(LongArrayList.toList(LongStream.range(0, 2 * NODES)), id -> new float[0]);
  }

  /** In terms of ids, as the later events change the nodes' indexes. */
  private static List<Object> readings(TrainedModel model, EventLog log, long time) {
    TemporalGraph graph = model.graphOf(log);
    FeatureContext featureContext = model.featureContext(graph);
    Cutoff cutoff = log.cutoff(Moment.of(time));
    int[] all = LongStream.range(0, 2 * NODES).mapToInt(log.nodes()::indexOf).toArray();
    MixtureRetriever candidates =
        new MixtureRetriever(new FeatureCache(graph, cutoff), model.spec().layout().categories());
    List<Object> readings = new ArrayList<>();
    for (int node : all) {
      FeatureExtractor extractor = featureContext.extractor();
      for (int target : all) {
        readings.add(FloatArrayList.wrap(extractor.row(node, target, cutoff)));
      }
      readings.add(new Trend(graph, cutoff).chance(node));
      readings.add(
          Arrays.toString(
              ACTIVITY.rows(graph, List.of(new NodeAtTime(node, cutoff)), TimeSpan.fixed(8))));
      readings.add(
          IntStream.of(
                  candidates.retrieve(
                      extractor, node, NodeSet.seen(graph, cutoff), 12, any -> true))
              .mapToObj(log.nodes()::id)
              .toList());
    }
    return readings;
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void aBasketIsReadAsIfItHadBeenAppendedToThePast(long seed) {
    EventLog past = log(seed, 0);
    TrainedModel model =
        Logs.untrained(past, Logs.config(Map.of()))
            .with(seed % 2 == 0 ? Directedness.DIRECTED : Directedness.UNDIRECTED)
            .forBaskets();
    // The first source is known, and the second has no event before now.
    for (long source : new long[] {3, 2 * NODES - 1}) {
      Basket alone = basket(model, past, source);
      List<FloatArrayList> expected =
          rows(model, new Basket(model.graphOf(alone.graph().log()), alone.source()));
      assertThat(rows(model, alone)).isEqualTo(expected);
      assertThat(rows(model, basket(model, log(seed, 300), source))).isEqualTo(expected);
    }
  }

  /**
   * The hub has most of its events after the basket, so its private tail replaces nearly all of
   * them.
   */
  @Test
  void aBasketLongAgoReadsAHubAsItWasThen() {
    Function<Integer, EventLog> withHub =
        size -> {
          EventBuffer events = new EventBuffer(0);
          for (long i = 0; i < size; i++) {
            events.add(
                i * i % NODES, i % 4 == 0 ? i % NODES : 5, Moment.of(i / 5), new float[0], 0);
          }
          return EventLog.of(events, new EventBuffer(0), 0, id -> new float[0])
              .withNodes(LongArrayList.toList(LongStream.range(0, 2 * NODES)), id -> new float[0]);
        };
    EventLog past = withHub.apply(5 * (int) NOW);
    TrainedModel model = Logs.untrained(past, Logs.config(Map.of())).forBaskets();
    assertThat(rows(model, basket(model, withHub.apply(5000), 4)))
        .isEqualTo(rows(model, basket(model, past, 4)));
  }

  private static Basket basket(TrainedModel model, EventLog log, long source) {
    return Basket.of(
        model.graphOf(log),
        log.cutoff(Moment.of(NOW)),
        log.nodes().indexOf(source),
        LongStream.of(5, 9, 5, NODES + 1).mapToInt(log.nodes()::indexOf).toArray());
  }

  /** Without the factors, which a basket takes from the graph that it was added to. */
  private static List<FloatArrayList> rows(TrainedModel model, Basket basket) {
    try (FeatureExtractor extractor =
        new FeatureContext(
                basket.graph(), model.spec(), model.scales(), 0, (graph, cutoff) -> Factors.NONE)
            .extractor()) {
      return LongStream.range(0, 2 * NODES)
          .mapToInt(basket.graph().log().nodes()::indexOf)
          .mapToObj(
              target ->
                  FloatArrayList.wrap(
                      extractor.row(basket.source().node(), target, basket.source().cutoff())))
          .toList();
    }
  }

  /** With so short a horizon, many sources have been silent for longer than training saw. */
  @Test
  void chancesOfActingIgnoreTheFuture() {
    TimeSpan horizon = TimeSpan.fixed(1);
    ActivitySpec spec = new ActivitySpec(ACTIVITY.cycles(), 1, 20, 2);
    ActivityModel model =
        ActivityTrainer.fit(Logs.graph(log(1, 0), 10), spec, 0, horizon, 1, "cpu", Progress.NONE);
    try (Backend backend = new Backend("cpu")) {
      Function<EventLog, float[]> logits =
          log -> {
            int[] all = LongStream.range(0, NODES).mapToInt(log.nodes()::indexOf).toArray();
            return model.logits(
                Logs.graph(log, 10),
                NodeAtTime.all(all, log.cutoff(Moment.of(NOW))),
                horizon,
                backend);
          };
      assertThat(logits.apply(log(1, 300))).isEqualTo(logits.apply(log(1, 0)));
    }
  }

  @Test
  void noActivityLabelComesFromBeyondTheGraphsEnd() {
    Function<Integer, float[]> fitted =
        later -> {
          EventLog log = log(1, later);
          TemporalGraph known = Logs.graph(log, 10).head(400);
          TimeSpan horizon = TimeSpan.fixed(8);
          ActivitySpec spec = ActivityTrainer.specFor(known, 0, horizon, true, 1, Progress.NONE);
          return ActivityTrainer.fit(known, spec, 0, horizon, 1, "cpu", Progress.NONE).weights();
        };
    assertThat(fitted.apply(300)).isEqualTo(fitted.apply(0));
  }
}
