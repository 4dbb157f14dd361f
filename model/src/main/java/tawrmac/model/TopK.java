package tawrmac.model;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.Stream;

/**
 * Keeps the k items with the highest scores. An item is a number, such as a node or a place in a
 * list. For one thread.
 */
public final class TopK {
  private final int k;

  /** Once there are k items, these three form a heap with the worst item first. */
  private int[] items;

  private double[] scores;
  private long[] tieBreaks;
  private int size;
  private double lowest = Double.NEGATIVE_INFINITY;
  private long offers;

  public TopK(int k) {
    this.k = k;
    items = new int[Math.min(k, 256)];
    scores = new double[items.length];
    tieBreaks = new long[items.length];
  }

  /** The same for objects: the first {@code k} in an order. It holds no more than those. */
  public static <T> List<T> firstOf(Stream<T> items, int k, Comparator<T> order) {
    Queue<T> kept = new PriorityQueue<>(order.reversed());
    items.forEach(
        item -> {
          kept.add(item);
          if (kept.size() > k) {
            kept.remove();
          }
        });
    return kept.stream().sorted(order).toList();
  }

  /** False if an item with this score would not be kept, which spares making or testing it. */
  public boolean wants(double score) {
    return score >= lowest;
  }

  /** Of equal scores, the one offered first wins. */
  public void offer(int item, double score) {
    if (score > lowest) {
      offer(item, score, offers++);
    }
  }

  /** Of equal scores, the one with the lower tie break wins. */
  public void offer(int item, double score, long tieBreak) {
    if (size < k) {
      if (size == items.length) {
        items = Arrays.copyOf(items, (int) Math.min(k, 2L * size));
        scores = Arrays.copyOf(scores, items.length);
        tieBreaks = Arrays.copyOf(tieBreaks, items.length);
      }
      set(size++, item, score, tieBreak);
      if (size == k) {
        makeHeap();
        lowest = scores[0];
      }
    } else if (k > 0 && isWorse(0, score, tieBreak)) {
      sink(0, item, score, tieBreak);
      lowest = scores[0];
    }
  }

  /** Gives up the items, best first. */
  public int[] take() {
    makeHeap();
    int[] best = new int[size];
    while (size > 0) {
      best[--size] = items[0];
      sink(0, items[size], scores[size], tieBreaks[size]);
    }
    return best;
  }

  private void makeHeap() {
    for (int place = size / 2 - 1; place >= 0; place--) {
      sink(place, items[place], scores[place], tieBreaks[place]);
    }
  }

  /** Puts an item at a place of the heap, or as far below it as it belongs. */
  private void sink(int from, int item, double score, long tieBreak) {
    int place = from;
    for (int child = 2 * place + 1; child < size; child = 2 * place + 1) {
      int other = Math.min(child + 1, size - 1);
      // Which child is worse cannot be predicted, so the sign of their difference picks it.
      child +=
          scores[other] == scores[child]
              ? (tieBreaks[other] > tieBreaks[child] ? 1 : 0)
              : (int) (Double.doubleToRawLongBits(scores[other] - scores[child]) >>> 63);
      if (!isWorse(child, score, tieBreak)) {
        break;
      }
      set(place, items[child], scores[child], tieBreaks[child]);
      place = child;
    }
    set(place, item, score, tieBreak);
  }

  private boolean isWorse(int place, double score, long tieBreak) {
    return scores[place] < score || (scores[place] == score && tieBreaks[place] > tieBreak);
  }

  private void set(int place, int item, double score, long tieBreak) {
    items[place] = item;
    scores[place] = score;
    tieBreaks[place] = tieBreak;
  }
}
