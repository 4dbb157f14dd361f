package tawrmac.model.collaborative;

import it.unimi.dsi.fastutil.longs.Long2FloatLinkedOpenHashMap;
import java.util.List;
import java.util.stream.IntStream;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Basket;
import tawrmac.model.events.Directedness;

/**
 * What other sources chose at the same time as a basket's items, such as the other lines of the
 * orders that hold them. Here a <em>tie</em> is one source's events at one time. Only the ranker
 * for baskets reads these scores.
 */
public final class Ties extends SparseScores {
  /** The names of the columns' features. */
  public static final List<String> COLUMNS = List.of("count", "perLine", "cubed", "fast");

  /** The basket's latest items that count. */
  static final int ITEMS = 16;

  /** The latest events that are read of all those items together. */
  static final int EVENTS = 1024;

  /** A larger tie says little about any two of its targets, and is skipped. */
  static final int MOST_LINES = 256;

  /** The ages at which a tie weighs half, as shares of the training events. */
  static final float SLOW_AGE = 0.5f;

  static final float FAST_AGE = 0.03f;

  /**
   * By a tie's first position in the log, in the high half, and its source: the summed weights of
   * the items that it has.
   */
  private final Long2FloatLinkedOpenHashMap overlaps = new Long2FloatLinkedOpenHashMap();

  private final int[] lines = new int[MOST_LINES];

  Ties(Degrees degrees) {
    super(degrees);
  }

  @Override
  int columns() {
    return COLUMNS.size();
  }

  @Override
  void accumulate() {
    Adjacency own = graph.adjacency(source);
    int degree = degree(source);

    int[] items =
        IntStream.rangeClosed(1, degree)
            .takeWhile(age -> graph.log().origin(own.event(degree - age)) == Basket.ORIGIN)
            .map(age -> own.partner(degree - age))
            .distinct()
            .limit(ITEMS)
            .toArray();
    overlaps.clear();
    for (int item : items) {
      findTies(item, EVENTS / items.length);
    }
    overlaps
        .long2FloatEntrySet()
        .fastForEach(
            tie ->
                addLines(
                    (int) (tie.getLongKey() >> 32), (int) tie.getLongKey(), tie.getFloatValue()));
  }

  /** An item weighs less, the more of its events are read. */
  private void findTies(int item, int most) {
    Adjacency chosen = graph.adjacency(item);
    boolean undirected = graph.directedness() == Directedness.UNDIRECTED;
    int degree = degree(item);
    int read = Math.min(degree, most);
    float weight = 1 / (float) Math.sqrt(read);
    for (int entry = degree - read; entry < degree; entry++) {
      if (chosen.isOutgoing(entry) == undirected && chosen.partner(entry) != source) {
        overlaps.addTo(
            (long) chosen.tieStart(entry, graph.log()) << 32 | chosen.partner(entry), weight);
      }
    }
  }

  private void addLines(int tieStart, int other, float overlap) {
    Adjacency theirs = graph.adjacency(other);
    int size = 0;
    for (int entry = theirs.before(tieStart);
        theirs.isBefore(entry, now) && theirs.tieStart(entry, graph.log()) == tieStart;
        entry++) {
      if (size == MOST_LINES) {
        return;
      }
      lines[size] = theirs.partner(entry);
      size += theirs.isOutgoing(entry) ? 1 : 0;
    }
    if (size < 2) {
      return;
    }
    float slow = fade(now - tieStart, SLOW_AGE * graph.scale().events());
    float fast = fade(now - tieStart, FAST_AGE * graph.scale().events());
    float cosine = overlap / (float) Math.sqrt(size);
    scores.slots(lines, size);
    float[] sums = scores.sums();
    for (int line = 0; line < size; line++) {
      int at = 4 * lines[line];
      sums[at] += slow * overlap;
      sums[at + 1] += slow * overlap / size;
      sums[at + 2] += slow * cosine * overlap * overlap;
      sums[at + 3] += fast * fast * cosine;
    }
  }

  /** No explanation is given for a basket. */
  @Override
  public int[] evidence(int target, int limit) {
    return new int[0];
  }
}
