package tawrmac.model.retrieval;

import java.util.List;
import java.util.function.IntPredicate;
import tawrmac.model.TopK;
import tawrmac.model.collaborative.ScoreAccumulator;
import tawrmac.model.collaborative.Spread;
import tawrmac.model.config.Config;
import tawrmac.model.events.Category;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.NodeSet;
import tawrmac.model.features.CategoryFeatures;
import tawrmac.model.features.FeatureCache;
import tawrmac.model.features.FeatureExtractor;
import tawrmac.model.features.NodeHistory;
import tawrmac.model.features.Trend;

/**
 * Picks the targets worth scoring: the likeliest under the {@link CandidateMixture}. Thread-safe.
 */
public final class MixtureRetriever implements Retriever {
  /** The default one: partners are candidates even for a model trained with no such negatives. */
  static final CandidateMixture MIXTURE = CandidateMixture.of(Config.EMPTY);

  /**
   * The chance of a newcomer that suits all of a source's preferences, which few other targets
   * pass.
   */
  private static final float NEWCOMER = 0.02f;

  private final List<Category> categories;
  private final Cutoff cutoff;

  private final Trend.Listing trend;

  public MixtureRetriever(FeatureCache cache, List<Category> categories) {
    this.categories = categories;

    cutoff = cache.cutoff();
    trend = cache.trend();
  }

  @Override
  public int[] retrieve(
      FeatureExtractor extractor, int source, NodeSet targets, int count, IntPredicate allowed) {
    IntPredicate wanted = node -> targets.contains(node) && allowed.test(node);
    NodeAtTime nodeAtTime = new NodeAtTime(source, cutoff);
    CandidateMixture.Chances mixed = MIXTURE.chances(extractor, nodeAtTime, targets::contains);
    ScoreAccumulator further = mixed.further();
    FeatureExtractor context = extractor.context();
    for (NodeHistory end :
        categories.isEmpty()
            ? List.<NodeHistory>of()
            : context == null
                ? List.of(extractor.history(nodeAtTime))
                : List.of(extractor.history(nodeAtTime), context.history(nodeAtTime.inContext()))) {
      CategoryFeatures.newcomersFor(end, extractor.nodes(), categories, targets::contains)
          .forEach((node, share) -> further.add(further.slot(node), 0, NEWCOMER * share));
    }
    Spread spread = mixed.spread();
    float[] chances = mixed.nearby();
    TopK best = new TopK(count);
    int[] trending = trend.nodes();
    for (int i = 0; i < trending.length; i++) {
      float chance = (float) MIXTURE.trend() * trend.chances()[i] + take(further, trending[i]);
      int slot = spread.slotOf(trending[i]);
      if (slot >= 0) {
        chances[slot] += chance;
      } else {
        offer(best, trending[i], chance, wanted);
      }
    }
    for (int slot = 0; slot < chances.length; slot++) {
      offer(best, spread.node(slot), chances[slot] + take(further, spread.node(slot)), wanted);
    }
    for (int slot = 0; slot < further.size(); slot++) {
      if (further.sum(slot, 0) > 0) {
        offer(best, further.node(slot), further.sum(slot, 0), wanted);
      }
    }
    return Retriever.filled(best.take(), count, targets, allowed);
  }

  /** A node's chance, which is then left at zero so that the node is not offered twice. */
  private static float take(ScoreAccumulator chances, int node) {
    int slot = chances.find(node);
    float chance = chances.sum(slot, 0);
    if (slot >= 0) {
      chances.add(slot, 0, -chance);
    }
    return chance;
  }

  private static void offer(TopK best, int node, float chance, IntPredicate allowed) {
    if (best.wants(chance) && allowed.test(node)) {
      best.offer(node, chance);
    }
  }
}
