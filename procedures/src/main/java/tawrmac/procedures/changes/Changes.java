package tawrmac.procedures.changes;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;

/** What some transactions did to one event source. Applying them twice does no harm. */
public final class Changes {
  /** Past this many ids, reading everything again is no slower and takes less memory meanwhile. */
  private static final int MAX_IDS = 1_000_000;

  /** Relationships that came, went or changed. */
  public final LongOpenHashSet relationships = new LongOpenHashSet(2);

  /** Their ends, if those are wanted. */
  public final LongOpenHashSet ends = new LongOpenHashSet(2);

  /** Nodes whose features changed. */
  public final LongOpenHashSet refeatured = new LongOpenHashSet(2);

  /** Nodes that gained or lost a label, if only by coming or going. */
  public final LongOpenHashSet relabelled = new LongOpenHashSet(2);

  /** Nodes that stay, and whose events may have come, gone or changed. */
  public final LongOpenHashSet regrouped = new LongOpenHashSet(2);

  private boolean queried;
  private boolean missed;

  /** Anything may have changed. */
  public static Changes missed() {
    Changes changes = new Changes();
    changes.miss();
    return changes;
  }

  /** Notes that anything may have changed. This needs no heap. */
  public void miss() {
    missed = true;
  }

  /** Whether these cannot be applied one by one, so that events must be read again. */
  public boolean needRead() {
    return missed || queried;
  }

  public boolean isMissed() {
    return missed;
  }

  /** Whether a query may now give other rows. */
  public boolean touchQuery() {
    return queried;
  }

  public boolean isEmpty() {
    return !missed && !queried && size() == 0;
  }

  public void add(Changes later) {
    queried |= later.queried;
    missed |= later.missed || size() + later.size() > MAX_IDS;
    if (!missed) {
      relationships.addAll(later.relationships);
      ends.addAll(later.ends);
      refeatured.addAll(later.refeatured);
      relabelled.addAll(later.relabelled);
      regrouped.addAll(later.regrouped);
    }
  }

  /** Notes changes to what a query reads, which cannot be followed one by one. */
  public void addToQuery(Changes others) {
    queried |= !others.isEmpty();
  }

  void relationship(long id, long start, long end, Interest interest) {
    relationships.add(id);
    if (interest.ends()) {
      ends.add(start);
      ends.add(end);
    }
  }

  void label(long node, boolean stays) {
    relabelled.add(node);
    if (stays) {
      regrouped.add(node);
    }
  }

  void nodeProperty(long node, String name, boolean stays, Interest interest) {
    if (interest.features().test(name)) {
      refeatured.add(node);
    }
    if (stays && interest.decidingProperties().test(name)) {
      regrouped.add(node);
    }
  }

  private long size() {
    return (long) relationships.size()
        + ends.size()
        + refeatured.size()
        + relabelled.size()
        + regrouped.size();
  }
}
