package tawrmac.model.baselines;

import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Bisect;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.times.TimeSpan;

/**
 * The chance that a source acts within a period, by recency alone: the share who acted in the last
 * period, among the sources that had then been quiet for about as long.
 */
public final class ActivityBaseline {
  /** Quiet times are grouped by powers of two, from this share of a period on. */
  private static final double SHORTEST = 0.125;

  private static final int GROUPS = 8;

  private final TemporalGraph graph;
  private final Cutoff cutoff;
  private final double horizon;
  private final int[] sources = new int[GROUPS];
  private final int[] acted = new int[GROUPS];

  public ActivityBaseline(TemporalGraph graph, Cutoff cutoff, TimeSpan horizon) {
    this.graph = graph;
    this.cutoff = cutoff;
    this.horizon = horizon.length();
    EventLog log = graph.log();
    // The latest event that a whole period follows before the cutoff.
    Cutoff earlier =
        log.cutoffAt(
            Math.max(
                0,
                Bisect.first(
                        0,
                        cutoff.events(),
                        event -> horizon.shift(log, log.offset(event), 1) > cutoff.offset())
                    - 1));
    double until = horizon.shift(log, earlier.offset(), 1);
    for (int source :
        until > cutoff.offset()
            ? new int[0]
            : graph.nodesWhere(node -> graph.isSource(node, earlier))) {
      sources[group(source, earlier)]++;
      acted[group(source, earlier)] +=
          graph.actsUntil(new NodeAtTime(source, earlier), until) ? 1 : 0;
    }
  }

  public double probability(int source) {
    int group = group(source, cutoff);
    return (acted[group] + 0.5) / (sources[group] + 1);
  }

  private int group(int source, Cutoff at) {
    Adjacency own = graph.adjacency(source);
    int latest = own.latest(own.before(at.events()), true);
    double quiet =
        latest < 0
            ? Double.POSITIVE_INFINITY
            : (at.offset() - graph.log().offset(own.event(latest))) / horizon;
    return Math.max(0, Math.min(GROUPS - 1, 1 + Math.getExponent(quiet / SHORTEST)));
  }
}
