package tawrmac.model.anomaly;

import java.util.stream.IntStream;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Standardizer;

/**
 * A column of the events' features that holds a number such as an amount, and what is usual for all
 * events. Numbers are compared on a signed logarithmic scale, on which a difference stands for a
 * ratio.
 *
 * @param unit that scale is linear below this size, so it lies below most values: 1, unless they
 *     are smaller
 * @param median on that scale
 * @param spread about a standard deviation on that scale
 */
public record NumberColumn(int index, double unit, double median, double spread) {
  /** This share of the values that are not zero may be smaller than the unit. */
  private static final double BELOW_UNIT = 0.05;

  /** Saved models keep no smaller unit. */
  private static final double LEAST_UNIT = 1e-10;

  /** Measures a column on some events. */
  public static NumberColumn of(EventLog log, int index, int[] events) {
    double[] sizes =
        IntStream.of(events)
            .mapToDouble(event -> Math.abs(log.features().get(event, index)))
            .filter(size -> size > 0)
            .sorted()
            .toArray();
    double unit =
        sizes.length == 0
            ? 1
            : Math.max(
                LEAST_UNIT,
                Math.min(1, Standardizer.expand(sizes[(int) (BELOW_UNIT * sizes.length)])));
    double[] values = new NumberColumn(index, unit, 0, 1).sorted(log, events);
    EventNumber.Usual all = EventNumber.Usual.of(values, new EventNumber.Usual(0, 0, 1), 1);
    return new NumberColumn(index, unit, all.median(), all.spread());
  }

  /** An event's number on the scale, or NaN if it has none. */
  double scaled(EventLog log, int event) {
    float held = log.features().get(event, index);
    return unit == 1 ? held : Standardizer.compress(bounded(Standardizer.expand(held) / unit));
  }

  /** The numbers of those events that have one, in ascending order. */
  double[] sorted(EventLog log, int[] events) {
    return IntStream.of(events)
        .mapToDouble(event -> scaled(log, event))
        .filter(Double::isFinite)
        .sorted()
        .toArray();
  }

  /** A number as the user gave it. */
  double plain(double scaled) {
    return unit * bounded(Standardizer.expand(scaled));
  }

  static double bounded(double value) {
    return Math.max(-Double.MAX_VALUE, Math.min(Double.MAX_VALUE, value));
  }
}
