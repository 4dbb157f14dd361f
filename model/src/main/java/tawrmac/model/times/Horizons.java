package tawrmac.model.times;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import tawrmac.model.UserError;
import tawrmac.model.config.Periods;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.InlierRange;

/** Checks that a `horizon` is of the same kind as the events' times, and suggests one that is. */
public final class Horizons {
  private static final int DAY = 86_400;

  /** Numbers count as epoch times if they lie between these seconds, in 1980 and 2100. */
  private static final double EARLIEST = 315_532_800;

  private static final double LATEST = 4_102_444_800.0;

  private static final List<Unit> UNITS =
      List.of(
          new Unit("seconds", 1),
          new Unit("milliseconds", 1e3),
          new Unit("microseconds", 1e6),
          new Unit("nanoseconds", 1e9));

  private record Unit(String name, double perSecond) {
    boolean covers(long first, long last) {
      return first / perSecond >= EARLIEST && last / perSecond <= LATEST;
    }
  }

  private Horizons() {}

  /** Numbers take a number, and dates a Duration. */
  public static boolean suits(Object horizon, Times.Kind kind) {
    return (horizon instanceof Number) == (kind == Times.Kind.NUMBER);
  }

  /**
   * The error for a horizon that does not {@link #suits suit} the log's times.
   *
   * @param longest the longest horizon that the events leave room for, in their units
   */
  public static UserError mismatch(Object horizon, EventLog log, double longest) {
    if (horizon instanceof Number) {
      double seconds = usualSeconds(longest);
      return UserError.of(
          "`horizon` is the number %s, but the events' times are dates. Give a Duration, such as"
              + " horizon: duration({%s}).",
          horizon, seconds >= DAY ? "days: " + plain(seconds / DAY) : "seconds: " + plain(seconds));
    }
    return UserError.of(
        "`horizon` is the Duration %s, but the events' times are numbers. %s",
        horizon,
        log.size() == 0
            ? "Give a number in their units."
            : adviceForNumbers(requireNonNull(Periods.amount(horizon)), log, longest));
  }

  private static String adviceForNumbers(double seconds, EventLog log, double longest) {
    InlierRange inliers = InlierRange.of(log);
    long first = log.time(inliers.start()).whole();
    long last = log.time(inliers.end() - 1).whole();
    String range = "They run from " + first + " to " + last;
    if (DateText.areCompact(List.of(Long.toString(first), Long.toString(last)))) {
      return range
          + ", and look like dates written as digits. To give a Duration, train with timeFormat: '"
          + DateText.compactPattern(Long.toString(last))
          + "'.";
    }
    Optional<Unit> unit = epochUnit(log);
    if (unit.isEmpty()) {
      return range
          + ", in an unknown unit. Give a number in that unit, such as horizon: "
          + plain(powerOfTenBelow(longest))
          + ".";
    }
    double perSecond = unit.get().perSecond();
    String found = range + ", and look like epoch " + unit.get().name();
    return seconds * perSecond <= longest
        ? found
            + ". Give a number in that unit: for this period, horizon: "
            + plain(seconds * perSecond)
            + "."
        : found
            + ". This period would be "
            + plain(seconds * perSecond)
            + ", which is long for so short a history. Give a number in that unit, such as horizon:"
            + " "
            + plain(usualSeconds(longest / perSecond) * perSecond)
            + ".";
  }

  /** How many units of a log's numeric times make a second, if they look like epoch times. */
  public static OptionalDouble perSecond(EventLog log) {
    return epochUnit(log).stream().mapToDouble(Unit::perSecond).findFirst();
  }

  private static Optional<Unit> epochUnit(EventLog log) {
    InlierRange inliers = InlierRange.of(log);
    long first = log.time(inliers.start()).whole();
    long last = log.time(inliers.end() - 1).whole();
    return UNITS.stream().filter(unit -> unit.covers(first, last)).findFirst();
  }

  /** The longest that fits of four weeks, a week, a day, an hour and a minute. */
  private static double usualSeconds(double longest) {
    return DoubleStream.of(28 * DAY, 7 * DAY, DAY, 3600, 60)
        .filter(seconds -> seconds <= longest)
        .findFirst()
        .orElse(powerOfTenBelow(longest));
  }

  private static double powerOfTenBelow(double limit) {
    return limit > 0 ? Math.pow(10, Math.floor(Math.log10(limit))) : 1;
  }

  /** As a Cypher literal, which cannot be an integer beyond 64 bits. */
  private static String plain(double number) {
    return number >= Long.MAX_VALUE
        ? Double.toString(number)
        : new BigDecimal(number, MathContext.DECIMAL64).stripTrailingZeros().toPlainString();
  }
}
