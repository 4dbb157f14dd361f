package tawrmac.model.events;

import java.util.function.IntPredicate;

/** Binary search over indexes. */
public final class Bisect {
  private Bisect() {}

  /**
   * The first index in [from, to) that passes a test which never turns false again, else {@code
   * to}.
   */
  public static int first(int from, int to, IntPredicate test) {
    int low = from;
    int high = to;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (test.test(middle)) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  /**
   * How many of some ascending values, none negative, are below a limit. They are the first {@code
   * count} at every {@code stride}-th place of the array.
   */
  static int countBelow(int[] ascending, int stride, int count, int limit) {
    int low = 0;
    // The search has no branch that depends on the data, which the processor could not predict.
    for (int left = count; left > 0; left >>>= 1) {
      int half = left >>> 1;
      low += (left - half) & ((ascending[stride * (low + half)] - limit) >> 31);
    }
    return low;
  }
}
