package tawrmac.model.evaluation;

import java.util.Map;
import java.util.stream.IntStream;
import tawrmac.model.SeededRandom;
import tawrmac.model.WithoutReplacement;
import tawrmac.model.baselines.PaperBaselines;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.metrics.Metrics;
import tawrmac.model.metrics.RankMetrics;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.sampling.Scorer;

/**
 * The protocol on one set of events: in time order, in batches of 200, one negative per event at
 * that event's time.
 *
 * @param events the events to ask about, in order; not empty
 * @param start where the period begins; inductive negatives are pairs first seen from here on
 * @param targetEnd random negatives are the targets of the events before this
 */
public record Evaluation(
    TemporalGraph graph, SamplingPools pools, int[] events, int start, int targetEnd, long seed) {

  /** Where negatives come from. */
  public enum NegativeSampling {
    /** The event's source with any target. */
    RANDOM,
    /** Pairs seen up to the batch's first time and absent during the batch. */
    HISTORICAL,
    /** Historical pairs that were first seen in this period. */
    INDUCTIVE
  }

  /** See {@link #sample}. */
  public record SampledPairs(Pairs pairs, double fillerShare) {}

  /** The events as pairs, each followed by its negative. */
  public Pairs labelledPairs(NegativeSampling kind) {
    return sample(kind).pairs();
  }

  /** The same, with the share of negatives that are random for want of the kind asked for. */
  public SampledPairs sample(NegativeSampling kind) {
    int fillers = 0;
    EventLog log = graph.log();
    SeededRandom random = new SeededRandom(SeededRandom.mix(seed, kind.name()));
    int targets = pools.targetsWithin(targetEnd);
    Pairs pairs = new Pairs();
    for (int from = 0; from < events.length; from += Metrics.BATCH) {
      int to = Math.min(events.length, from + Metrics.BATCH);
      int spanStart = log.tieStart(events[from]);
      int spanEnd = log.tieEnd(events[to - 1]);
      WithoutReplacement past =
          new WithoutReplacement(
              kind == NegativeSampling.INDUCTIVE ? pools.pairsWithin(start) : 0,
              kind == NegativeSampling.RANDOM ? 0 : pools.pairsWithin(spanStart),
              random);
      for (int i = from; i < to; i++) {
        int event = events[i];
        Cutoff cutoff = log.cutoffAt(event);
        pairs.add(log.source(event), log.target(event), cutoff);
        int idle = idlePair(past, spanStart, spanEnd);
        if (idle >= 0) {
          pairs.add(log.source(idle), log.target(idle), cutoff);
        } else {
          fillers += kind == NegativeSampling.RANDOM ? 0 : 1;
          int source =
              kind == NegativeSampling.RANDOM
                  ? log.source(event)
                  : pools.drawSource(targetEnd, random);
          pairs.add(source, pools.target(random.nextInt(targets)), cutoff);
        }
      }
    }
    return new SampledPairs(pairs, (double) fillers / events.length);
  }

  /** The first event of a drawn pair that has no event in the span, or -1 when none is left. */
  private int idlePair(WithoutReplacement past, int spanStart, int spanEnd) {
    EventLog log = graph.log();
    while (!past.isEmpty()) {
      int event = pools.pairEvent(past.draw());
      if (graph.adjacency(log.source(event)).latestWith(log.target(event), true, spanEnd)
          < spanStart) {
        return event;
      }
    }
    return -1;
  }

  /** A scorer's means over the batches. */
  public Metrics.Areas areas(Scorer scorer, NegativeSampling kind) {
    return Metrics.batched(scorer.score(labelledPairs(kind))).perBatch();
  }

  /**
   * Ranks a seeded sample of the events' targets among all targets, or a seeded sample of those.
   */
  public RankMetrics rank(Scorer scorer, int mostEvents, int mostTargets) {
    EventLog log = graph.log();
    SeededRandom random = new SeededRandom(SeededRandom.mix(seed, "ranking"));
    int[] chosen = WithoutReplacement.sample(events.length, mostEvents, random);
    int[] negatives =
        IntStream.of(WithoutReplacement.sample(pools.targetsWithin(targetEnd), mostTargets, random))
            .map(pools::target)
            .toArray();
    RankMetrics ranks = new RankMetrics();
    for (int i : chosen) {
      int source = log.source(events[i]);
      int target = log.target(events[i]);
      Cutoff cutoff = log.cutoffAt(events[i]);
      Pairs pairs = new Pairs().add(source, target, cutoff);
      IntStream.of(negatives)
          .filter(negative -> negative != target)
          .forEach(negative -> pairs.add(source, negative, cutoff));
      ranks.add(Metrics.rankOfFirst(scorer.score(pairs)));
    }
    return ranks;
  }

  /** How many targets {@link #rank} ranks among. */
  public int rankedTargets(int most) {
    return Math.min(most, pools.targetsWithin(targetEnd));
  }

  /** The two baselines of the paper's protocol, by name. */
  public Map<String, Scorer> baselines() {
    return PaperBaselines.of(graph, events);
  }
}
