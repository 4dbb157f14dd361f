package tawrmac.model.inference;

import tawrmac.model.events.Cutoff;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.spec.ModelSpec;

/**
 * Pairs in the orders in which the network is asked about them. Where scores are symmetric, a pair
 * gets the mean over both orders. A ranker on a two-sided graph has only learned to go from a
 * source to a target, so it is asked in that order alone wherever the ends' pasts tell it.
 *
 * @param starts for each given pair, the first of its one or two rows in {@code pairs}, and the end
 */
record SymmetrizedPairs(Pairs pairs, int[] starts) {
  static SymmetrizedPairs of(ModelSpec spec, TemporalGraph graph, Pairs given) {
    Pairs pairs = new Pairs();
    int[] starts = new int[given.size() + 1];
    for (int pair = 0; pair < given.size(); pair++) {
      int source = given.source(pair);
      int target = given.target(pair);
      Cutoff cutoff = given.cutoff(pair);
      int forwards =
          !graph.directedness().symmetric()
              ? 1
              : spec.hasRanker() ? side(graph, source, cutoff) - side(graph, target, cutoff) : 0;
      if (forwards >= 0) {
        pairs.add(source, target, cutoff, given.features(pair));
      }
      if (forwards <= 0) {
        pairs.add(/* source= */ target, /* target= */ source, cutoff);
      }
      starts[pair + 1] = pairs.size();
    }
    return new SymmetrizedPairs(pairs, starts);
  }

  /** A given pair's log-odds, from those of {@link #pairs}. */
  double logit(float[] logits, int pair) {
    return ((double) logits[starts[pair]] + logits[starts[pair + 1] - 1]) / 2;
  }

  /** 1 for a node that has only been a source, -1 for one that has only been a target, else 0. */
  private static int side(TemporalGraph graph, int node, Cutoff cutoff) {

    return (graph.isSource(node, cutoff) ? 1 : 0) - (graph.isTarget(node, cutoff) ? 1 : 0);
  }
}
