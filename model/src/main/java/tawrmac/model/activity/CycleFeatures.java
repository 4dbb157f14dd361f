package tawrmac.model.activity;

import it.unimi.dsi.fastutil.floats.FloatArrayList;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.times.TimeSpan;

/**
 * What happened in the coming period's place in the latest repeats of a cycle, in the whole graph
 * and for a source. A column is NaN where the history is too short to say.
 */
final class CycleFeatures {
  static final int WIDTH = 5;

  /** Added to a seasonal index, so that a closed day has a logarithm. */
  private static final double LEAST_INDEX = 0.02;

  private final TemporalGraph graph;

  /** For each repeat, from the latest, the first event of the period and the first after it. */
  private final int[] starts;

  private final int[] ends;
  private final int known;
  private final float comingIndex;
  private final float pastIndex;

  CycleFeatures(TemporalGraph graph, Cutoff cutoff, TimeSpan horizon, Cycle cycle) {
    this.graph = graph;
    EventLog log = graph.log();
    known = cutoff.events();
    double from = cutoff.offset();
    double to = horizon.shift(log, from, 1);
    int[] repeats =
        known == 0
            ? new int[0]
            : cycle.repeats(log, from, to, log.offset(0), log.offset(known - 1));
    DoubleFunction<int[]> before =
        offset ->
            IntStream.of(repeats)
                .map(cycles -> log.beforeOffset(cycle.length().shift(log, offset, cycles)))
                .toArray();
    starts = before.apply(from);
    ends = before.apply(to);
    boolean hasIndex = cycle.ofGraph() && repeats.length > 0;
    double usual =
        hasIndex
            ? (known - starts[repeats.length - 1])
                * horizon.length()
                / cycle.length().length()
                / -repeats[repeats.length - 1]
            : Double.NaN;
    comingIndex = seasonalIndex(starts, ends, usual);
    pastIndex = seasonalIndex(before.apply(horizon.shift(log, from, -1)), starts, usual);
  }

  /** The logarithm of some periods' mean number of events over that of any period. */
  private static float seasonalIndex(int[] from, int[] to, double usual) {
    double mean =
        IntStream.range(0, from.length).map(i -> to[i] - from[i]).average().orElse(Double.NaN);
    return (float) Math.log(LEAST_INDEX + mean / usual);
  }

  void addTo(int source, FloatArrayList table) {
    Adjacency own = graph.adjacency(source);
    table.add(comingIndex);
    table.add(pastIndex);
    table.add(starts.length == 0 ? Float.NaN : actedLastTime(source) ? 1 : 0);
    // Repeats from before the source's first event say nothing about it.
    table.add(
        (float)
            IntStream.range(0, starts.length)
                .filter(repeat -> sent(own, 0, ends[repeat]) > 0)
                .map(repeat -> Math.min(1, sent(own, starts[repeat], ends[repeat])))
                .average()
                .orElse(Double.NaN));
    table.add((float) Math.log1p(sent(own, starts.length == 0 ? 0 : starts[0], known)));
  }

  /** Whether the source acted in the latest repeat. */
  boolean actedLastTime(int source) {
    return starts.length > 0 && sent(graph.adjacency(source), starts[0], ends[0]) > 0;
  }

  static int sent(Adjacency own, int from, int to) {
    return own.outgoingAmong(own.before(to)) - own.outgoingAmong(own.before(from));
  }
}
