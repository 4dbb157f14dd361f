package tawrmac.model.events;

/**
 * Numbers that each take only as many bits as the range of all of them needs. For example, 1,000
 * times within one day, in seconds, take 17 bits each, and 1,000 zeros take none. Immutable.
 */
final class PackedLongs {
  final long least;
  final long most;
  private final int bits;
  private final long mask;
  private final long[] words;

  /** Packs the first {@code count} values, of which there must be at least one. */
  PackedLongs(long[] values, int count) {
    long low = values[0];
    long high = low;
    for (int i = 1; i < count; i++) {
      low = Math.min(low, values[i]);
      high = Math.max(high, values[i]);
    }
    least = low;
    most = high;
    bits = Long.SIZE - Long.numberOfLeadingZeros(high - low);
    mask = bits == Long.SIZE ? -1 : (1L << bits) - 1;
    words = new long[count * bits / Long.SIZE + 2];
    for (int i = 0, bit = 0; bits > 0 && i < count; i++, bit += bits) {
      words[bit >>> 6] |= (values[i] - low) << bit;
      words[(bit >>> 6) + 1] = (values[i] - low) >>> 1 >>> ~bit;
    }
  }

  /** A value may span two words. The second is shifted in two steps, as Java has no shift by 64. */
  long get(int index) {
    if (bits == 0) {
      return least;
    }
    int bit = index * bits;
    return least + ((words[bit >>> 6] >>> bit | words[(bit >>> 6) + 1] << 1 << ~bit) & mask);
  }

  /** The heap that this takes, with its object headers. */
  int bytes() {
    return 64 + Long.BYTES * words.length;
  }
}
