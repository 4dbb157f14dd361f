package tawrmac.model.training;

import tawrmac.model.Prefetcher;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.features.FeatureCache;
import tawrmac.model.network.Footprint;

/**
 * What a training holds at once, beyond its events and weights.
 *
 * @param pairsPerStep the pairs in the full network's largest step
 * @param heapBytes the samples that wait for the device
 */
public record Workload(long pairsPerStep, long heapBytes) {
  /** A small graph gives at most about this many examples for each event. */
  private static final int EXAMPLES_PER_EVENT = 2;

  /**
   * Each thread that makes forecasts has a cache for their cutoff. A training has this many by
   * default.
   */
  private static final int USUAL_THREADS = 4;

  private static final int CACHED_BYTES_PER_EVENT = 32;

  /** The training events are reckoned as all there are. */
  public static Workload of(Config config, Footprint footprint, long events) {
    int held = Prefetcher.resultsHeld(Runtime.getRuntime().availableProcessors() - 1);
    int threads = Math.min(USUAL_THREADS, Runtime.getRuntime().availableProcessors());
    if (!footprint.spec().hasRanker()) {
      // Each event comes with one negative, and ties can stretch a step to one and a half batches.
      long pairs = 3 * Math.max(1, Math.min(events, config.get(ModelKeys.BATCH_SIZE)));
      return new Workload(pairs, held * pairs * footprint.inputBytesPerPair());
    }
    // A training from random weights holds the most examples.
    EpochPlan plan =
        EpochPlan.of(
            config, footprint.spec(), footprint.featureCount(), Math.max(1, events), false);
    long pairs = (long) plan.examplesPerStep() * EpochPlan.KEPT_CANDIDATES;
    long examples =
        Math.min(
                Math.min(plan.examples(), plan.held())
                    + (plan.keepsValidation() ? plan.validationExamples() : 0),
                EXAMPLES_PER_EVENT * events)
            + (long) (held + plan.fullSteps()) * plan.examplesPerStep();
    return new Workload(
        pairs,
        held * pairs * footprint.inputBytesPerPair()
            + examples * EpochPlan.bytesPerExample(footprint.featureCount())
            + threads * Math.min(FeatureCache.MOST_BYTES, CACHED_BYTES_PER_EVENT * events));
  }
}
