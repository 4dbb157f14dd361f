package tawrmac.model.events;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.doubles.DoubleArrays;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongArrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One node's events in time order. Each is an <em>entry</em>, known by its number, and a self-loop
 * is one outgoing entry. A <em>link</em> is all entries with one partner in one direction. Every
 * lookup takes at most a binary search, so a hub costs about what any node costs.
 *
 * <p>An instance never changes once {@link AdjacencyBuilder} has filled it. It is either
 * <em>sealed</em>, and holds all of its entries, or it is a <em>tail</em>: it takes its first
 * {@link #start} entries from a sealed instance, and holds only the rest. So an event that is added
 * to a hub copies a short tail, and older versions of the index stay valid.
 *
 * <p>An entry takes 21 bytes: 16 in {@link #entries}, 4 in {@link #byPartner}, and about 1 for its
 * direction and its walk weight. An entry in which the node was chosen takes 4 more, and a link 8.
 */
public final class Adjacency {
  /** The ints of one entry. The first is its event's position in the log. */
  static final int STRIDE = 4;

  /** The partner, shifted left past the flags {@link #OUTGOING} and {@link #FIRST_CONTACT}. */
  static final int PARTNER = 1;

  /** The bits of the float that {@link #strength} gives. */
  static final int STRENGTH = 2;

  /**
   * Two numbers of 16 bits, each {@link #FAR} if it is that large. The high one says how far the
   * event lies behind the start of its tie. The low one says how many entries later the link has
   * its next, and is also {@link #FAR} if this instance holds none.
   */
  static final int DISTANCES = 3;

  static final int FAR = 0xffff;
  static final int FIRST_CONTACT = 1;
  static final int OUTGOING = 2;

  /** An event's weight is a whole number of these parts. */
  static final int WHOLE_WEIGHT = 1024;

  static final Adjacency EMPTY = new Adjacency(null, 0, 0, false);

  /** Where the entries before {@link #start} are. A sealed instance names itself. */
  final Adjacency sealed;

  final int start;
  final int size;

  /** On an undirected graph every entry is outgoing, and in each the node was chosen. */
  final boolean undirected;

  final int[] entries;

  /** The numbers of the entries held here, sorted by partner, then direction, then time. */
  int[] byPartner = IntArrays.EMPTY_ARRAY;

  /**
   * A long for each 32 entries held here: a bit for each that is outgoing, and above those the
   * count of all outgoing entries before them.
   */
  long[] outgoing = {0};

  /** The links that begin among the sealed entries, by direction. */
  int sealedTargets;

  int sealedSources;

  /** For the outgoing links that begin here, oldest first, their first entries and partners. */
  int[] firstSent = IntArrays.EMPTY_ARRAY;

  int[] targets = IntArrays.EMPTY_ARRAY;

  /** The first entries of the incoming links that begin here. */
  int[] firstReceived = IntArrays.EMPTY_ARRAY;

  /** For the links that begin here and in which the node was chosen, {@link #placeAtPartner}. */
  int[] places = IntArrays.EMPTY_ARRAY;

  /**
   * The running sum of the event weights, before and after each entry held here in which the node
   * was chosen. It may wrap around, as only differences are read.
   */
  int[] weightSums = {0};

  /** See {@link WalkWeights}. It begins with the block that holds the entry {@link #start}. */
  double[] walkSums = DoubleArrays.EMPTY_ARRAY;

  /**
   * For each link that has both sealed entries and later ones, its last sealed entry in the high
   * half and its next in the low half, in ascending order.
   */
  long[] continued = LongArrays.EMPTY_ARRAY;

  Adjacency(@Nullable Adjacency earlier, int start, int size, boolean undirected) {
    this.start = start;
    this.size = size;
    this.undirected = undirected;
    sealed = earlier == null || start == 0 ? this : earlier;
    entries = new int[Math.multiplyExact(STRIDE, size - start)];
  }

  int field(int entry, int offset) {
    return entry < start
        ? sealed.entries[STRIDE * entry + offset]
        : entries[STRIDE * (entry - start) + offset];
  }

  /** How many entries belong to the log's first {@code limit} events. */
  public int before(int limit) {
    if (size == 0 || event(size - 1) < limit) {
      return size;
    }
    return size > start && entries[0] < limit
        ? start + Bisect.countBelow(entries, STRIDE, size - start, limit)
        : Bisect.countBelow(sealed.entries, STRIDE, start, limit);
  }

  /** Whether there is such an entry among the log's first {@code limit} events. */
  public boolean isBefore(int entry, int limit) {
    return entry < size && event(entry) < limit;
  }

  public int event(int entry) {
    return field(entry, 0);
  }

  /** What {@link EventLog#tieStart} gives for the entry's event, mostly without reading the log. */
  public int tieStart(int entry, EventLog log) {
    return tieStart(event(entry), field(entry, DISTANCES), log);
  }

  static int tieStart(int event, int distances, EventLog log) {
    return distances >>> 16 == FAR ? log.tieStart(event) : event - (distances >>> 16);
  }

  public int partner(int entry) {
    return field(entry, PARTNER) >> 2;
  }

  public boolean isOutgoing(int entry) {
    return (field(entry, PARTNER) & OUTGOING) != 0;
  }

  /** Whether this is the first entry of its link. */
  public boolean isFirstContact(int entry) {
    return (field(entry, PARTNER) & FIRST_CONTACT) != 0;
  }

  /** Whether this is the last entry of its link among the first {@code count}. */
  public boolean isLatestOfLink(int entry, int count) {
    int distance = field(entry, DISTANCES) & FAR;
    if (count - entry <= FAR && (entry >= start || count <= start)) {
      return distance >= count - entry;
    }
    return requireNonNull(link(partner(entry), isOutgoing(entry), count)).latest(1) == entry;
  }

  /** The square root of the entry's link's decayed count, as of that entry. */
  public float strength(int entry) {
    return Float.intBitsToFloat(field(entry, STRENGTH));
  }

  /**
   * About how many sources chose this node within a range of entries. Each event weighs one,
   * divided by how many events its source had sent lately, so one source's burst counts once.
   */
  public float weightedCount(int from, int to) {
    return Integer.toUnsignedLong(weightBefore(to) - weightBefore(from)) / (float) WHOLE_WEIGHT;
  }

  int weightBefore(int count) {
    return count < start
        ? sealed.weightBefore(count)
        : weightSums[
            undirected
                ? count - start
                : count - start - outgoingAmong(count) + (int) (outgoing[0] >>> 32)];
  }

  /** How many distinct partners the first {@code count} entries have in a direction. */
  public int linksAmong(int count, boolean out) {
    if (count < start) {
      return sealed.linksAmong(count, out);
    }
    int[] firsts = out ? firstSent : firstReceived;
    return (out ? sealedTargets : sealedSources)
        + (count == size ? firsts.length : Bisect.countBelow(firsts, 1, firsts.length, count));
  }

  /** The same in both directions together. */
  public int linksAmong(int count) {
    return linksAmong(count, true) + linksAmong(count, false);
  }

  /** The entry that began a link, counting the direction's links from the oldest. */
  public int firstContact(int link, boolean out) {
    int own = link - (out ? sealedTargets : sealedSources);
    return own < 0 ? sealed.firstContact(link, out) : (out ? firstSent : firstReceived)[own];
  }

  /** Copies a range of the node's targets, which are in the order in which it first chose them. */
  public void copyTargets(int from, int to, int[] out, int at) {
    int middle = Math.max(from, Math.min(to, sealedTargets));
    if (from < middle) {
      System.arraycopy(sealed.targets, from, out, at, middle - from);
    }
    if (middle < to) {
      System.arraycopy(targets, middle - sealedTargets, out, at + middle - from, to - middle);
    }
  }

  /** How many targets it has in the whole log. */
  public int targetCount() {
    return sealedTargets + targets.length;
  }

  /**
   * Of the first {@code most} targets, how many it had met within the first {@code limit} events.
   */
  public int targetsBefore(int limit, int most) {
    int count = Math.min(most, targetCount());
    while (count > 0 && event(firstContact(count - 1, true)) >= limit) {
      count--;
    }
    return count;
  }

  /**
   * For a link in which this node was chosen, which of its partner's targets it is. Those are the
   * incoming links or, on an undirected graph, all.
   */
  public int placeAtPartner(int link) {
    int own = link - (undirected ? sealedTargets : sealedSources);
    return own < 0 ? sealed.places[link] : places[own];
  }

  /** How many of the first {@code count} entries are outgoing. */
  public int outgoingAmong(int count) {
    if (count < start) {
      return sealed.outgoingAmong(count);
    }
    long block = outgoing[(count - start) >>> 5];
    return (int) (block >>> 32) + Integer.bitCount((int) block & ((1 << (count - start)) - 1));
  }

  /** The latest of the first {@code count} entries in a direction, or -1. */
  public int latest(int count, boolean out) {
    if (count > 0 && isOutgoing(count - 1) == out) {
      return count - 1;
    }
    IntUnaryOperator among = end -> out ? outgoingAmong(end) : end - outgoingAmong(end);
    int total = among.applyAsInt(count);
    return Bisect.first(0, count, end -> among.applyAsInt(end) >= total) - 1;
  }

  /** Up to {@code most} of the first {@code count} entries in a direction, the latest first. */
  public int[] latestEntries(int count, boolean out, int most) {
    int[] found =
        new int[Math.min(most, out ? outgoingAmong(count) : count - outgoingAmong(count))];
    for (int i = 0; i < found.length; i++) {
      found[i] = latest(i == 0 ? count : found[i - 1], out);
    }
    return found;
  }

  /** The distinct partners of the outgoing entries among a range of the log's events. */
  public IntLinkedOpenHashSet targetsBetween(int from, int to) {
    IntLinkedOpenHashSet found = new IntLinkedOpenHashSet();
    IntStream.range(before(from), before(to))
        .filter(this::isOutgoing)
        .forEach(entry -> found.add(partner(entry)));
    return found;
  }

  /** The link's entries among the first {@code count}, or null if there are none. */
  public @Nullable Link link(int partner, boolean out, int count) {
    if (out ? outgoingAmong(count) == 0 : outgoingAmong(count) == count) {
      return null;
    }
    int key = partner << 1 | (out ? 1 : 0);
    long early = start == 0 ? 0 : sealed.rangeOf(key, Math.min(count, start));
    long late = rangeOf(key, count);
    return early == 0 && late == 0 ? null : new Link(this, early, late);
  }

  /** Where in {@link #byPartner} a link begins, in the high half, and its length; 0 for none. */
  private long rangeOf(int key, int count) {
    int end = placeOf(key, count);
    if (end == 0 || field(byPartner[end - 1], PARTNER) >> 1 != key) {
      return 0;
    }
    int from = isFirstContact(byPartner[end - 1]) ? end - 1 : placeOf(key, 0);
    return (long) from << 32 | (end - from);
  }

  /** How many places of {@link #byPartner} come before this entry of a link would. */
  private int placeOf(int key, int entry) {
    long wanted = (long) key << 32 | entry;
    int low = 0;
    // The search has no branch that depends on the data, which the processor could not predict.
    for (int left = byPartner.length; left > 0; left >>>= 1) {
      int other = byPartner[low + (left >>> 1)];
      long found = (long) (entries[STRIDE * (other - start) + PARTNER] >> 1) << 32 | other;
      low += (left - (left >>> 1)) & (int) ((found - wanted) >> 63);
    }
    return low;
  }

  /** The latest event with a partner in a direction among the log's first {@code limit}, or -1. */
  public int latestWith(int partner, boolean out, int limit) {
    Link link = link(partner, out, before(limit));
    return link == null ? -1 : event(link.latest(1));
  }

  /**
   * The latest event with a partner in either direction among the log's first {@code limit}, or -1.
   */
  public int latestWith(int partner, int limit) {
    return Math.max(latestWith(partner, true, limit), latestWith(partner, false, limit));
  }
}
