package tawrmac.model.collaborative;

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

  /** The histories to read for one target, and the target's place in each. */
  private final int[] others = new int[MOST_PER_TARGET];

  private final int[] places = new int[MOST_PER_TARGET];
  private final int[] ends = new int[MOST_PER_TARGET];

  /** The targets in their windows, which become slots, and what each adds to the counts. */
  private final int[] nearby = new int[2 * WINDOW * MOST_PER_TARGET];

  private final int[] steps = new int[nearby.length];

  /** By slot, both counts around that target. All others are 0. */
  private int[] counts = new int[0];

  Transitions(Degrees degrees) {
    super(degrees);
  }

  @Override
  int columns() {
    return COLUMNS.size();
  }

  @Override
  void accumulate() {
    forEachLatestTarget((weights, target) -> addCounts(weights));
  }

  private void addCounts(float[] weights) {
    float[] sums = scores.sums();
    for (int i = 0; i < countedSize; i++) {
      int at = DECAYS.length * counted[i];
      float plain = VectorMath.log1p(counts[counted[i]] & 0xffff);
      float near = VectorMath.log1p(counts[counted[i]] >>> 16);
      sums[at] += weights[0] * plain;
      sums[at + 1] += weights[1] * plain;
      sums[at + 2] += weights[2] * plain;
      sums[at + PLAIN_COLUMNS] += weights[PLAIN_COLUMNS] * near;
      sums[at + PLAIN_COLUMNS + 1] += weights[PLAIN_COLUMNS + 1] * near;
    }
  }

  /**
   * The visitor hears of each target and its weights while the {@link #counts} are that target's.
   */
  private void forEachLatestTarget(ObjIntConsumer<float[]> visitor) {
    int[] ranks =
        IntStream.range(
                0,
                graph
                    .definitions()
                    .readTargets(links, graph.adjacency(source), degree(source), LATEST))
            .filter(rank -> links.isOutgoing(rank) && links.partner(rank) != source)
            .limit(LATEST)
            .toArray();
    EventLog log = graph.log();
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
    Adjacency chosen = graph.adjacency(target);
    boolean out = graph.directedness() == Directedness.UNDIRECTED;
    int end = chosen.linksAmong(degree(target), out);
    int histories = 0;
    for (int link = Math.max(0, end - most); link < end; link++) {
      others[histories] = chosen.partner(chosen.firstContact(link, out));
      places[histories] = chosen.placeAtPartner(link);
      histories += others[histories] == source ? 0 : 1;
    }
    count(readWindows(histories));
    return Math.min(end, most);
  }

  /**
   * Gathers the targets on either side of the place in each history, and says how many there are.
   * Each history lies elsewhere in memory, and short loops let the processor fetch several at once.
   */
  private int readWindows(int histories) {
    for (int i = 0; i < histories; i++) {
      ends[i] = Math.min(places[i] + WINDOW + 1, graph.adjacency(others[i]).targetCount());
    }
    int size = 0;
    for (int i = 0; i < histories; i++) {
      Adjacency history = graph.adjacency(others[i]);
      int at = places[i];
      int from = Math.max(0, at - WINDOW);
      int to = graph.endsBefore(others[i], now) ? ends[i] : history.targetsBefore(now, ends[i]);
      history.copyTargets(from, at, nearby, size);
      System.arraycopy(STEPS, WINDOW + from - at, steps, size, at - from);
      size += at - from;
      history.copyTargets(at + 1, to, nearby, size);
      System.arraycopy(STEPS, WINDOW + 1, steps, size, to - at - 1);
      size += to - at - 1;
    }
    return size;
  }

  /** Replaces the counts by those of the targets that have been gathered. */
  private void count(int gathered) {
    for (; countedSize > 0; countedSize--) {
      counts[counted[countedSize - 1]] = 0;
    }
    scores.slots(nearby, gathered);
    counts = counts.length < scores.size() ? new int[2 * scores.size()] : counts;
    int size = 0;
    for (int i = 0; i < gathered; i++) {
      int count = counts[nearby[i]];
      // The slot is written in any case, and stays only if it is new, which spares a branch.
      counted[size] = nearby[i];
      size += (count - 1) >>> 31;
      counts[nearby[i]] = count + steps[i];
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
