package tawrmac.model.events;

import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;

/**
 * Numbers nodes in the order in which they are met, which depends on the events alone. A node's
 * number is its <em>slot</em>. This is the hottest code of training and serving, so it allocates
 * nothing for a node, and one instance serves again and again. For one thread.
 */
public final class NodeSlots {
  private static final int FIRST_CAPACITY = 256;

  /** A hash table has this many places for each node that it can hold. */
  private static final int PLACES = 4;

  /**
   * A graph with up to this many nodes for each that is expected gives every node its own place.
   */
  private static final int MOST_SPARSE = 16;

  /** A node's slot plus 1, or 0. It is indexed by node if {@link #direct}, and else by a hash. */
  private int[] table = IntArrays.EMPTY_ARRAY;

  private boolean direct = true;
  private int[] nodes = new int[FIRST_CAPACITY];
  private int size;

  /** Forgets all nodes, and prepares for about so many of a graph's. */
  public void clear(int nodeCount, int expected) {
    if (direct) {
      for (int slot = 0; slot < size; slot++) {
        table[nodes[slot]] = 0;
      }
    } else {
      Arrays.fill(table, 0);
    }
    size = 0;
    direct = nodeCount <= (long) MOST_SPARSE * expected;
    if (direct ? table.length < nodeCount : table.length != PLACES * nodes.length) {
      table = new int[direct ? nodeCount + nodeCount / 16 : PLACES * nodes.length];
    }
  }

  public int size() {
    return size;
  }

  public int node(int slot) {
    return nodes[slot];
  }

  /** The node's slot, or -1. */
  public int find(int node) {
    return table[direct ? node : placeOf(node)] - 1;
  }

  /** The node's slot, which is the next one if the node is new. */
  public int add(int node) {
    int slot = find(node);
    return slot >= 0 ? slot : insert(node);
  }

  /**
   * Replaces each of the first {@code count} nodes in an array by its slot, as {@link #add} does.
   */
  public void addAll(int[] wanted, int count) {
    if (!direct) {
      for (int i = 0; i < count; i++) {
        wanted[i] = add(wanted[i]);
      }
      return;
    }
    while (size + count >= nodes.length) {
      grow();
    }
    int[] slots = table;
    int[] met = nodes;
    int next = size;
    // Whether a node is new cannot be predicted, so both cases take the same steps.
    for (int i = 0; i < count; i++) {
      int node = wanted[i];
      int known = slots[node];
      int isNew = (known - 1) >> 31;
      met[next] = node;
      next -= isNew;
      known |= next & isNew;
      slots[node] = known;
      wanted[i] = known - 1;
    }
    size = next;
  }

  private int insert(int node) {
    if (size == nodes.length) {
      grow();
    }
    nodes[size++] = node;
    table[direct ? node : placeOf(node)] = size;
    return size - 1;
  }

  private void grow() {
    int[] more = Arrays.copyOf(nodes, 2 * nodes.length);
    if (!direct) {
      table = new int[PLACES * more.length];
      for (int slot = 0; slot < size; slot++) {
        table[placeOf(nodes[slot])] = slot + 1;
      }
    }
    nodes = more;
  }

  private int placeOf(int node) {
    int mask = table.length - 1;
    int place = (node * 0x9e3779b9) >>> Integer.numberOfLeadingZeros(mask);
    while (table[place] != 0 && nodes[table[place] - 1] != node) {
      place = (place + 1) & mask;
    }
    return place;
  }
}
