package tawrmac.model.anomaly;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Link;
import tawrmac.model.events.Standardizer;
import tawrmac.model.events.TemporalGraph;

/**
 * One number of an event, such as its amount, beside those of earlier events. All are on the
 * column's logarithmic scale.
 *
 * @param source what is usual among the events that the source has sent
 * @param target the same among those in which the target was chosen
 * @param link the same among those from the source to the target
 */
public record EventNumber(
    NumberColumn column, double value, Usual source, Usual target, Usual link) {
  /** So many of the latest events tell what is usual. */
  private static final int LATEST = 64;

  /**
   * What some earlier events say of a number.
   *
   * @param count how many had it; without any, the median and the spread are stand-ins
   * @param spread about a standard deviation
   */
  public record Usual(int count, double median, double spread) {
    /** Even a number that has never varied may change by about this share. */
    private static final double LEAST_SPREAD = 0.25;

    /**
     * A spread is drawn towards half of that of all events, as if that had been seen this often.
     */
    private static final double PRIOR_COUNT = 2;

    /** A normal distribution's standard deviation is this many mean absolute deviations. */
    private static final double NORMAL_SPREAD = 1.25;

    static Usual of(double[] sorted, Usual standIn, double spreadOfAll) {
      int count = sorted.length;
      if (count == 0) {
        return standIn;
      }
      double median = (sorted[(count - 1) / 2] + sorted[count / 2]) / 2;
      double deviations = DoubleStream.of(sorted).map(value -> Math.abs(value - median)).sum();
      double spread =
          (NORMAL_SPREAD * deviations + PRIOR_COUNT * spreadOfAll / 2) / (count - 1 + PRIOR_COUNT);
      // The median of a few events is itself uncertain.
      return new Usual(count, median, Math.max(LEAST_SPREAD, spread * Math.sqrt(1 + 1.0 / count)));
    }
  }

  /** Those of the columns in which the event has a value. */
  public static List<EventNumber> of(
      TemporalGraph graph, int event, int source, List<NumberColumn> columns) {
    if (columns.isEmpty()) {
      return List.of();
    }
    EventLog log = graph.log();
    int target = log.otherEnd(event, source);
    Adjacency own = graph.adjacency(source);
    Adjacency chosen = graph.adjacency(target);
    int degree = own.before(log.tieStart(event));
    int[] sent = eventsOf(own, own.latestEntries(degree, true, LATEST));
    int[] received =
        eventsOf(
            chosen,
            chosen.latestEntries(
                chosen.before(log.tieStart(event)),
                graph.directedness() == Directedness.UNDIRECTED,
                LATEST));
    Link link = own.link(target, true, degree);
    int[] shared =
        link == null
            ? new int[0]
            : eventsOf(
                own,
                IntStream.rangeClosed(1, Math.min(LATEST, link.size()))
                    .map(link::latest)
                    .toArray());
    List<EventNumber> numbers = new ArrayList<>();
    for (NumberColumn column : columns) {
      double value = column.scaled(log, event);
      if (!Double.isNaN(value)) {
        Usual all = new Usual(0, column.median(), column.spread());
        Usual ofSource = Usual.of(column.sorted(log, sent), all, all.spread());
        Usual ofTarget = Usual.of(column.sorted(log, received), all, all.spread());
        Usual between =
            new Usual(
                0,
                (ofSource.median() + ofTarget.median()) / 2,
                (ofSource.spread() + ofTarget.spread()) / 2);
        numbers.add(
            new EventNumber(
                column,
                value,
                ofSource,
                ofTarget,
                Usual.of(column.sorted(log, shared), between, all.spread())));
      }
    }
    return numbers;
  }

  private static int[] eventsOf(Adjacency own, int[] entries) {
    return IntStream.of(entries).map(own::event).toArray();
  }

  /** The same as if the number had been so many times as large. */
  public EventNumber times(double multiplier) {
    return new EventNumber(
        column,
        Standardizer.compress(NumberColumn.bounded(multiplier * Standardizer.expand(value))),
        source,
        target,
        link);
  }

  /** How many spreads the number lies above what is usual. */
  double deviations(Usual usual) {
    return (value - usual.median()) / usual.spread();
  }

  /**
   * The features of {@link AnomalyPart#NUMBERS}. A number counts as unusual only to the side on
   * which it is so for the source.
   */
  public double[] features() {
    double side = value < source.median() ? -1 : 1;
    DoubleStream.Builder row = DoubleStream.builder().add(1).add(side < 0 ? 1 : 0);
    for (Usual usual : List.of(source, target, link)) {
      double deviations = Math.max(0, side * deviations(usual));
      row.add(Math.log1p(deviations * deviations / 4)).add(deviations * usual.spread());
    }
    return row.build().toArray();
  }
}
