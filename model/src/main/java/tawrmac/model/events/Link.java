package tawrmac.model.events;

/** A node's entries with one partner in one direction before some cutoff: one or more. */
public final class Link {
  private final Adjacency own;
  private final int sealedFrom;
  private final int sealedSize;
  private final int from;
  private final int size;

  /** Each range has its start in the high half and its length in the low half. */
  Link(Adjacency own, long sealedRange, long range) {
    this.own = own;
    sealedFrom = (int) (sealedRange >>> 32);
    sealedSize = (int) sealedRange;
    from = (int) (range >>> 32);
    size = sealedSize + (int) range;
  }

  public int size() {
    return size;
  }

  /** The entry of one of the link's events, counting from the oldest. */
  public int entry(int number) {
    return number < sealedSize
        ? own.sealed.byPartner[sealedFrom + number]
        : own.byPartner[from + number - sealedSize];
  }

  /** The entry of the k-th latest event, or -1 if there are fewer. */
  public int latest(int k) {
    return k > size ? -1 : entry(size - k);
  }

  /** How many of the link's entries come before one of the node's. */
  public int before(int nodesEntry) {
    return Bisect.first(0, size, number -> entry(number) >= nodesEntry);
  }
}
