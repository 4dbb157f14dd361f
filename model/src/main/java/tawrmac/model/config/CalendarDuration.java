package tawrmac.model.config;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.time.temporal.Temporal;
import java.time.temporal.TemporalAmount;
import java.time.temporal.TemporalUnit;
import java.time.temporal.UnsupportedTemporalTypeException;
import java.util.List;

/** A Cypher duration with months, which Java's own cannot hold. Cypher reads it back as one. */
public record CalendarDuration(long months, Duration rest) implements TemporalAmount {
  @Override
  public List<TemporalUnit> getUnits() {
    return List.of(ChronoUnit.MONTHS, ChronoUnit.DAYS, ChronoUnit.SECONDS, ChronoUnit.NANOS);
  }

  @Override
  public long get(TemporalUnit unit) {
    return switch (getUnits().indexOf(unit)) {
      case 0 -> months;
      case 1 -> rest.toDays();
      case 2 -> rest.minusDays(rest.toDays()).toSeconds();
      case 3 -> rest.toNanosPart();
      default -> throw new UnsupportedTemporalTypeException(unit.toString());
    };
  }

  @Override
  public Temporal addTo(Temporal time) {
    return time.plus(months, ChronoUnit.MONTHS).plus(rest);
  }

  @Override
  public Temporal subtractFrom(Temporal time) {
    return time.minus(months, ChronoUnit.MONTHS).minus(rest);
  }

  /** In ISO-8601. */
  @Override
  public String toString() {
    return "P" + months + "M" + (rest.isZero() ? "" : rest.toString().substring(1));
  }
}
