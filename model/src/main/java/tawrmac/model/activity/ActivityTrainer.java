package tawrmac.model.activity;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import tawrmac.model.Progress;
import tawrmac.model.SeededRandom;
import tawrmac.model.WithoutReplacement;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.Standardizer;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.tensor.Adam;
import tawrmac.model.tensor.Backend;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;
import tawrmac.model.tensor.Upload;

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
  private static final int STEPS = 800;
  private static final int BATCH = 256;
  private static final double LEARNING_RATE = 0.01;

  /** The examples come from few independent periods, and so are easily overfitted. */
  private static final double WEIGHT_DECAY = 0.002;

  /**
   * The pace has one value for each cutoff, and could stand in for its date. At this scale, weight
   * decay allows it only a small part.
   */
  private static final float PACE_SCALE = 0.25f;

  private ActivityTrainer() {}

  /** Learns from cutoffs after the event {@code start}. */
  public static ActivityModel fit(
      TemporalGraph graph, int start, double horizon, long seed, String device, Progress progress) {
    SeededRandom random = new SeededRandom(SeededRandom.mix(seed, "activity"));
    List<NodeAtTime> examples = examples(graph, start, horizon, random);
    float[] table = ActivityModel.rows(graph, examples, horizon);
    Standardizer scale =
        Standardizer.fit(table, ActivityModel.FEATURES, IntStream.range(0, examples.size()));
    IntStream.range(0, ActivityFeatures.PACE_COLUMNS)
        .forEach(column -> scale.multipliers()[column] *= PACE_SCALE);
    scale.applyInPlace(table);
    // The loss of a label is the softplus of its log-odds times this sign.
    float[] signs = new float[examples.size()];
    IntStream.range(0, signs.length)
        .forEach(i -> signs[i] = graph.actsWithin(examples.get(i), horizon) ? -1 : 1);
    try (Backend backend = new Backend(device);
        Scope data = backend.scope()) {
      Tensor rows = data.floats(table, signs.length, ActivityModel.FEATURES);
      Tensor labels = data.floats(signs, signs.length, 1);
      Adam adam = new Adam(backend, ActivityModel.PARAMETERS.initial(random), LEARNING_RATE);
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
              ActivityModel.forward(adam.weights(), rows.rows(batch))
                  .mul(labels.rows(batch).reshape(-1))
                  .softplus()
                  .sum()
                  .div(scope.full(BATCH));
          loss.add(adam.weights().mul(adam.weights()).sum().times(WEIGHT_DECAY)).backward();
        }
        adam.step();
        double share = 3.0 / (3 + step);
        backend.run(() -> average.moveTowards(adam.weights(), share));
      }
      return new ActivityModel(scale, average.toArray());
    }
  }

  /** Later cutoffs lie closer together, as they are more like the time to come. */
  private static List<NodeAtTime> examples(
      TemporalGraph graph, int start, double horizon, SeededRandom random) {
    EventLog log = graph.log();
    double room = Math.max(0, log.offset(log.size() - 1) - log.offset(start) - horizon);
    Cutoff end = log.cutoffAt(log.size() - 1);
    int[] sources = graph.nodesWhere(node -> graph.isSource(node, end));
    List<NodeAtTime> examples = new ArrayList<>();
    for (int step = 1; step <= CUTOFFS; step++) {
      double steps = Math.floor(GRID * room / horizon * Math.pow((double) step / CUTOFFS, 0.4));
      Cutoff cutoff = log.cutoff(log.time(start).plus(steps * horizon / GRID));
      IntStream.of(WithoutReplacement.sample(sources.length, SOURCES_PER_CUTOFF, random))
          .map(i -> sources[i])
          .filter(source -> graph.isSource(source, cutoff))
          .forEach(source -> examples.add(new NodeAtTime(source, cutoff)));
    }
    return examples.isEmpty()
        ? List.of(new NodeAtTime(log.source(start), log.cutoffAt(start)))
        : examples;
  }
}
