package tawrmac.model.features;

import it.unimi.dsi.fastutil.ints.Int2FloatOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import org.jspecify.annotations.Nullable;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;

/** The nodes near a node, weighted by how recent and how frequent the connection is. */
public final class RecentNeighbors {
  /**
   * Latest events that make a node's recent neighbours. A bound, so that hubs cost no more than
   * other nodes.
   */
  static final int WINDOW = 48;

  /** Partners, and their latest events, that the second hop goes through. */
  private static final int SPREAD_PARTNERS = 12;

  private static final int SPREAD_EVENTS = 24;
  private static final float[] RECENCY = new float[WINDOW];

  static {
    for (int age = 0; age < WINDOW; age++) {
      RECENCY[age] = 1 / (1 + age / 8f);
    }
  }

  private final TemporalGraph graph;
  private final NodeAtTime nodeAtTime;
  private final Int2IntOpenHashMap ranks;
  private final int[] partners;
  private final float[] weights;
  private int size;
  private @Nullable Int2FloatOpenHashMap secondHop;

  public RecentNeighbors(TemporalGraph graph, NodeAtTime nodeAtTime) {
    this.graph = graph;
    this.nodeAtTime = nodeAtTime;
    Adjacency adjacency = graph.adjacency(nodeAtTime.node());
    int degree = adjacency.before(nodeAtTime.cutoff().events());
    int window = Math.min(WINDOW, degree);
    ranks = new Int2IntOpenHashMap(2 * window);
    ranks.defaultReturnValue(-1);
    partners = new int[window];
    weights = new float[window];
    float total = 0;
    for (int age = 0; age < window; age++) {
      int partner = adjacency.partner(degree - 1 - age);
      int rank = ranks.putIfAbsent(partner, size);
      if (rank < 0) {
        rank = size++;
        partners[rank] = partner;
      }
      weights[rank] += RECENCY[age];
      total += RECENCY[age];
    }
    for (int rank = 0; rank < size; rank++) {
      weights[rank] = (float) Math.sqrt(weights[rank] / total);
    }
  }

  /** The number of distinct recent partners. */
  public int size() {
    return size;
  }

  /** The partners, latest first. */
  public int partner(int rank) {
    return partners[rank];
  }

  /** The weights form a unit vector. */
  public float weight(int rank) {
    return weights[rank];
  }

  /** The node's rank among the partners, or -1. */
  public int rankOf(int node) {
    return ranks.get(node);
  }

  /** The partners' recent partners, with weights. */
  public Int2FloatOpenHashMap secondHop() {
    if (secondHop == null) {
      int through = Math.min(size, SPREAD_PARTNERS);
      secondHop = new Int2FloatOpenHashMap(through * SPREAD_EVENTS);
      for (int rank = 0; rank < through; rank++) {
        Adjacency adjacency = graph.adjacency(partners[rank]);
        int degree = adjacency.before(nodeAtTime.cutoff().events());
        for (int age = 0; age < Math.min(degree, SPREAD_EVENTS); age++) {
          int node = adjacency.partner(degree - 1 - age);
          if (node != nodeAtTime.node()) {
            secondHop.addTo(node, weights[rank] * RECENCY[age]);
          }
        }
      }
    }
    return secondHop;
  }
}
