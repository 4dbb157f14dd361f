package tawrmac.model.config;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAmount;
import org.jspecify.annotations.Nullable;

/** Reads lengths of time: numbers, and Cypher's durations. */
public final class Periods {
  private Periods() {}

  /** A key for a period. Its kind is checked when the events are known. */
  public static Key<Object> key(String name, String description) {
    return new Key<>(
        name,
        "a period above zero: a Duration where times are dates, else a number in their units",
        null,
        description,
        value -> {
          Double amount = amount(value);
          return amount == null || amount <= 0
              ? null
              : value instanceof Number ? amount : withMonths((TemporalAmount) value);
        });
  }

  /** Keeps the months apart. Null if, with days taken off, nothing is left of short months. */
  private static @Nullable TemporalAmount withMonths(TemporalAmount amount) {
    Duration mean = requireNonNull(duration(amount));
    long months = amount.getUnits().contains(ChronoUnit.MONTHS) ? amount.get(ChronoUnit.MONTHS) : 0;
    if (months <= 0) {
      return mean;
    }
    Duration rest = mean.minus(ChronoUnit.MONTHS.getDuration().multipliedBy(months));
    return rest.plusDays(28 * months).toSeconds() > 0 ? new CalendarDuration(months, rest) : null;
  }

  /** The value as a Duration, with months and years at their mean length; null if it is none. */
  public static @Nullable Duration duration(Object value) {
    if (!(value instanceof TemporalAmount amount)) {
      return null;
    }
    try {
      return amount.getUnits().stream()
          .map(unit -> unit.getDuration().multipliedBy(amount.get(unit)))
          .reduce(Duration.ZERO, Duration::plus);
    } catch (ArithmeticException tooLong) {
      return null;
    }
  }

  /** A number as it is, and a duration in seconds; null for anything else. */
  public static @Nullable Double amount(Object value) {
    Duration duration = duration(value);
    return duration == null
        ? Key.numberBetween(value, -Double.MAX_VALUE, Double.MAX_VALUE)
        : Double.valueOf(duration.getSeconds() + duration.getNano() / 1e9);
  }
}
