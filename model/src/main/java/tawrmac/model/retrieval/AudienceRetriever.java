package tawrmac.model.retrieval;

import it.unimi.dsi.fastutil.ints.Int2FloatLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2FloatMap;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import tawrmac.model.TopK;
import tawrmac.model.collaborative.ScoreAccumulator;
import tawrmac.model.collaborative.Spread;
import tawrmac.model.events.Category;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.NodeSet;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.features.CategoryFeatures;
import tawrmac.model.features.FeatureExtractor;

/**
 * Picks the sources worth scoring for a target: its partners, its spread, the partners of nodes
 * with its categories, and the sources of recent events.
 */
public final class AudienceRetriever implements Retriever {
  /** The latest events whose sources are candidates for any target. */
  private static final int RECENT_EVENTS = 5000;

  /** Their part in the mixture. */
  private static final double RECENT_SHARE = 0.1;

  private final List<Category> categories;
  private final Cutoff cutoff;
  private final Int2FloatMap recentShares = new Int2FloatLinkedOpenHashMap();

  public AudienceRetriever(TemporalGraph graph, Cutoff cutoff, List<Category> categories) {
    this.categories = categories;
    this.cutoff = cutoff;
    int count = Math.min(RECENT_EVENTS, cutoff.events());
    for (int event = cutoff.events() - 1; event >= cutoff.events() - count; event--) {
      int source = graph.log().source(event);
      recentShares.put(source, recentShares.get(source) + 1f / count);
    }
  }

  @Override
  public int[] retrieve(
      FeatureExtractor extractor, int target, NodeSet sources, int count, IntPredicate allowed) {
    CandidateMixture mixture = MixtureRetriever.MIXTURE;
    NodeAtTime root = new NodeAtTime(target, cutoff);
    ScoreAccumulator chances = mixture.inContext(extractor, root, sources::contains);
    Spread spread = extractor.scores().spread(root);
    float[] nearby = mixture.nearby(spread, sources::contains);
    IntStream.range(0, nearby.length)
        .forEach(slot -> chances.add(chances.slot(spread.node(slot)), 0, nearby[slot]));
    add(chances, recentShares, RECENT_SHARE);
    add(
        chances,
        CategoryFeatures.partnersOfSimilarNodes(extractor.history(root), categories),
        mixture.trend());
    TopK best = new TopK(count);
    for (int slot = 0; slot < chances.size(); slot++) {
      int node = chances.node(slot);
      if (best.wants(chances.sum(slot, 0)) && sources.contains(node) && allowed.test(node)) {
        best.offer(node, chances.sum(slot, 0));
      }
    }
    return Retriever.filled(best.take(), count, sources, allowed);
  }

  private static void add(ScoreAccumulator chances, Int2FloatMap weights, double share) {
    double multiplier = share / weights.values().doubleStream().sum();
    weights.forEach(
        (node, weight) -> chances.add(chances.slot(node), 0, (float) (multiplier * weight)));
  }
}
