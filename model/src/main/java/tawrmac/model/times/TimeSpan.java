package tawrmac.model.times;

import static java.util.Objects.requireNonNull;

import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import tawrmac.model.config.CalendarDuration;
import tawrmac.model.config.Periods;
import tawrmac.model.events.Bisect;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Moment;

/**
 * A length of time in a log: some months of the calendar in UTC, and then a fixed amount. As in
 * Cypher, a month from 31 January ends on the last day of February.
 *
 * @param fixed in the events' own units, and for dates in seconds
 * @param perSecond how many of those units make a second; only months need it
 */
public record TimeSpan(long months, double fixed, double perSecond) {
  private static final int DAY = 86_400;
  private static final double MEAN_MONTH = (double) ChronoUnit.MONTHS.getDuration().toSeconds();

  /**
   * Further than this many seconds from 1970, where dates would overflow, a month is a mean one.
   */
  private static final double CALENDAR_RANGE = 1e15;

  public static TimeSpan fixed(double amount) {
    return new TimeSpan(0, amount, 1);
  }

  /** From the value of a {@link Periods#key}. */
  public static TimeSpan of(Object period) {
    return period instanceof CalendarDuration duration
        ? new TimeSpan(duration.months(), requireNonNull(Periods.amount(duration.rest())), 1)
        : fixed(requireNonNull(Periods.amount(period)));
  }

  /** With months at their mean length. */
  public double length() {
    return months * MEAN_MONTH * perSecond + fixed;
  }

  /** The {@link EventLog#offset} so many spans after another, or before it if that is negative. */
  public double shift(EventLog log, double offset, double spans) {
    return offset + distance(log, offset, spans);
  }

  /** How far that lies from the given offset. A part of a span is a share of that span's days. */
  public double distance(EventLog log, double offset, double spans) {
    if (months == 0) {
      return fixed * spans;
    }
    double seconds = (offset - log.offset(Moment.of(0L))) / perSecond;
    if (Math.abs(seconds) + Math.abs(months * MEAN_MONTH * spans) > CALENDAR_RANGE) {
      return length() * spans;
    }
    // An offset is rounded, which must not move midnight into the day before.
    LocalDate day = LocalDate.ofEpochDay((long) Math.floor((seconds + 1e-5) / DAY));
    long whole = (long) Math.floor(spans);
    long from = day.plusMonths(months * whole).toEpochDay();
    long to = day.plusMonths(months * (whole + 1)).toEpochDay();
    return (from - day.toEpochDay() + (spans - whole) * (to - from)) * DAY * perSecond
        + fixed * spans;
  }

  /** How many events lie before the end of the span that begins at a time. */
  public int endFrom(EventLog log, Moment time) {
    return log.before(time.plus(distance(log, log.offset(time), 1)));
  }

  /** How many events are followed by a whole span within the first {@code limit}. */
  public int eventsFollowed(EventLog log, int limit) {
    return Bisect.first(
        0, limit, event -> shift(log, log.offset(event), 1) > log.offset(limit - 1));
  }
}
