package tawrmac.model.events;

import java.util.stream.IntStream;

/** The events at whose times forecasts are checked. */
public final class Marks {
  /** One mark alone is too noisy. */
  private static final int COUNT = 3;

  private Marks() {}

  /** Evenly spaced from one event to another, both included; none if the second is the earlier. */
  public static IntStream between(int first, int last) {
    return IntStream.range(0, last < first ? 0 : COUNT)
        .map(mark -> first + (int) ((long) mark * (last - first) / (COUNT - 1)));
  }
}
