package tawrmac.model.features;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;

/**
 * What all pairs at one cutoff of one graph share: the trend, and the features of each end. A
 * graph's popular targets are candidates of most sources, so a forecast describes few nodes anew.
 * Thread-safe.
 */
public final class FeatureCache {
  /** The nodes kept take about this much heap at most. Further ones are described for each call. */
  public static final int MOST_BYTES = 8 << 20;

  /** The heap of a node's objects, beyond its numbers. */
  private static final int BYTES_PER_NODE = 300;

  private final TemporalGraph graph;
  private final Cutoff cutoff;
  private final Map<Integer, FeatureExtractor.NodeFeatures> nodes = new ConcurrentHashMap<>();
  private final @Nullable FeatureCache context;
  private Trend.@Nullable Listing trend;

  public FeatureCache(TemporalGraph graph, Cutoff cutoff) {
    this.graph = graph;
    this.cutoff = cutoff;
    context =
        graph.hasContext()
            ? new FeatureCache(graph.context(), requireNonNull(cutoff.context()))
            : null;
  }

  @Nullable FeatureCache context() {
    return context;
  }

  public Cutoff cutoff() {
    return cutoff;
  }

  public TemporalGraph graph() {
    return graph;
  }

  public boolean shows(TemporalGraph other, Cutoff otherCutoff) {
    return cutoff.equals(otherCutoff) && graph.sharesIndexWith(other);
  }

  /** A node that only one call has named is not among the cache's. */
  boolean holds(NodeAtTime wanted) {
    return wanted.node() < graph.log().nodes().size() && cutoff.equals(wanted.cutoff());
  }

  public synchronized Trend.Listing trend() {
    if (trend == null) {
      trend = new Trend(graph, cutoff).listing();
    }
    return trend;
  }

  FeatureExtractor.@Nullable NodeFeatures get(int node) {
    return nodes.get(node);
  }

  /** Keeps a node's features if there is room, and says whether there was. */
  boolean offer(int node, FeatureExtractor.NodeFeatures features) {
    boolean fits = nodes.size() < MOST_BYTES / (BYTES_PER_NODE + 4 * features.numbers().length);
    if (fits) {
      nodes.put(node, features);
    }
    return fits;
  }
}
