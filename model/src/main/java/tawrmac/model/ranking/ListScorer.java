package tawrmac.model.ranking;

import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import tawrmac.model.events.Cutoff;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.sampling.Scorer;

/**
 * A model or a baseline, as the stages of a {@link RankingPipeline}. Use and close it on one
 * thread.
 */
interface ListScorer extends AutoCloseable {
  /** The candidates for a list: up to {@code count} of its eligible nodes that pass the test. */
  int[] retrieve(Query query, int count, IntPredicate allowed);

  /** A rough score for each of an audience's candidates, if the scorer has a shortlist. */
  default double[] roughScores(Pairs pairs) {
    throw new UnsupportedOperationException();
  }

  /** The pair's features, if the scorers read any. Ask for each source's pairs together. */
  default float @Nullable [] features(int source, int target, Cutoff cutoff) {
    return null;
  }

  /** Scores every candidate. */
  double[] score(Pairs pairs);

  /** What scores the best of them again, if anything does. */
  default @Nullable Scorer rescorer() {
    return null;
  }

  @Override
  default void close() {}
}
