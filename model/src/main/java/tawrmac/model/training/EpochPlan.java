package tawrmac.model.training;

import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.spec.ModelSpec;

/**
 * The size of an epoch of ranking. An example costs far more than an event against one negative,
 * and teaches far more, so an epoch is bounded however many events there are.
 *
 * <p>A model that has learned before needs few examples. They are made once, if they fit, and each
 * epoch is one pass over them. A model that starts from random weights gets fresh examples in each
 * epoch, and passes over them several times.
 *
 * @param examples those of the training period, about
 * @param warm whether the model has learned the task before
 * @param keeps whether the same examples serve every epoch
 * @param held the most examples that are shuffled together, which bounds the heap
 * @param fullSteps the full network's; 0 if the ranker is all there is
 */
record EpochPlan(
    int examples,
    boolean warm,
    boolean keeps,
    int passes,
    int held,
    int examplesPerStep,
    int fullSteps) {
  /**
   * From random weights, an epoch has an example for every few events, up to twice the usual
   * number.
   */
  private static final int EVENTS_PER_EXAMPLE = 16;

  private static final int EXAMPLES = 3000;

  private static final int FEWEST_VALIDATION_EXAMPLES = 200;
  private static final int MOST_VALIDATION_EXAMPLES = 1000;

  /** Making an example costs several times as much as learning from it. */
  private static final int PASSES_OVER_FRESH = 5;

  static final int WARM_PASSES_OVER_FRESH = 2;

  /** A step takes one example for this many events of `batchSize`. */
  private static final int EVENTS_PER_STEP_EXAMPLE = 4;

  /** The candidates that an example keeps for the full network, about. */
  static final int KEPT_CANDIDATES = 5;

  /** The full network takes a step for this many of the ranker's. */
  private static final int FULL_EVERY = 8;

  private static final int MOST_FULL_STEPS = 64;

  /** Bounds, for wide features, on a step's features and on those of all examples that are held. */
  private static final long STEP_BYTES = 2L << 20;

  private static final long HELD_BYTES = 128L << 20;

  /** The heap of a candidate, beyond its features. */
  private static final int BYTES_PER_CANDIDATE = 100;

  /** {@code warm} says whether the model has learned before. */
  static EpochPlan of(Config config, ModelSpec spec, int featureCount, long events, boolean warm) {
    // The pre-trained model has seen no idle pairs.
    boolean few = warm && config.get(ModelKeys.TRAIN_NEGATIVES).equals("random");
    Integer given = config.find(ModelKeys.QUESTIONS_PER_EPOCH);
    int examples =
        given != null
            ? given
            : few
                ? EXAMPLES
                : (int) Math.max(EXAMPLES, Math.min(2 * EXAMPLES, events / EVENTS_PER_EXAMPLE));
    long fitting =
        STEP_BYTES
            / (4L * featureCount)
            / (NegativeSampler.NEGATIVES + NextEventExamples.POSITIVES);
    int perStep =
        (int)
            Math.max(
                1,
                Math.min(
                    Math.min(examples, fitting),
                    config.get(ModelKeys.BATCH_SIZE) / EVENTS_PER_STEP_EXAMPLE));
    int held = (int) Math.max(perStep, HELD_BYTES / bytesPerExample(featureCount));
    boolean keeps = few && examples <= held;
    int passes = keeps ? 1 : few ? WARM_PASSES_OVER_FRESH : PASSES_OVER_FRESH;
    long steps = passes * Math.min(examples, 3 * events) / perStep;
    return new EpochPlan(
        examples,
        few,
        keeps,
        passes,
        held,
        perStep,
        spec.architecture().hasEncoders()
            ? (int) Math.max(1, Math.min(MOST_FULL_STEPS, steps / FULL_EVERY))
            : 0);
  }

  /** The examples of the validation period, about. */
  int validationExamples() {
    return Math.min(MOST_VALIDATION_EXAMPLES, Math.max(examples, FEWEST_VALIDATION_EXAMPLES));
  }

  /** Whether those fit into half as much heap as the training examples may take. */
  boolean keepsValidation() {
    return validationExamples() <= held / 2;
  }

  static long bytesPerExample(int featureCount) {
    return (4L * featureCount + BYTES_PER_CANDIDATE) * NegativeSampler.NEGATIVES;
  }
}
