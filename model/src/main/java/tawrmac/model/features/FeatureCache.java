package tawrmac.model.features;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import tawrmac.model.collaborative.WeightedLinks;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.NodeCache;
import tawrmac.model.events.TemporalGraph;

/**
 * What all pairs at one cutoff of one graph share: the trend, the features of each end, and the
 * links that similar sources are found by. A graph's popular targets are candidates of most
 * sources, so a forecast describes few nodes anew. Thread-safe.
 */
public final class FeatureCache {
  /** The nodes kept take about this much heap at most. Further ones are described for each call. */
  private static final int NODE_BYTES = 8 << 20;

  public static final int MOST_BYTES = NODE_BYTES + WeightedLinks.LinkCache.MOST_BYTES;

  /** The heap of a node's objects, beyond its numbers. */
  private static final int BYTES_PER_NODE = 300;

  private final TemporalGraph graph;
  private final Cutoff cutoff;
  private final NodeCache<FeatureExtractor.NodeFeatures> nodes;
  final WeightedLinks.LinkCache links;
  private final @Nullable FeatureCache context;
  private Trend.@Nullable Listing trend;

  public FeatureCache(TemporalGraph graph, Cutoff cutoff) {
    this.graph = graph;
    this.cutoff = cutoff;
    nodes = new NodeCache<>(graph.log().nodes().size(), NODE_BYTES);
    links = new WeightedLinks.LinkCache(graph.log().nodes().size(), cutoff.events());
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
  @SuppressWarnings("ReferenceEquality") // Mostly it is the same object, which is quickest to see.
  boolean holds(int node, Cutoff at) {
    return node < graph.log().nodes().size() && (at == cutoff || at.equals(cutoff));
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
    return nodes.offer(node, features, BYTES_PER_NODE + 4 * features.numbers().length);
  }
}
