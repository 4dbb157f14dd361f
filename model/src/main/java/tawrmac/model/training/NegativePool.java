package tawrmac.model.training;

import tawrmac.model.SeededRandom;
import tawrmac.model.evaluation.SamplingPools;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;

/** The random targets and idle pairs that training on a graph from {@code start} draws from. */
record NegativePool(TemporalGraph graph, SamplingPools pools, int start) {
  /** The share of mixed negatives that are pairs seen before. */
  static final double IDLE_SHARE = 0.5;

  /**
   * Negatives include targets that first appear up to this share of the training events later. With
   * none, the model would learn that a node without history is always the true target.
   */
  private static final double LOOK_AHEAD = 0.1;

  NegativePool(TemporalGraph graph, int start) {
    this(graph, new SamplingPools(graph), start);
  }

  /** How many targets there are to draw from, if the positives lie before {@code end}. */
  int targetsFor(int end) {
    return pools.targetsWithin((int) Math.min(graph.log().size(), end + lookAhead()));
  }

  int target(int number) {
    return pools.target(number);
  }

  /**
   * The first event of a pair seen before an event's time that has no event at that time, or -1.
   * Half of the draws take one of the newest pairs, which are the hardest to tell from active ones.
   */
  int idlePair(int now, SeededRandom random) {
    EventLog log = graph.log();
    int before = log.tieStart(now);
    int to = pools.pairsWithin(before);
    int from = random.nextInt(2) == 0 ? 0 : pools.pairsWithin((int) (before - lookAhead()));
    for (int attempt = 0; attempt < 4 && from < to; attempt++) {
      int event = pools.pairEvent(from + random.nextInt(to - from));
      if (graph.adjacency(log.source(event)).latestWith(log.target(event), true, log.tieEnd(now))
          < before) {
        return event;
      }
    }
    return -1;
  }

  private double lookAhead() {
    return LOOK_AHEAD * (graph.log().size() - start);
  }
}
