package tawrmac.model.events;

import it.unimi.dsi.fastutil.floats.FloatArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.stream.IntStream;
import tawrmac.model.UserError;

/**
 * Events in any order, between the caller's node ids, on their way into a log. A node update is an
 * entry whose ends are the same node. Not thread-safe.
 */
public final class EventBuffer {
  /** Feature values are indexed by int. */
  public static final int MAX_ENTRIES = 2_000_000_000;

  /** So are the two ends of all events. */
  private static final int MAX_ROWS = MAX_ENTRIES / 2;

  final int featureWidth;
  final LongArrayList sources = new LongArrayList();
  final LongArrayList targets = new LongArrayList();
  final FloatArrayList features = new FloatArrayList();
  final LongArrayList origins = new LongArrayList();
  private final LongArrayList wholes = new LongArrayList();
  private final IntArrayList nanos = new IntArrayList();

  private final Runnable checkRunning;
  private int comparisons;

  public EventBuffer(int featureWidth) {
    this(featureWidth, () -> {});
  }

  /** The check is run now and then while the events are sorted into a log, and throws to stop. */
  public EventBuffer(int featureWidth, Runnable checkRunning) {
    this.featureWidth = featureWidth;
    this.checkRunning = checkRunning;
  }

  void checkRunning(int step) {
    if ((step & 0xffff) == 0) {
      checkRunning.run();
    }
  }

  /** Adds an event, copying {@code featureWidth} values from the offset. NaN is an absent value. */
  public void add(long source, long target, Moment time, float[] values, int offset) {
    add(source, target, time, values, offset, -1);
  }

  /**
   * The same, with the caller's id for what the event came from, by which it can be taken out
   * again.
   */
  public void add(long source, long target, Moment time, float[] values, int offset, long origin) {
    origins.add(origin);
    checkSize(size() + 1L, featureWidth);
    sources.add(source);
    targets.add(target);
    wholes.add(time.whole());
    nanos.add(time.nanos());
    features.addElements(features.size(), values, offset, featureWidth);
  }

  public int size() {
    return sources.size();
  }

  static void checkSize(long rows, int width) {
    if (rows > MAX_ROWS || rows * width > MAX_ENTRIES) {
      throw UserError.of(
          "%,d rows with %d features each pass the limit of %,d rows or %,d values. Use fewer"
              + " events or features.",
          rows, width, MAX_ROWS, MAX_ENTRIES);
    }
  }

  Moment time(int entry) {
    return new Moment(wholes.getLong(entry), nanos.getInt(entry));
  }

  /** The entries by time; ties by ends and features, so that the order of arrival never shows. */
  int[] order() {
    int[] order = IntStream.range(0, size()).toArray();
    IntArrays.mergeSort(order, this::compare);
    return order;
  }

  private int compare(int a, int b) {
    checkRunning(++comparisons);
    int order = Long.compare(wholes.getLong(a), wholes.getLong(b));
    order = order != 0 ? order : Integer.compare(nanos.getInt(a), nanos.getInt(b));
    order = order != 0 ? order : Long.compare(sources.getLong(a), sources.getLong(b));
    order = order != 0 ? order : Long.compare(targets.getLong(a), targets.getLong(b));
    if (order != 0) {
      return order;
    }
    float[] values = features.elements();
    int width = featureWidth;
    return Arrays.compare(values, a * width, (a + 1) * width, values, b * width, (b + 1) * width);
  }
}
