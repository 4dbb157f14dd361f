package tawrmac.model.baselines;

import java.util.LinkedHashMap;
import java.util.Map;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Bisect;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.metrics.Metrics;
import tawrmac.model.sampling.Scorer;

/** The baselines of the paper's protocol: EdgeBank (Poursafaei et al. 2022), and recency. */
public final class PaperBaselines {
  private final TemporalGraph graph;
  private final int[] events;

  private PaperBaselines(TemporalGraph graph, int[] events) {
    this.graph = graph;
    this.events = events;
  }

  /** By name, for an evaluation on these events. */
  public static Map<String, Scorer> of(TemporalGraph graph, int[] events) {
    PaperBaselines baselines = new PaperBaselines(graph, events);
    Map<String, Scorer> byName = new LinkedHashMap<>();
    byName.put(
        "edgeBank",
        Scorer.of((source, cutoff) -> target -> baselines.edgeBank(source, target, cutoff)));
    byName.put(
        "recency",
        Scorer.of((source, cutoff) -> target -> baselines.recency(source, target, cutoff)));
    return byName;
  }

  /** 1 for a pair seen before the batch that the time falls in, else 0. */
  private double edgeBank(int source, int target, Cutoff cutoff) {
    EventLog log = graph.log();
    int batches = (events.length + Metrics.BATCH - 1) / Metrics.BATCH;
    int batch =
        Bisect.first(
                1, batches, later -> log.tieStart(events[later * Metrics.BATCH]) > cutoff.events())
            - 1;
    return graph
                .adjacency(source)
                .latestWith(target, true, log.tieStart(events[batch * Metrics.BATCH]))
            >= 0
        ? 1
        : 0;
  }

  /**
   * Partners in either direction, latest first; then targets by their count in the last 5% of
   * events.
   */
  private double recency(int source, int target, Cutoff cutoff) {
    int latest = graph.adjacency(source).latestWith(target, cutoff.events());
    if (latest >= 0) {
      // By age, so that pairs at different times compare, and above every count.
      return 2.0 * graph.log().size() + 1 - (cutoff.events() - graph.log().tieStart(latest));
    }
    Adjacency adjacency = graph.adjacency(target);
    int to = adjacency.before(cutoff.events());
    int from =
        cutoff.events() == 0
            ? 0
            : adjacency.before(graph.log().tieStart((int) (0.95 * cutoff.events())));
    int sent = adjacency.outgoingAmong(to) - adjacency.outgoingAmong(from);
    return graph.directedness() == Directedness.UNDIRECTED ? sent : to - from - sent;
  }
}
