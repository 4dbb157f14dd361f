package tawrmac.model.events;

import java.util.Arrays;
import tawrmac.model.SeededRandom;

/**
 * A feature whose values are names. Its columns hold a code for each value, or NaN. A model only
 * asks whether codes are equal, so it holds no values, and an unseen one works as any other.
 *
 * @param onNodes whether it is a node's feature or an event's
 */
public record Category(boolean onNodes, int first, int slots) {
  /** One of the 2^24 integers that a float holds exactly. */
  public static float code(String value) {
    return (int) (SeededRandom.mix(0, value) >>> 40);
  }

  /** The codes of a node, or of an event. */
  public int[] codes(EventLog log, int row) {
    return codes(onNodes ? log.nodes().features() : log.features(), row);
  }

  int[] codes(FeatureTable table, int row) {
    int count = 0;
    while (count < slots && !Float.isNaN(table.get(row, first + count))) {
      count++;
    }
    int[] codes = new int[count];
    Arrays.setAll(codes, slot -> (int) table.get(row, first + slot));
    return codes;
  }
}
