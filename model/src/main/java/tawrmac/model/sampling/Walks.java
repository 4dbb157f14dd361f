package tawrmac.model.sampling;

import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import tawrmac.model.SeededRandom;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;

/**
 * The temporal walks with restart from one node (the paper's Definition 4).
 *
 * <p>Each hop takes an event strictly before the last, with probability in proportion to {@code
 * exp(alpha * time)}. With the restart probability, the hop after the first half of the walk
 * returns to the root at the node's time instead. A walk ends early at a node with no earlier
 * event.
 */
public final class Walks {
  /** In place of an event: the walk is at its root, at the node's time. */
  public static final int AT_ROOT = -1;

  private final int positions;
  private final int[] sizes;
  private final int[] nodes;
  private final int[] events;

  public Walks(
      TemporalGraph graph,
      NodeAtTime nodeAtTime,
      int count,
      int hops,
      double restartProbability,
      long seed) {
    positions = hops + 1;
    sizes = new int[count];
    nodes = new int[count * positions];
    events = new int[count * positions];
    Adjacency root = graph.adjacency(nodeAtTime.node());
    int rootDegree = root.before(nodeAtTime.cutoff().events());
    SeededRandom random = FeatureContext.randomFor(seed, root, rootDegree);
    for (int walk = 0; walk < count; walk++) {
      boolean restarts = random.nextDouble() < restartProbability && hops > 1;
      int at = walk * positions;
      int size = 0;
      for (; size < positions; size++) {
        if (size == 0 || (restarts && size == hops / 2 + 1)) {
          nodes[at + size] = nodeAtTime.node();
          events[at + size] = AT_ROOT;
          continue;
        }
        int last = events[at + size - 1];
        Adjacency here = graph.adjacency(nodes[at + size - 1]);
        int earlier = last == AT_ROOT ? rootDegree : here.before(graph.log().tieStart(last));
        if (earlier == 0) {
          break;
        }
        int entry = graph.walkWeights().draw(here, earlier, random.nextDouble());
        nodes[at + size] = here.partner(entry);
        events[at + size] = here.event(entry);
      }
      sizes[walk] = size;
    }
  }

  public int count() {
    return sizes.length;
  }

  /** The number of nodes on a walk, the root included. */
  public int size(int walk) {
    return sizes[walk];
  }

  public int node(int walk, int position) {
    return nodes[walk * positions + position];
  }

  /** The event that led to a position, or {@link #AT_ROOT}. */
  public int event(int walk, int position) {
    return events[walk * positions + position];
  }

  /** The paper's positional frequency vectors: how often each node met stands at each position. */
  public Int2ObjectOpenHashMap<int[]> positionCounts() {
    Int2ObjectOpenHashMap<int[]> counts = new Int2ObjectOpenHashMap<>(nodes.length);
    for (int walk = 0; walk < count(); walk++) {
      for (int position = 0; position < size(walk); position++) {
        counts.computeIfAbsent(node(walk, position), (int node) -> new int[positions])[position]++;
      }
    }
    return counts;
  }
}
