package tawrmac.model.collaborative;

import java.util.Arrays;
import tawrmac.model.events.NodeSlots;

/**
 * A few sums, called columns, for every node met. They lie in one array, slot after slot, and a
 * node allocates nothing. For one thread, which reuses it for one source after another.
 */
public final class ScoreAccumulator {
  /** One source's scores reach about this many nodes. */
  private static final int EXPECTED_NODES = 4096;

  /** Shares are on a log scale down to about one in this many. */
  private static final float FINEST_SHARE = 10_000;

  private final NodeSlots slots = new NodeSlots();
  private float[] sums = new float[0];
  private int width;

  /** Forgets all nodes. Each of the graph's may then get so many columns. */
  public void clear(int columns, int nodeCount) {
    Arrays.fill(sums, 0, Math.min(sums.length, size() * width), 0);
    slots.clear(nodeCount, EXPECTED_NODES);
    width = columns;
  }

  public int size() {
    return slots.size();
  }

  public int node(int slot) {
    return slots.node(slot);
  }

  /** The node's slot, or -1. */
  public int find(int node) {
    return slots.find(node);
  }

  /** The node's slot, which is made if need be. */
  public int slot(int node) {
    int slot = slots.add(node);
    makeRoom();
    return slot;
  }

  /** Replaces each of the first {@code count} nodes in an array by its slot, which is faster. */
  void slots(int[] nodes, int count) {
    slots.addAll(nodes, count);
    makeRoom();
  }

  private void makeRoom() {
    if (size() * width > sums.length) {
      sums = Arrays.copyOf(sums, 2 * size() * width);
    }
  }

  /**
   * The sums, slot after slot, for the hottest loops. The array is replaced when slots are made.
   */
  float[] sums() {
    return sums;
  }

  public void add(int slot, int column, float weight) {
    sums[slot * width + column] += weight;
  }

  /** Slot -1 has zeros. */
  public float sum(int slot, int column) {
    return slot < 0 ? 0 : sums[slot * width + column];
  }

  /** Each column's sum over all nodes. Two columns are added at once, as neither need wait. */
  float[] totals() {
    float[] totals = new float[width];
    for (int column = 0; column < width; column += 2) {
      int step = column + 1 < width ? 1 : 0;
      float first = 0;
      float second = 0;
      for (int at = column, end = size() * width; at < end; at += width) {
        first += sums[at];
        second += sums[at + step];
      }
      totals[column] = first;
      totals[column + step] = second;
    }
    return totals;
  }

  /** For each slot, its sums, each times its column's multiplier, added up. */
  float[] weighted(float[] multipliers) {
    float[] weighted = new float[size()];
    for (int column = 0; column < width; column++) {
      float multiplier = multipliers[column];
      for (int slot = 0; multiplier != 0 && slot < weighted.length; slot++) {
        weighted[slot] += multiplier * sums[slot * width + column];
      }
    }
    return weighted;
  }

  /** A sum's share of its column's total, as a feature. */
  static double logShare(float sum, float total) {
    return sum == 0 ? 0 : Math.log(1 + FINEST_SHARE * sum / total);
  }
}
