package tawrmac.model.events;

/**
 * Reads a node's latest links, each by its latest entry, newest first. They are known by their rank
 * until the next read. It holds no reference to the index, so a thread may keep it for reuse.
 */
public final class LatestLinks {
  /** A read looks at this many of the node's latest entries for each link that it wants. */
  public static final int SCAN = 12;

  /** The entries found, laid out as in {@link Adjacency}. */
  private final int[] found;

  private int size;

  /** A reader of up to so many links. */
  public LatestLinks(int capacity) {
    if (SCAN * capacity >= Adjacency.FAR) {
      throw new IllegalArgumentException("An entry knows its successor only if that is near");
    }
    found = new int[Adjacency.STRIDE * capacity];
  }

  /** Reads up to {@code most} links among the first {@code count} entries, and says how many. */
  public int read(Adjacency own, int count, int most) {
    size = 0;
    int first = Math.max(0, count - SCAN * most);
    scan(own, Math.max(first, own.start), count, count, most);
    // Below a tail, the entries of the links that go on in it are left out.
    int sealedCount = Math.min(count, own.start);
    int end = sealedCount;
    for (int i = own.continued.length - 1; i >= 0 && end > first; i--) {
      if ((int) own.continued[i] < count) {
        int entry = (int) (own.continued[i] >>> 32);
        scan(own.sealed, Math.max(first, entry + 1), end, sealedCount, most);
        end = entry;
      }
    }
    scan(own.sealed, first, end, sealedCount, most);
    return size;
  }

  /**
   * The same for outgoing links alone. Incoming entries are skipped, and count against no limit.
   */
  public int readOutgoing(Adjacency own, int count, int most) {
    size = 0;
    int entry = own.latest(count, true);
    for (int scanned = 0; entry >= 0 && scanned < SCAN * most && size < most; scanned++) {
      if (own.isLatestOfLink(entry, count)) {
        for (int field = 0; field < Adjacency.STRIDE; field++) {
          found[Adjacency.STRIDE * size + field] = own.field(entry, field);
        }
        size++;
      }
      entry = own.latest(entry, true);
    }
    return size;
  }

  /** Every entry is copied, and kept only if it is its link's last, which spares a branch. */
  private void scan(Adjacency part, int from, int to, int count, int most) {
    int[] entries = part.entries;
    int kept = size;
    for (int entry = to - 1; entry >= from && kept < most; entry--) {
      int at = Adjacency.STRIDE * (entry - part.start);
      int out = Adjacency.STRIDE * kept;
      int distances = entries[at + Adjacency.DISTANCES];
      found[out] = entries[at];
      found[out + Adjacency.PARTNER] = entries[at + Adjacency.PARTNER];
      found[out + Adjacency.STRENGTH] = entries[at + Adjacency.STRENGTH];
      found[out + Adjacency.DISTANCES] = distances;
      kept += (count - 1 - entry - (distances & Adjacency.FAR)) >>> 31;
    }
    size = kept;
  }

  public int size() {
    return size;
  }

  public int event(int rank) {
    return found[Adjacency.STRIDE * rank];
  }

  public int tieStart(int rank, EventLog log) {
    return Adjacency.tieStart(
        event(rank), found[Adjacency.STRIDE * rank + Adjacency.DISTANCES], log);
  }

  public int partner(int rank) {
    return found[Adjacency.STRIDE * rank + Adjacency.PARTNER] >> 2;
  }

  public boolean isOutgoing(int rank) {
    return (found[Adjacency.STRIDE * rank + Adjacency.PARTNER] & Adjacency.OUTGOING) != 0;
  }

  /** See {@link Adjacency#strength}. */
  public float strength(int rank) {
    return Float.intBitsToFloat(found[Adjacency.STRIDE * rank + Adjacency.STRENGTH]);
  }
}
