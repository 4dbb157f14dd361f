package tawrmac.model.activity;

import java.util.stream.IntStream;
import tawrmac.model.events.EventLog;
import tawrmac.model.times.TimeSpan;

/**
 * A time after which activity repeats itself, such as a week.
 *
 * @param ofGraph whether the whole graph's pace repeats. If not, each source has a phase of its
 *     own, as subscribers do who are billed on the day on which they joined.
 */
public record Cycle(TimeSpan length, boolean ofGraph) {
  /** How many repeats of a cycle a forecast looks back on. */
  private static final int REPEATS = 4;

  /**
   * The latest repeats of the window between two offsets, as negative numbers of cycles. Each ends
   * before the window begins, and begins within the offsets of the known events.
   */
  int[] repeats(EventLog log, double from, double to, double first, double newest) {
    double nearest = Math.max(1, Math.floor(Math.max(to - from, from - newest) / length.length()));
    return IntStream.range(0, REPEATS + 2)
        .map(further -> (int) -(nearest + further))
        .filter(
            cycles -> {
              double begin = length.shift(log, from, cycles);
              return begin >= first && begin <= newest && length.shift(log, to, cycles) <= from;
            })
        .limit(REPEATS)
        .toArray();
  }
}
