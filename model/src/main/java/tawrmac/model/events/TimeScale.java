package tawrmac.model.events;

import java.util.stream.IntStream;

/**
 * How a model reads time, learned from its training events so that seconds, milliseconds and dates
 * give one result.
 *
 * @param unit the median gap between distinct times
 * @param span the time from the first event to the last
 * @param events how many events that is, which sizes the windows counted in events
 * @param contextEvents the same for the log's context
 * @param origin the time of the first event
 */
public record TimeScale(double unit, double span, int events, int contextEvents, Moment origin) {
  public TimeScale(double unit, double span, int events) {
    this(unit, span, events, 1, Moment.of(0L));
  }

  TimeScale ofContext() {
    return new TimeScale(unit, span, contextEvents, 1, origin);
  }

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
      return new TimeScale(1, 1, events, 1, log.size() > start ? log.time(start) : Moment.of(0L));
    }
    EventLog context = log.context();
    Moment last = log.time(log.size() - 1);
    return new TimeScale(
        gaps[gaps.length / 2],
        last.minus(log.time(start)),
        events,
        context == null ? 1 : Math.max(1, context.through(last) - context.before(log.time(start))),
        log.time(start));
  }
}
