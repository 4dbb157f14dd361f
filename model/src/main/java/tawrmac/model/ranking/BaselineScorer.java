package tawrmac.model.ranking;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.ints.Int2DoubleLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2DoubleMap;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.TopK;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.sampling.Scorer;

/** A baseline's stages. It scores every target at once, so its candidates are already its best. */
final class BaselineScorer implements ListScorer {
  private final Scorer.BySource baseline;

  /** Each source's candidates with their scores. */
  private final Map<NodeAtTime, Int2DoubleMap> retrieved = new HashMap<>();

  private Map.@Nullable Entry<NodeAtTime, IntToDoubleFunction> latest;

  BaselineScorer(Scorer.BySource baseline) {
    this.baseline = baseline;
  }

  @Override
  public int[] retrieve(Query query, int count, IntPredicate allowed) {
    NodeAtTime source = new NodeAtTime(query.node(), query.cutoff());
    if (latest == null || !latest.getKey().equals(source)) {
      latest = Map.entry(source, baseline.of(query.node(), query.cutoff()));
    }
    IntToDoubleFunction scores = latest.getValue();
    TopK best = new TopK(count);
    for (int target : query.eligible().all()) {
      double score = scores.applyAsDouble(target);
      // Most targets tie, often at zero, and a tie is never kept, so it is spared the filter.
      if (best.wants(Math.nextDown(score)) && allowed.test(target)) {
        best.offer(target, score);
      }
    }
    int[] targets = best.take();
    Int2DoubleMap kept =
        retrieved.computeIfAbsent(source, none -> new Int2DoubleLinkedOpenHashMap());
    IntStream.of(targets).forEach(target -> kept.put(target, scores.applyAsDouble(target)));
    return targets;
  }

  @Override
  public double[] score(Pairs pairs) {
    return Scorer.of(
            (source, cutoff) -> requireNonNull(retrieved.get(new NodeAtTime(source, cutoff)))::get)
        .score(pairs);
  }
}
