package tawrmac.model.sampling;

import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;

/**
 * A node's co-occurrence list: the node itself, so that "u is among v's neighbours" shows, and then
 * its latest neighbours, newest first.
 */
public final class Cooccurrence {
  private final int[] nodes;
  private final Int2IntOpenHashMap counts;

  public Cooccurrence(TemporalGraph graph, NodeAtTime nodeAtTime, int neighbors) {
    Adjacency adjacency = graph.adjacency(nodeAtTime.node());
    int degree = adjacency.before(nodeAtTime.cutoff().events());
    nodes = new int[1 + Math.min(neighbors, degree)];
    counts = new Int2IntOpenHashMap(2 * nodes.length);
    for (int i = 0; i < nodes.length; i++) {
      nodes[i] = i == 0 ? nodeAtTime.node() : adjacency.partner(degree - i);
      counts.addTo(nodes[i], 1);
    }
  }

  public int size() {
    return nodes.length;
  }

  public int node(int place) {
    return nodes[place];
  }

  /** How often the node is on this list. */
  public int count(int node) {
    return counts.get(node);
  }
}
