package tawrmac.model.activity;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import tawrmac.model.Progress;
import tawrmac.model.SeededRandom;
import tawrmac.model.WithoutReplacement;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.InlierRange;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.Standardizer;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.tensor.Adam;
import tawrmac.model.tensor.Backend;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;
import tawrmac.model.tensor.Upload;
import tawrmac.model.times.Horizons;
import tawrmac.model.times.TimeSpan;

/**
 * Fits an {@link ActivityModel} on known sources at many cutoffs. No label reaches past the graph's
 * end.
 */
public final class ActivityTrainer {
  private static final int CUTOFFS = 96;

  /**
   * Cutoffs lie on a grid with this many steps to a period. A time has nine decimals, so such a
   * step is exact, and the same events in another unit of time give the same examples.
   */
  private static final int GRID = 512;

  private static final int SOURCES_PER_CUTOFF = 400;

  /**
   * With a cycle there are this many times the cutoffs, with fewer sources, to meet all of its
   * phases.
   */
  private static final int PHASES = 8;

  private static final int STEPS = 800;
  private static final int BATCH = 256;
  private static final double LEARNING_RATE = 0.01;

  /** The examples come from few independent periods, and so are easily overfitted. */
  private static final double WEIGHT_DECAY = 0.002;

  /**
   * Below this log-loss the decay shrinks with the loss. Labels as regular as invoices have little
   * noise to overfit, and the full decay would keep their chances away from 0 and 1.
   */
  private static final double NOISY_LOSS = 0.4;

  /**
   * The pace has one value for each cutoff, and could stand in for its date. At this scale, weight
   * decay allows it only a small part.
   */
  private static final float PACE_SCALE = 0.25f;

  /** A silence is not well seen if it is longer than this share of the examples' silences. */
  private static final double SEEN_QUANTILE = 0.999;

  /**
   * Nor is one that is longer than this share of the history, unless a cycle is as long. Only the
   * first sources at the last cutoffs can show it, so it would stand in for a date.
   */
  private static final double SEEN_SHARE = 0.33;

  private ActivityTrainer() {}

  /** What a new model reads of this history. {@code dates} says whether its times are dates. */
  public static ActivitySpec specFor(
      TemporalGraph graph,
      int start,
      TimeSpan horizon,
      boolean dates,
      long seed,
      Progress progress) {
    SeededRandom random = new SeededRandom(SeededRandom.mix(seed, "cycles"));
    CycleSearch search =
        new CycleSearch(
            graph,
            horizon,
            dates ? OptionalDouble.of(1) : Horizons.perSecond(graph.log()),
            progress);
    List<NodeAtTime> examples = examples(graph, start, horizon, 1, random);
    List<Cycle> cycles = search.find(examples, example -> acts(graph, example, horizon));
    EventLog log = graph.log();
    double span = log.offset(log.size() - 1) - log.offset(InlierRange.of(log).start());
    DoubleArrayList silences = new DoubleArrayList();
    ActivitySpec.PLAIN.forEach(
        graph, examples, horizon, (features, source) -> silences.add(features.silence(source)));
    silences.sort(null);
    double longestCycle =
        cycles.stream().mapToDouble(cycle -> cycle.length().length()).max().orElse(0);
    double oldestAge = Math.max(horizon.length(), span - horizon.length());
    double seen =
        Math.min(
            silences.getDouble((int) (SEEN_QUANTILE * silences.size())),
            Math.max(SEEN_SHARE * oldestAge, longestCycle));
    return new ActivitySpec(
        cycles, graph.scale().unit(), oldestAge, Math.max(horizon.length(), seen));
  }

  private static boolean acts(TemporalGraph graph, NodeAtTime example, TimeSpan horizon) {
    return graph.actsUntil(example, horizon.shift(graph.log(), example.cutoff().offset(), 1));
  }

  /** Learns from cutoffs after the event {@code start}. */
  public static ActivityModel fit(
      TemporalGraph graph,
      ActivitySpec spec,
      int start,
      TimeSpan horizon,
      long seed,
      String device,
      Progress progress) {
    SeededRandom random = new SeededRandom(SeededRandom.mix(seed, "activity"));
    List<NodeAtTime> examples =
        examples(graph, afterFirstCycle(graph.log(), spec, start), horizon, phases(spec), random);
    float[] table = spec.rows(graph, examples, horizon);
    Standardizer scale = Standardizer.fit(table, spec.width(), IntStream.range(0, examples.size()));
    IntStream.range(0, ActivityFeatures.PACE_COLUMNS)
        .forEach(column -> scale.multipliers()[column] *= PACE_SCALE);
    scale.applyInPlace(table);
    // The loss of a label is the softplus of its log-odds times this sign.
    float[] signs = new float[examples.size()];
    IntStream.range(0, signs.length)
        .forEach(i -> signs[i] = acts(graph, examples.get(i), horizon) ? -1 : 1);
    ActivityModel.Layers layers = ActivityModel.Layers.of(spec.width());
    try (Backend backend = new Backend(device);
        Scope data = backend.scope()) {
      Tensor rows = data.floats(table, signs.length, spec.width());
      Tensor labels = data.floats(signs, signs.length, 1);
      Adam adam = new Adam(backend, layers.parameters().initial(random), LEARNING_RATE);
      Tensor average = adam.weights().copy();
      for (int step = 0; step < STEPS; step++) {
        progress.report("Learning who acts", 1);
        try (Scope scope = backend.gradientScope()) {
          Tensor batch =
              new Upload()
                  .rows(
                      IntStream.range(0, BATCH).map(i -> random.nextInt(signs.length)).toArray(),
                      signs.length)
                  .tensor();
          Tensor loss =
              layers
                  .forward(adam.weights(), rows.rows(batch))
                  .mul(labels.rows(batch).reshape(-1))
                  .softplus()
                  .sum()
                  .div(scope.full(BATCH));
          double decay = weightDecay(spec, loss);
          loss.add(adam.weights().mul(adam.weights()).sum().times(decay)).backward();
        }
        adam.step();
        double share = 3.0 / (3 + step);
        backend.run(() -> average.moveTowards(adam.weights(), share));
      }
      return new ActivityModel(spec, scale, average.toArray());
    }
  }

  /**
   * It is less with a cycle, as there are then more cutoffs, and a season has only a few of them.
   */
  private static double weightDecay(ActivitySpec spec, Tensor loss) {
    return spec.equals(ActivitySpec.PLAIN)
        ? WEIGHT_DECAY
        : WEIGHT_DECAY / phases(spec) * Math.min(1, loss.toArray()[0] / NOISY_LOSS);
  }

  /**
   * A first season has no earlier one to explain it, so the model would put it down to its date.
   */
  private static int afterFirstCycle(EventLog log, ActivitySpec spec, int start) {
    double first = log.offset(InlierRange.of(log).start());
    return spec.cycles().stream()
        .filter(Cycle::ofGraph)
        .mapToInt(cycle -> log.beforeOffset(cycle.length().shift(log, first, 1)))
        .reduce(start, Math::max);
  }

  private static int phases(ActivitySpec spec) {
    return spec.cycles().isEmpty() ? 1 : PHASES;
  }

  /** Later cutoffs lie closer together, as they are more like the time to come. */
  private static List<NodeAtTime> examples(
      TemporalGraph graph, int start, TimeSpan horizon, int phases, SeededRandom random) {
    EventLog log = graph.log();
    double last = log.offset(log.size() - 1);
    double room = Math.max(0, last - log.offset(start) + horizon.distance(log, last, -1));
    Cutoff end = log.cutoffAt(log.size() - 1);
    int[] sources = graph.nodesWhere(node -> graph.isSource(node, end));
    List<NodeAtTime> examples = new ArrayList<>();
    for (int step = 1; step <= CUTOFFS * phases; step++) {
      double steps =
          Math.floor(
              GRID * room / horizon.length() * Math.pow((double) step / (CUTOFFS * phases), 0.4));
      Cutoff cutoff = log.cutoff(log.time(start).plus(steps * horizon.length() / GRID));
      IntStream.of(WithoutReplacement.sample(sources.length, SOURCES_PER_CUTOFF / phases, random))
          .map(i -> sources[i])
          .filter(source -> graph.isSource(source, cutoff))
          .forEach(source -> examples.add(new NodeAtTime(source, cutoff)));
    }
    return examples.isEmpty()
        ? List.of(new NodeAtTime(log.source(start), log.cutoffAt(start)))
        : examples;
  }
}
