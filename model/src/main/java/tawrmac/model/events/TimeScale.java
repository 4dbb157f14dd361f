package tawrmac.model.events;

import java.util.stream.IntStream;

/**
 * How a model reads time, learned from its training events so that seconds, milliseconds and dates
 * give one result.
 *
 * @param unit the median gap between distinct times
 * @param span the time from the first event to the last
 * @param events how many events that is, which sizes the windows counted in events
 */
public record TimeScale(double unit, double span, int events) {

  /** Measures the events from {@code start} to the end of the log. */
  public static TimeScale of(EventLog log, int start) {
    double[] gaps =
        IntStream.range(start + 1, log.size())
            .filter(event -> log.tieStart(event) == event)
            .mapToDouble(event -> log.time(event).minus(log.time(event - 1)))
            .sorted()
            .toArray();
    int events = Math.max(1, log.size() - start);
    if (gaps.length == 0) {
      return new TimeScale(1, 1, events);
    }
    return new TimeScale(
        gaps[gaps.length / 2], log.time(log.size() - 1).minus(log.time(start)), events);
  }
}
