package tawrmac.model.collaborative;

import java.util.Arrays;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.TemporalGraph;

/**
 * Says how many events a node had before a cutoff. For a cutoff in the past that takes a binary
 * search through memory that no cache holds, and a training asks about the same nodes at many
 * nearby cutoffs. So each answer is kept with the range of cutoffs for which it holds. For one
 * thread.
 */
final class Degrees {
  /** Nodes whose numbers differ by a multiple of this share a place, and replace each other. */
  private static final int PLACES = 1 << 14;

  /** The ints of a place. Its degree holds for a limit above FROM and up to TO. */
  private static final int NODE = 0;

  private static final int FROM = 1;
  private static final int TO = 2;
  private static final int DEGREE = 3;
  private static final int STRIDE = 4;

  private final int[] known = new int[STRIDE * PLACES];
  private boolean used;

  /** Forgets all answers, which must be done before another graph is asked about. */
  void clear() {
    if (used) {
      Arrays.fill(known, 0);
      used = false;
    }
  }

  /** What {@link TemporalGraph#degree} gives. */
  int of(TemporalGraph graph, int node, int limit) {
    if (graph.endsBefore(node, limit)) {
      return graph.degree(node, limit);
    }
    int at = STRIDE * (node & (PLACES - 1));
    if (known[at + NODE] != node || limit <= known[at + FROM] || limit > known[at + TO]) {
      Adjacency own = graph.adjacency(node);
      int degree = own.before(limit);
      used = true;
      known[at + NODE] = node;
      known[at + FROM] = degree == 0 ? -1 : own.event(degree - 1);
      known[at + TO] = own.isBefore(degree, Integer.MAX_VALUE) ? own.event(degree) : limit;
      known[at + DEGREE] = degree;
    }
    return known[at + DEGREE];
  }
}
