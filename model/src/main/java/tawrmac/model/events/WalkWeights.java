package tawrmac.model.events;

/**
 * Draws a node's events for a walk, each in proportion to {@code exp(timeDecay * time / span)}. A
 * plain sum of those would overflow, so a node keeps the logarithm of their running sum. It keeps
 * that only at the end of each block of entries, and a draw adds up the rest of one block.
 */
public final class WalkWeights {
  static final int BLOCK = 8;

  private final EventLog log;
  private final double rate;

  WalkWeights(EventLog log, TemporalGraph.Settings settings) {
    this.log = log;
    rate = settings.timeDecay() / settings.scale().span();
  }

  /** Draws one of the first {@code count} entries, given a uniform number in [0, 1). */
  public int draw(Adjacency own, int count, double uniform) {
    int last = (count - 1) / BLOCK;
    double level = logSum(own, last, count) + Math.log(1 - uniform);
    int block = Bisect.first(0, last, earlier -> kept(own, earlier) >= level);
    int end = Math.min(count, (block + 1) * BLOCK) - 1;
    double share = Math.exp(kept(own, block - 1) - level);
    double term = 0;
    for (int entry = block * BLOCK; entry < end; entry++) {
      if (entry == block * BLOCK || own.event(entry - 1) < own.tieStart(entry, log)) {
        term = Math.exp(logWeight(own, entry) - level);
      }
      share += term;
      if (share >= 1) {
        return entry;
      }
    }
    return end;
  }

  /**
   * Fills in a node's sums. Those of its first {@code same} entries are taken from an older one.
   */
  void sum(Adjacency own, Adjacency old, int same) {
    int first = own.start / BLOCK;
    if (own.size / BLOCK > first) {
      own.walkSums = new double[own.size / BLOCK - first];
    }
    for (int block = first; block < own.size / BLOCK; block++) {
      own.walkSums[block - first] =
          block < same / BLOCK ? kept(old, block) : logSum(own, block, (block + 1) * BLOCK);
    }
  }

  /** The sum over the first {@code count} entries, of which the last lies in the given block. */
  private double logSum(Adjacency own, int block, int count) {
    double latest = logWeight(own, count - 1);
    double sum = 1 + Math.exp(kept(own, block - 1) - latest);
    double term = 1;
    for (int entry = count - 2; entry >= block * BLOCK; entry--) {
      if (own.event(entry) < own.tieStart(entry + 1, log)) {
        term = Math.exp(logWeight(own, entry) - latest);
      }
      sum += term;
    }
    return latest + Math.log(sum);
  }

  private static double kept(Adjacency own, int block) {
    int first = own.start / BLOCK;
    return block < 0
        ? Double.NEGATIVE_INFINITY
        : block < first ? own.sealed.walkSums[block] : own.walkSums[block - first];
  }

  private double logWeight(Adjacency own, int entry) {
    return rate * log.offset(own.event(entry));
  }
}
