package tawrmac.model.training;

import tawrmac.model.Helpers;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.network.Footprint;

/**
 * What a training holds at once, beyond its events and weights.
 *
 * @param pairsPerStep the pairs in the full network's largest step
 * @param heapBytes the samples that wait for the device
 */
public record Workload(long pairsPerStep, long heapBytes) {
  /** The training events are reckoned as all there are. */
  public static Workload of(Config config, Footprint footprint, long events) {
    int held = Helpers.resultsHeld(Runtime.getRuntime().availableProcessors() - 1);
    if (!footprint.design().hasRanker()) {
      // Each event comes with one negative, and ties can stretch a step to one and a half batches.
      long pairs = 3 * Math.max(1, Math.min(events, config.get(ModelKeys.BATCH_SIZE)));
      return new Workload(pairs, held * pairs * footprint.inputBytesPerPair());
    }
    Syllabus syllabus =
        Syllabus.of(config, footprint.design(), footprint.inputWidth(), Math.max(1, events));
    long pairs = (long) syllabus.questionsPerStep() * Syllabus.KEPT_OPTIONS;
    long rankerRows = (long) syllabus.questionsPerStep() * Questions.RIVALS;
    return new Workload(
        pairs,
        Math.max(
                held * pairs * footprint.inputBytesPerPair(),
                4L * (held + Syllabus.REVISED_STEPS) * rankerRows * footprint.inputWidth())
            + 4 * pairs * syllabus.fullSteps() * footprint.inputWidth());
  }
}
