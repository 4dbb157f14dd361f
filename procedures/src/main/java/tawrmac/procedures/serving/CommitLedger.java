package tawrmac.procedures.serving;

import it.unimi.dsi.fastutil.longs.LongArrayList;

/**
 * Tells from transaction ids whether the listener has missed a commit, as it does on a cluster
 * member, and for one that was under way when it was registered. Not thread-safe.
 */
final class CommitLedger {
  /** The transactions that have been announced and have not ended, by ticket. */
  private final LongArrayList underWay = new LongArrayList();

  private long nextTicket;

  /** Every id up to here is accounted for. */
  private long settled;

  /** The ids after those and up to here are, once every ticket below {@link #awaited} has ended. */
  private long open;

  private long awaited;
  private long heardUpToOpen;
  private long heardBeyond;

  CommitLedger(long lastId) {
    settled = lastId;
    open = lastId;
  }

  long announce() {
    underWay.add(nextTicket);
    return nextTicket++;
  }

  /** The id is negative for a transaction that committed nothing. This needs no heap. */
  void end(long ticket, long id) {
    underWay.rem(ticket);
    heardUpToOpen += id > settled && id <= open ? 1 : 0;
    heardBeyond += id > open ? 1 : 0;
  }

  /** How many further commits are now known to have gone unheard. */
  long unheard(long lastId) {
    long unheard = settle();
    if (settled == open) {
      open = lastId;
      awaited = nextTicket;
      heardUpToOpen = heardBeyond;
      heardBeyond = 0;
    }
    return unheard + settle();
  }

  private long settle() {
    if (!underWay.isEmpty() && underWay.getLong(0) < awaited) {
      return 0;
    }
    long unheard = open - settled - heardUpToOpen;
    settled = open;
    heardUpToOpen = 0;
    return unheard;
  }
}
