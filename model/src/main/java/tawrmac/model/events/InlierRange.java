package tawrmac.model.events;

import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The events of a log without the few at either end whose times lie far from all the rest, as a
 * placeholder or a mistyped year does. Those outliers set neither "now" nor a model's scales.
 * Events after a real pause soon outnumber them.
 *
 * @param start the first inlier
 * @param end the first outlier after them
 */
public record InlierRange(int start, int end) {
  private static final int FEW = 10;
  private static final double FAR = 5;

  /** No pause is long that is shorter than this share of the span. */
  private static final double SHORTEST_PAUSE = 0.01;

  /** How many of the latest gaps show what pauses are ordinary, such as nights and weekends. */
  private static final int GAPS = 1000;

  /** With fewer events there is no telling what is usual. */
  private static final int FEWEST_EVENTS = 4 * FEW;

  /**
   * The kinds of outliers, in the order in which they are taken off. The first is up to 1% of the
   * events whose times are in another unit, such as milliseconds among seconds. The second is up to
   * 5% that share a placeholder, such as the year 9999. The third is a few that are far for any
   * reason.
   */
  private static final List<OutlierKind> KINDS =
      List.of(
          new OutlierKind(0.01, Integer.MAX_VALUE, FAR, 200),
          new OutlierKind(0.05, 3, 1, 0),
          new OutlierKind(0, Integer.MAX_VALUE, 1, 0));

  /**
   * One kind of outliers: at either end, {@link #FEW} events or a share of all, at no more than so
   * many distinct times, beyond a gap of so many times the span of the rest. A late gap of 0 stands
   * for {@link #longPause}.
   */
  private record OutlierKind(double share, int times, double earlyGap, double lateGap) {
    InlierRange trim(EventLog log, InlierRange given) {
      int most = (int) Math.max(FEW, share * log.size());
      if (given.end - given.start <= 2 * most) {
        return given;
      }
      int first = given.start + most;
      int last = given.end - most - 1;
      if (times < most) {
        first =
            Math.min(
                first, inwards(given.start, event -> log.tieEnd(Math.min(event, log.size() - 1))));
        last =
            Math.max(last, inwards(given.end - 1, event -> log.tieStart(Math.max(0, event)) - 1));
      }
      double span = log.time(last).minus(log.time(first));
      return span == 0
          ? given
          : new InlierRange(
              Math.max(given.start, earliestInReach(log, first, span * earlyGap)),
              Math.min(
                  given.end,
                  latestInReach(
                          log, last, lateGap > 0 ? span * lateGap : longPause(log, last, span))
                      + 1));
    }

    private int inwards(int edge, IntUnaryOperator step) {
      return IntStream.iterate(edge, step).skip(times).findFirst().orElseThrow();
    }
  }

  public static InlierRange of(EventLog log) {
    List<Moment> ofWhole = log.inlierTimes();
    if (!ofWhole.isEmpty()) {
      return new InlierRange(log.before(ofWhole.get(0)), log.through(ofWhole.get(1)));
    }
    InlierRange inliers = new InlierRange(0, log.size());
    for (OutlierKind kind : log.size() < FEWEST_EVENTS ? List.<OutlierKind>of() : KINDS) {
      inliers = kind.trim(log, inliers);
    }
    return inliers;
  }

  /**
   * The gap after an event beyond which a few later ones are outliers: five times the longest
   * ordinary pause. It can be this short because an outlier still counts, see {@link
   * EventLog#clamped}.
   */
  private static double longPause(EventLog log, int last, double span) {
    double shortest = SHORTEST_PAUSE * span;
    if (log.updates().size() == 0 && latestInReach(log, last, shortest) == log.size() - 1) {
      return shortest;
    }
    double[] gaps =
        IntStream.iterate(log.tieStart(last), event -> event > 0, event -> log.tieStart(event - 1))
            .limit(GAPS)
            .mapToDouble(event -> log.time(event).minus(log.time(event - 1)))
            .sorted()
            .toArray();
    double ordinary = gaps.length == 0 ? span : gaps[gaps.length - 1 - gaps.length / 200];
    return Math.min(FAR * span, Math.max(shortest, FAR * ordinary));
  }

  /** From an event on, the last one before a gap wider than this. */
  private static int latestInReach(EventLog log, int from, double gap) {
    int reached = from;
    while (true) {
      Moment time = log.time(reached);
      int next = Bisect.first(reached, log.size(), event -> log.time(event).minus(time) > gap) - 1;
      if (next == reached) {
        return reached;
      }
      reached = next;
    }
  }

  private static int earliestInReach(EventLog log, int from, double gap) {
    int reached = from;
    while (true) {
      Moment time = log.time(reached);
      int next = Bisect.first(0, reached, event -> time.minus(log.time(event)) <= gap);
      if (next == reached) {
        return reached;
      }
      reached = next;
    }
  }

  /** The positions of the outliers. */
  public IntStream outliers(EventLog log) {
    return IntStream.concat(IntStream.range(0, start), IntStream.range(end, log.size()));
  }

  /** The newest time of these events and of the node updates that are no outliers beside them. */
  Moment newest(EventLog log) {
    Moment newest = end == 0 ? Moment.of(0L) : log.time(end - 1);
    NodeUpdates updates = log.updates();
    if (updates.through(newest) == updates.size()) {
      return newest;
    }
    double pause =
        end - start < FEWEST_EVENTS - 2 * FEW
            ? Double.POSITIVE_INFINITY
            : longPause(log, end - 1, newest.minus(log.time(start)));
    for (int update = Math.max(updates.through(newest), updates.size() - FEW - 1);
        update < updates.size();
        update++) {
      if (updates.size() - update <= FEW && updates.time(update).minus(newest) > pause) {
        break;
      }
      newest = updates.time(update);
    }
    return newest;
  }

  /** Whether a time lies many spans beyond these events. */
  public boolean endsLongBefore(EventLog log, Cutoff cutoff) {
    return end - start >= FEWEST_EVENTS
        && cutoff.offset() - log.offset(end - 1) > FAR * (log.offset(end - 1) - log.offset(start));
  }
}
