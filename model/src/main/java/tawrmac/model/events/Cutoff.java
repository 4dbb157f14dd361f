package tawrmac.model.events;

import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A time as a place in one log. Everything that reads the past takes a cutoff, which is how nothing
 * at or after a time affects an answer for that time.
 *
 * @param events how many events lie strictly before the time
 * @param updates how many node updates do
 * @param offset the time as {@link EventLog#offset(Moment)} gives it
 * @param context the same time in the log's {@link EventLog#context}, if it has one
 */
public record Cutoff(int events, int updates, double offset, @Nullable Cutoff context) {
  public Cutoff(int events, int updates, double offset) {
    this(events, updates, offset, null);
  }

  /** The numbers below {@code count} in the order of their cutoffs, keeping the order of equals. */
  public static int[] inOrder(int count, IntFunction<Cutoff> cutoffOf) {
    int[] order = IntStream.range(0, count).toArray();
    IntArrays.mergeSort(
        order, (a, b) -> Integer.compare(cutoffOf.apply(a).events(), cutoffOf.apply(b).events()));
    return order;
  }
}
