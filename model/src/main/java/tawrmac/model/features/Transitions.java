package tawrmac.model.features;

import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import tawrmac.model.TopK;
import tawrmac.model.VectorMath;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.LatestLinks;

/**
 * What others chose just after, or just before, each of the source's latest targets. Only first
 * contacts count, so a history is the order in which a source discovered its targets. In the
 * histories that are counted, the log's order stands in where first contacts share a time.
 *
 * <p>The logarithm of a count is taken for each of the source's targets before they are summed, so
 * many weak signs beat one strong one.
 */
public final class Transitions extends SparseScores {
  /** The names of the columns' features. */
  public static final List<String> COLUMNS =
      List.of(
          "transitions.fast",
          "transitions.medium",
          "transitions.slow",
          "transitions.next",
          "transitions.nextSlow");

  /** The source's latest targets that count. */
  static final int LATEST = 50;

  /** Most histories of other sources that are read for one target. */
  static final int MOST_PER_TARGET = 256;

  /** First contacts on either side that count. */
  static final int WINDOW = 12;

  /** By column, what is left of a target's weight for each later one. */
  static final float[] DECAYS = {0.5f, 0.85f, 0.98f, 0.4f, 0.85f};

  /** The first columns sum plain counts, and the rest counts that fall with the distance. */
  static final int PLAIN_COLUMNS = 3;

  /**
   * What a first contact adds to the second kind of count, by distance, from {@code -WINDOW} on.
   */
  static final int[] NEARNESS = {
    0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 2, 0, 6, 3, 2, 1, 1, 1, 0, 0, 0, 0, 0, 0
  };

  /** Beyond this many later targets, a target's weight falls no further. */
  private static final int OLDEST = 40;

  /** By the number of later targets, a target's weight in each column. */
  private static final float[][] WEIGHTS = new float[OLDEST + 1][DECAYS.length];

  /** By distance, what a first contact adds to both counts: the plain one is in the low 16 bits. */
  private static final int[] STEPS = new int[NEARNESS.length];

  static {
    Arrays.setAll(STEPS, place -> NEARNESS[place] << 16 | (place > WINDOW ? 2 : 1));
    for (int later = 0; later <= OLDEST; later++) {
      for (int column = 0; column < DECAYS.length; column++) {
        WEIGHTS[later][column] = (float) Math.pow(DECAYS[column], later);
      }
    }
  }

  private final LatestLinks links = new LatestLinks(2 * LATEST);

  /** The slots that have been counted around one target, in the order of meeting. */
  private final int[] counted = new int[2 * WINDOW * MOST_PER_TARGET + 1];

  private int countedSize;

  /** By slot, both counts around that target. All others are 0. */
  private int[] counts = new int[0];

  @Override
  int columns() {
    return COLUMNS.size();
  }

  @Override
  void accumulate() {
    forEachLatestTarget((weights, target) -> addCounts(weights));
  }

  private void addCounts(float[] weights) {
    for (int i = 0; i < countedSize; i++) {
      int slot = counted[i];
      float plain = VectorMath.log1p(counts[slot] & 0xffff);
      float near = VectorMath.log1p(counts[slot] >>> 16);
      for (int column = 0; column < PLAIN_COLUMNS; column++) {
        scores.add(slot, column, weights[column] * plain);
      }
      scores.add(slot, PLAIN_COLUMNS, weights[PLAIN_COLUMNS] * near);
      scores.add(slot, PLAIN_COLUMNS + 1, weights[PLAIN_COLUMNS + 1] * near);
    }
  }

  /**
   * The visitor hears of each target and its weights while the {@link #counts} are that target's.
   */
  private void forEachLatestTarget(ObjIntConsumer<float[]> visitor) {
    int[] ranks =
        IntStream.range(
                0, links.read(timeline.adjacency(source), timeline.degree(source, now), 2 * LATEST))
            .filter(rank -> links.isOutgoing(rank) && links.partner(rank) != source)
            .limit(LATEST)
            .toArray();
    EventLog log = timeline.log();
    for (int place = 0, later = 0, read = 0; place < ranks.length; place++) {
      // Targets that share a time have no order, and so share a weight.
      later =
          links.tieStart(ranks[place], log) == links.tieStart(ranks[later], log) ? later : place;
      int target = links.partner(ranks[place]);
      read +=
          countAround(
              target,
              Math.min(MOST_PER_TARGET, (budget() / WINDOW - read) / (ranks.length - place)));
      visitor.accept(WEIGHTS[Math.min(later, OLDEST)], target);
    }
  }

  /** Counts in the histories of the target's latest new sources, and says how many it read. */
  private int countAround(int target, int most) {
    for (; countedSize > 0; countedSize--) {
      counts[counted[countedSize - 1]] = 0;
    }
    if (counts.length < scores.size() + counted.length) {
      counts = new int[2 * scores.size() + counted.length];
    }
    Adjacency chosen = timeline.adjacency(target);
    boolean out = timeline.directedness() == Directedness.UNDIRECTED;
    int end = chosen.linksAmong(timeline.degree(target, now), out);
    for (int link = Math.max(0, end - most); link < end; link++) {
      int other = chosen.partner(chosen.firstContact(link, out));
      if (other != source) {
        countInHistory(other, chosen.placeAtPartner(link));
      }
    }
    return Math.min(end, most);
  }

  /** Counts a source's targets on either side of one of them. */
  private void countInHistory(int other, int at) {
    Adjacency history = timeline.adjacency(other);
    int end =
        timeline.endsBefore(other, now)
            ? Math.min(at + WINDOW + 1, history.targetCount())
            : history.targetsBefore(now, at + WINDOW + 1);
    int size = countedSize;
    for (int place = Math.max(0, at - WINDOW); place < end; place++) {
      if (place != at) {
        int slot = scores.slot(history.target(place));
        int count = counts[slot];
        // The slot is written in any case, and stays only if it is new, which spares a branch.
        counted[size] = slot;
        size += (count - 1) >>> 31;
        counts[slot] = count + STEPS[place - at + WINDOW];
      }
    }
    countedSize = size;
  }

  /** The source's targets that the target most often comes with. */
  @Override
  public int[] evidence(int target, int limit) {
    TopK best = new TopK(limit);
    int slot = slotOf(target);
    forEachLatestTarget(
        (weights, earlier) -> {
          if (slot >= 0 && counts[slot] > 0) {
            best.offer(earlier, weights[1] * VectorMath.log1p(counts[slot] & 0xffff));
          }
        });
    return best.take();
  }
}
