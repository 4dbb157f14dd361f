package tawrmac.model.retrieval;

import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import tawrmac.model.collaborative.Channel;
import tawrmac.model.collaborative.ScoreAccumulator;
import tawrmac.model.collaborative.SparseScores;
import tawrmac.model.collaborative.Spread;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.features.FeatureExtractor;

/**
 * A guess at a source's next target that needs no training: a mixture of its partners, what its
 * spread, similar sources and transitions suggest, the trend and any target at all. Training draws
 * its negatives from it and a forecast takes its likeliest as candidates, so the model learns on
 * the targets that it will be asked to rank.
 *
 * @param partners each part's share; they add up to about 1
 */
public record CandidateMixture(double partners, double spread, double trend, double uniform) {
  /** How much each further retriever adds to the part that it shares with the spread. */
  private static final double BOOST = 0.25;

  /** Below this share, a retriever's suggestion is dropped. */
  private static final float LEAST_SHARE = 5e-4f;

  public static CandidateMixture of(Config config) {
    double partners = config.get(ModelKeys.PARTNER_FRACTION);
    double rest = 1 - partners;
    return new CandidateMixture(partners, 0.45 * rest, 0.3 * rest, 0.25 * rest);
  }

  /**
   * One source's chances under all parts but the trend and the uniform one.
   *
   * @param nearby by the spread's slots, as a partner or by spread
   * @param further through the context and the other retrievers. It is the extractor's scratch.
   */
  public record Chances(Spread spread, float[] nearby, ScoreAccumulator further) {}

  /** The spread shares its part with the model's similar sources and transitions. */
  public Chances chances(FeatureExtractor extractor, NodeAtTime source, IntPredicate eligible) {
    List<SparseScores> retrievers = extractor.retrievers(source);
    CandidateMixture shared =
        new CandidateMixture(
            partners,
            spread * (1 + BOOST * retrievers.size()) / (1 + retrievers.size()),
            trend,
            uniform);
    ScoreAccumulator further = inContext(extractor, source, eligible);
    retrievers.forEach(retriever -> shared.addSuggested(further, retriever, eligible));
    Spread own = extractor.scores().spread(source);
    return new Chances(own, shared.nearby(own, eligible), further);
  }

  /** The chance of each slot of a spread under the first two parts, among the eligible nodes. */
  float[] nearby(Spread from, IntPredicate eligible) {
    float[] habits = new float[from.size()];
    float[] chances = from.shares();
    float habitTotal = Float.MIN_NORMAL;
    float reachTotal = Float.MIN_NORMAL;
    for (int slot = 0; slot < chances.length; slot++) {
      if (eligible.test(from.node(slot))) {
        habits[slot] = (float) Math.sqrt(from.weight(slot, Channel.HABIT));
        habitTotal += habits[slot];
        reachTotal += chances[slot];
      } else {
        chances[slot] = 0;
      }
    }
    for (int slot = 0; slot < chances.length; slot++) {
      chances[slot] =
          (float) (partners * habits[slot] / habitTotal + spread * chances[slot] / reachTotal);
    }
    return chances;
  }

  /** The same for the source's spread over the context, by node. Empty without a context. */
  ScoreAccumulator inContext(FeatureExtractor extractor, NodeAtTime source, IntPredicate eligible) {
    ScoreAccumulator chances = extractor.scores().accumulator();
    FeatureExtractor context = extractor.context();
    if (context != null) {
      Spread others = context.scores().spread(source.inContext());
      float[] bySlot = nearby(others, eligible);
      IntStream.range(0, bySlot.length)
          .filter(slot -> bySlot[slot] > 0)
          .forEach(slot -> chances.add(chances.slot(others.node(slot)), 0, bySlot[slot]));
    }
    return chances;
  }

  /**
   * Adds what one of those retrievers suggests. Its shares are squared, as most are small, and the
   * very least are left out.
   */
  private void addSuggested(
      ScoreAccumulator chances, SparseScores retriever, IntPredicate eligible) {
    float[] weights = retriever.shares();
    float total = Float.MIN_NORMAL;
    for (int slot = 0; slot < weights.length; slot++) {
      weights[slot] *= weights[slot];
      total += weights[slot];
    }
    for (int slot = 0; slot < weights.length; slot++) {
      int node = retriever.node(slot);
      if (weights[slot] > LEAST_SHARE * total && eligible.test(node)) {
        chances.add(chances.slot(node), 0, (float) spread * weights[slot] / total);
      }
    }
  }
}
