package tawrmac.model.events;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import tawrmac.model.SeededRandom;

/**
 * A log divided into the batches that update node memory. A batch ends at the first change of time
 * after {@code batchSize} events. So its end depends only on earlier events, and tied events never
 * straddle it. Immutable; it takes 20 bytes a batch.
 */
final class Batches {
  static final Batches NONE = new Batches(new int[0], new long[0], new long[0]);

  private static final AtomicLong STAMPS = new AtomicLong();

  private final int[] ends;
  private final long[] stamps;
  private final long[] linkHashes;

  private Batches(int[] ends, long[] stamps, long[] linkHashes) {
    this.ends = ends;
    this.stamps = stamps;
    this.linkHashes = linkHashes;
  }

  /**
   * The batches of a log whose first {@code shared} events, in whole ties, have the ends and times
   * of this one's. The first {@code identical} also have the same features and node updates.
   */
  Batches extendedTo(EventLog log, int shared, int identical, TemporalGraph.Settings settings) {
    int batchSize = settings.batchSize();
    int same = within(shared);
    int end = start(same);
    if (within(identical) == ends.length && log.size() - end < batchSize) {
      return this;
    }
    IntArrayList allEnds = new IntArrayList(ends, 0, same);
    LongArrayList hashes = new LongArrayList(linkHashes, 0, same);
    for (long hash = linkHash(same); log.size() - end >= batchSize; ) {
      int start = end;
      end = log.tieEnd(start + batchSize - 1);
      for (int event = start; event < end; event++) {
        hash = SeededRandom.mix(hash + log.tieStart(event), log.nodes().id(log.source(event)));
        hash =
            SeededRandom.mix(
                hash + settings.definitions().seedOf(log, settings.scale(), event),
                log.nodes().id(log.target(event)));
      }
      allEnds.add(end);
      hashes.add(hash);
    }
    long[] allStamps = Arrays.copyOf(stamps, allEnds.size());
    Arrays.fill(allStamps, within(identical), allStamps.length, STAMPS.incrementAndGet());
    return new Batches(allEnds.toIntArray(), allStamps, hashes.toLongArray());
  }

  /** Only the batches that lie within the first {@code events} events. */
  Batches head(int events) {
    return new Batches(Arrays.copyOf(ends, within(events)), stamps, linkHashes);
  }

  int count() {
    return ends.length;
  }

  int within(int events) {
    return Bisect.countBelow(ends, 1, ends.length, events + 1);
  }

  int start(int batch) {
    return batch == 0 ? 0 : ends[batch - 1];
  }

  long stamp(int batches) {
    return batches == 0 ? 0 : stamps[batches - 1];
  }

  long linkHash(int batches) {
    return batches == 0 ? 0 : linkHashes[batches - 1];
  }
}
