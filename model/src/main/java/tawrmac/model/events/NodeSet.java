package tawrmac.model.events;

import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The nodes that a forecast may name. */
public interface NodeSet {
  boolean contains(int node);

  /** All of them, in the order of the caller's ids. May be slow the first time. */
  int[] all();

  /** The same set less some nodes. */
  default NodeSet without(int[] nodes) {
    if (nodes.length == 0) {
      return this;
    }
    IntSet excluded = new IntOpenHashSet(nodes);
    return lazy(
        node -> !excluded.contains(node) && contains(node),
        () -> IntStream.of(all()).filter(node -> !excluded.contains(node)).toArray());
  }

  /** The nodes seen as a target before the cutoff. */
  static NodeSet seen(TemporalGraph graph, Cutoff cutoff) {
    return where(graph, node -> graph.isTarget(node, cutoff));
  }

  static NodeSet where(TemporalGraph graph, IntPredicate test) {
    return lazy(test, () -> graph.nodesWhere(test));
  }

  private static NodeSet lazy(IntPredicate test, Supplier<int[]> listing) {
    return new NodeSet() {
      private int @Nullable [] all;

      @Override
      public boolean contains(int node) {
        return test.test(node);
      }

      @Override
      public synchronized int[] all() {
        if (all == null) {
          all = listing.get();
        }
        return all;
      }
    };
  }

  /** The nodes with these ids, which the table must hold. */
  static NodeSet of(NodeTable nodes, LongArrayList ids) {
    int[] all = ids.longStream().sorted().distinct().mapToInt(nodes::indexOf).toArray();
    BitSet members = new BitSet();
    IntStream.of(all).forEach(members::set);
    return new NodeSet() {
      @Override
      public boolean contains(int node) {
        return members.get(node);
      }

      @Override
      public int[] all() {
        return all;
      }
    };
  }
}
