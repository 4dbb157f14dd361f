package tawrmac.model.ranking;

import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.features.FeatureExtractor;
import tawrmac.model.inference.Predictor;
import tawrmac.model.retrieval.AudienceRetriever;
import tawrmac.model.retrieval.Retriever;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.sampling.Scorer;
import tawrmac.model.spec.ModelSpec;

/**
 * A model's stages: its retriever, its features, the shortlist, the ranker, and the full network.
 */
final class ModelScorer implements ListScorer {
  private final Predictor predictor;
  private final TemporalGraph graph;
  private final ListDirection direction;
  private final Scorer network;
  private final boolean twoStages;
  private @Nullable CutoffState latest;

  /** The retriever is made only if it is needed, as it reads thousands of events. */
  private static final class CutoffState {
    final Cutoff cutoff;
    final FeatureExtractor extractor;
    @Nullable Retriever retriever;

    CutoffState(Cutoff cutoff, FeatureExtractor extractor) {
      this.cutoff = cutoff;
      this.extractor = extractor;
    }
  }

  ModelScorer(
      Predictor predictor,
      TemporalGraph graph,
      ListDirection direction,
      Depths depths,
      Progress progress) {
    this.predictor = predictor;
    this.graph = graph;
    this.direction = direction;
    network = predictor.scorer(graph, Prefetcher.NONE, progress);
    twoStages = predictor.model().spec().hasRanker() && depths.rescored() != Depths.ALL;
  }

  private CutoffState at(Cutoff cutoff) {
    CutoffState now = latest;
    if (now == null || !now.cutoff.equals(cutoff)) {
      close();
      now = new CutoffState(cutoff, predictor.featureContext(graph, cutoff).extractor());
      latest = now;
    }
    return now;
  }

  @Override
  public int[] retrieve(Query query, int count, IntPredicate allowed) {
    if (count == Depths.ALL) {
      return IntStream.of(query.eligible().all()).filter(allowed).toArray();
    }
    CutoffState now = at(query.cutoff());
    if (now.retriever == null) {
      ModelSpec spec = predictor.model().spec();
      now.retriever =
          direction == ListDirection.PER_TARGET
              ? new AudienceRetriever(graph, now.cutoff, spec.layout().categories())
              : spec.format().retriever(predictor.cache(graph, now.cutoff), spec.layout());
    }
    return now.retriever.retrieve(now.extractor, query.node(), query.eligible(), count, allowed);
  }

  @Override
  public double[] roughScores(Pairs pairs) {
    return predictor.shortlistLogits(graph, pairs);
  }

  @Override
  public float @Nullable [] features(int source, int target, Cutoff cutoff) {
    return predictor.model().spec().hasRanker()
        ? at(cutoff).extractor.row(source, target, cutoff)
        : null;
  }

  @Override
  public double[] score(Pairs pairs) {
    return twoStages ? predictor.rankerLogits(graph, pairs) : network.score(pairs);
  }

  @Override
  public @Nullable Scorer rescorer() {
    return twoStages ? network : null;
  }

  @Override
  public void close() {
    if (latest != null) {
      latest.extractor.close();
      latest = null;
    }
  }
}
