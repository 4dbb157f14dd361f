package tawrmac.model.events;

import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.BitSet;

/**
 * Up to {@link #SIZE} consecutive events of a log, column by column. Immutable, so logs share their
 * pages. An event takes the bits that its columns need within its page: mostly 8 to 16 bytes in
 * all, and at most 32.
 */
final class EventPage {
  static final int BITS = 10;
  static final int SIZE = 1 << BITS;
  static final int MASK = SIZE - 1;

  final PackedLongs sources;
  final PackedLongs targets;

  /** The two parts of an event's {@link Moment}. */
  final PackedLongs wholes;

  final PackedLongs nanos;

  /** What the caller said that an event came from. */
  final PackedLongs origins;

  /** How many earlier events of the log have the same time. */
  final PackedLongs intoTie;

  /** Packs the first rows of six columns, which come in the order of the fields above. */
  EventPage(long[][] columns, int rows) {
    sources = new PackedLongs(columns[0], rows);
    targets = new PackedLongs(columns[1], rows);
    wholes = new PackedLongs(columns[2], rows);
    nanos = new PackedLongs(columns[3], rows);
    origins = new PackedLongs(columns[4], rows);
    intoTie = new PackedLongs(columns[5], rows);
  }

  /**
   * Marks the positions below {@code size} whose events came from some origins, which are given
   * both sorted and as a set. This page's first event has the position {@code first}.
   */
  void findOrigins(long[] sorted, LongSet wanted, int first, int size, BitSet found) {
    int next = Bisect.first(0, sorted.length, i -> sorted[i] >= origins.least);
    // Most pages have no origin in their range, and so are not read.
    if (next == sorted.length || sorted[next] > origins.most) {
      return;
    }
    for (int event = first; event < Math.min(size, first + SIZE); event++) {
      long candidate = origins.get(event - first);
      if (candidate >= sorted[next]
          && candidate <= sorted[sorted.length - 1]
          && wanted.contains(candidate)) {
        found.set(event);
      }
    }
  }

  int bytes() {
    return sources.bytes()
        + targets.bytes()
        + wholes.bytes()
        + nanos.bytes()
        + origins.bytes()
        + intoTie.bytes();
  }
}
