package tawrmac.model.events;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The events of a log without the few at either end whose times lie far from all the rest, as
 * placeholders such as the year 9999 or 0 do. Those strays set neither "now" nor a model's scales.
 * Events after a real pause soon outnumber them.
 *
 * @param start the first usual event
 * @param end the first stray after them
 */
public record Usual(int start, int end) {
  /** So many events are strays beyond a gap of so many times the span of the rest. */
  private static final int FEW = 10;

  private static final double FAR = 5;

  /**
   * So is this share of all events, if it has no more distinct times than that, beyond a wider gap.
   */
  private static final double SHARE = 0.05;

  private static final int FEW_TIMES = 3;
  private static final double VERY_FAR = 50;

  /** With fewer events there is no telling what is usual. */
  private static final int FEWEST_EVENTS = 4 * FEW;

  public static Usual of(EventLog log) {
    List<Moment> ofWhole = log.usualTimes();
    if (!ofWhole.isEmpty()) {
      return new Usual(log.before(ofWhole.get(0)), log.through(ofWhole.get(1)));
    }
    int size = log.size();
    if (size < FEWEST_EVENTS) {
      return new Usual(0, size);
    }
    IntArrayList starts = bounds(0, log::tieEnd, count -> count, size);
    IntArrayList ends = bounds(size, end -> log.tieStart(end - 1), end -> size - end, size);
    // Measured without any that might be strays, so that those at one end do not hide those at the
    // other.
    double span = log.time(ends.topInt() - 1).minus(log.time(starts.topInt()));
    IntBinaryOperator ifFar =
        (bound, count) ->
            span > 0
                    && log.time(bound).minus(log.time(bound - 1))
                        > span * (count <= FEW ? FAR : VERY_FAR)
                ? bound
                : -1;
    return new Usual(
        starts
            .intStream()
            .skip(1)
            .map(bound -> ifFar.applyAsInt(bound, bound))
            .filter(bound -> bound >= 0)
            .max()
            .orElse(0),
        ends.intStream()
            .skip(1)
            .map(bound -> ifFar.applyAsInt(bound, size - bound))
            .filter(bound -> bound >= 0)
            .min()
            .orElse(size));
  }

  /** From one end inwards, the changes of time beyond which the events are few enough. */
  private static IntArrayList bounds(
      int edge, IntUnaryOperator inwards, IntUnaryOperator beyond, int size) {
    IntArrayList bounds = IntArrayList.of(edge);
    while (true) {
      int next = inwards.applyAsInt(bounds.topInt());
      int count = beyond.applyAsInt(next);
      if (count > FEW && (bounds.size() > FEW_TIMES || count > SHARE * size)) {
        return bounds;
      }
      bounds.add(next);
    }
  }

  /** The positions of the strays. */
  public IntStream strays(EventLog log) {
    return IntStream.concat(IntStream.range(0, start), IntStream.range(end, log.size()));
  }

  /** The newest time of these events and of the node updates that are no strays beside them. */
  Moment newest(EventLog log) {
    Moment newest = end == 0 ? Moment.of(0L) : log.time(end - 1);
    NodeUpdates updates = log.updates();
    int near =
        end - start < FEWEST_EVENTS - 2 * FEW
            ? updates.size()
            : updates.through(newest.plus(FAR * newest.minus(log.time(start))));
    int counted = updates.size() - near > FEW ? updates.size() : near;
    return counted > updates.through(newest) ? updates.time(counted - 1) : newest;
  }
}
