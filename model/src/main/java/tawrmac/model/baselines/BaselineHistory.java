package tawrmac.model.baselines;

import it.unimi.dsi.fastutil.ints.Int2DoubleLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2DoubleMap;
import java.util.EnumMap;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.InlierRange;
import tawrmac.model.events.TemporalGraph;

/**
 * The events before a cutoff, as the baselines read them. Half-lives are shares of the time that
 * these events span. Fit baselines on one thread.
 */
public final class BaselineHistory {
  /**
   * A baseline's cost for each source grows with the events, so it reads only this many of the
   * latest.
   */
  public static final int MOST_EVENTS = 1_000_000;

  final TemporalGraph graph;
  final Cutoff cutoff;
  final int first;

  /** Throws to stop the work, and lets other calls in. */
  final Runnable checkRunning;

  /** The strengths last asked for, as settings with one half-life follow each other. */
  private final Map<Direction, Map.Entry<Double, SparseRow[]>> latest =
      new EnumMap<>(Direction.class);

  /** Which of a node's events count. In an undirected graph, all do. */
  enum Direction {
    OUT,
    IN,
    BOTH
  }

  /** A row of a sparse matrix. */
  record SparseRow(int[] columns, double[] values) {
    double sum() {
      return DoubleStream.of(values).sum();
    }

    void addTo(double[] sums, double multiplier) {
      for (int i = 0; i < columns.length; i++) {
        sums[columns[i]] += multiplier * values[i];
      }
    }
  }

  public BaselineHistory(TemporalGraph graph, Cutoff cutoff, Runnable checkRunning) {
    this.checkRunning = checkRunning;
    this.graph = graph;
    this.cutoff = cutoff;
    first =
        Math.min(
            cutoff.events(),
            Math.max(InlierRange.of(graph.log()).start(), cutoff.events() - MOST_EVENTS));
  }

  int nodes() {
    return graph.log().nodes().size();
  }

  /** Each node's decayed count as a target, at the cutoff. */
  double[] trend(double halfLife) {
    DecayedCounts counts = new DecayedCounts(this, halfLife);
    return IntStream.range(0, nodes())
        .mapToDouble(node -> counts.ofTargetOnce(node, cutoff))
        .toArray();
  }

  /** The square roots of the pairs' decayed counts, in a row for each node. */
  SparseRow[] strengths(double halfLife, Direction direction) {
    return latest
        .compute(
            direction,
            (unused, last) ->
                last != null && last.getKey() == halfLife
                    ? last
                    : Map.entry(
                        halfLife,
                        IntStream.range(0, nodes())
                            .mapToObj(node -> row(node, halfLife, direction))
                            .toArray(SparseRow[]::new)))
        .getValue();
  }

  private SparseRow row(int node, double halfLife, Direction direction) {
    checkRunning.run();
    Int2DoubleMap counts = new Int2DoubleLinkedOpenHashMap();
    addPairCounts(counts, node, halfLife, direction);
    return new SparseRow(
        counts.keySet().toIntArray(), counts.values().doubleStream().map(Math::sqrt).toArray());
  }

  /** Adds, by partner, the decayed counts of a node's events before the cutoff. */
  void addPairCounts(Int2DoubleMap counts, int node, double halfLife, Direction direction) {
    Adjacency own = graph.adjacency(node);
    for (int entry = own.before(first), end = own.before(cutoff.events()); entry < end; entry++) {
      if (own.partner(entry) != node
          && (direction == Direction.BOTH
              || isUndirected()
              || own.isOutgoing(entry) == (direction == Direction.OUT))) {
        counts.put(
            own.partner(entry),
            counts.get(own.partner(entry)) + weight(own.event(entry), cutoff.offset(), halfLife));
      }
    }
  }

  boolean isUndirected() {
    return graph.directedness() == Directedness.UNDIRECTED;
  }

  /** What is left of an event at a later time, given as an offset. */
  double weight(int event, double offset, double halfLife) {
    EventLog log = graph.log();
    return Math.pow(
        0.5, (offset - log.offset(event)) / (cutoff.offset() - log.offset(first)) / halfLife);
  }
}
