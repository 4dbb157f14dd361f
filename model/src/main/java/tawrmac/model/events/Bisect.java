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
}
