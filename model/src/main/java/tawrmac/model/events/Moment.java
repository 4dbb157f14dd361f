package tawrmac.model.events;

/**
 * A time, exact to a billionth: a number as the user stores it, or seconds since 1970 for dates.
 * Times keep this form until they are subtracted, as a double cannot hold epoch nanoseconds.
 */
public record Moment(long whole, int nanos) implements Comparable<Moment> {
  /** Largest size of a time given as a float. */
  public static final double LIMIT = 9.2e18;

  private static final int BILLION = 1_000_000_000;

  public static Moment of(long value) {
    return new Moment(value, 0);
  }

  /** The value must be finite and within {@link #LIMIT}. */
  public static Moment of(double value) {
    double floor = Math.floor(value);
    int nanos = (int) Math.round((value - floor) * BILLION);
    return nanos == BILLION ? new Moment((long) floor + 1, 0) : new Moment((long) floor, nanos);
  }

  /** A later time by a positive amount, stopping at the end of the range. */
  public Moment plus(double amount) {
    Moment step = of(Math.min(amount, LIMIT));
    int sum = nanos + step.nanos;
    long carried = step.whole + sum / BILLION;
    return whole > Long.MAX_VALUE - carried
        ? new Moment(Long.MAX_VALUE, BILLION - 1)
        : new Moment(whole + carried, sum % BILLION);
  }

  public double minus(Moment other) {
    long wholes = whole - other.whole;
    boolean overflowed = ((whole ^ other.whole) & (whole ^ wholes)) < 0;
    return (overflowed ? (double) whole - (double) other.whole : (double) wholes)
        + (nanos - other.nanos) / (double) BILLION;
  }

  @Override
  public int compareTo(Moment other) {
    return whole != other.whole
        ? Long.compare(whole, other.whole)
        : Integer.compare(nanos, other.nanos);
  }
}
