package tawrmac.model.times;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import tawrmac.model.events.Bisect;
import tawrmac.model.events.EventLog;

/**
 * Puts lengths of time and rates into words.
 *
 * @param perSecond how many units of the events' times make a second; empty if that is unknown
 */
public record PeriodText(OptionalDouble perSecond) {
  private static final List<String> NAMES =
      List.of("second", "minute", "hour", "day", "week", "month", "year");
  private static final List<Double> SECONDS =
      List.of(1.0, 60.0, 3600.0, 86_400.0, 604_800.0, 2_629_746.0, 31_556_952.0);

  /** Dates are held in seconds, and numbers have a unit only if they look like epoch times. */
  public static PeriodText of(Times.Kind kind, EventLog log) {
    return new PeriodText(
        kind == Times.Kind.DATE
            ? OptionalDouble.of(1)
            : log.size() == 0 ? OptionalDouble.empty() : Horizons.perSecond(log));
  }

  /** For example "15 minutes", or "900 time units". */
  public String length(double period) {
    if (perSecond.isEmpty()) {
      return counted(period, "time unit");
    }
    double seconds = period / perSecond.getAsDouble();
    int unit = Math.max(0, Bisect.first(0, SECONDS.size(), i -> 2 * SECONDS.get(i) > seconds) - 1);
    return counted(seconds / SECONDS.get(unit), NAMES.get(unit));
  }

  /** How often something happens that takes this period each time, such as "3 a day". */
  public String rate(double period) {
    double seconds = period / perSecond.orElse(Double.NaN);
    int unit = Bisect.first(0, SECONDS.size(), i -> 1.3 * SECONDS.get(i) >= seconds);
    return unit == SECONDS.size()
        ? "1 in " + length(period)
        : rounded(Math.rint(SECONDS.get(unit) / seconds))
            + (NAMES.get(unit).equals("hour") ? " an " : " a ")
            + NAMES.get(unit);
  }

  private static String counted(double number, String unit) {
    String text = rounded(number >= 2 ? Math.rint(number) : number);
    return text + " " + unit + (text.equals("1") ? "" : "s");
  }

  /** A number with two significant digits, such as "0.25" or "1,200". */
  public static String rounded(double number) {
    if (Math.abs(number) >= 1e15) {
      return String.format(Locale.ROOT, "%.1e", number);
    }
    BigDecimal value = new BigDecimal(number, new MathContext(2)).stripTrailingZeros();
    return String.format(Locale.ROOT, "%,." + Math.max(0, value.scale()) + "f", value);
  }
}
