package tawrmac.model.evaluation;

import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.stream.IntStream;
import tawrmac.model.Draws;

/** Draws the integers of a range without replacement, in memory that grows only with the draws. */
public final class Urn {
  private final Int2IntOpenHashMap moved = new Int2IntOpenHashMap();
  private final Draws draws;
  private final int end;
  private int next;

  public Urn(int from, int to, Draws draws) {
    this.draws = draws;
    next = from;
    end = to;
  }

  /** Up to {@code count} of the integers below {@code size}, in order. */
  public static int[] sample(int size, int count, Draws draws) {
    Urn urn = new Urn(0, size, draws);
    return IntStream.range(0, Math.min(size, count)).map(i -> urn.draw()).sorted().toArray();
  }

  public boolean isEmpty() {
    return next >= end;
  }

  public int draw() {
    int place = next + draws.nextInt(end - next);
    int value = moved.getOrDefault(place, place);
    moved.put(place, moved.getOrDefault(next, next));
    next++;
    return value;
  }
}
