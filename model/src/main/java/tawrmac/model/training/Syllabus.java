package tawrmac.model.training;

import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.inputs.Design;

/**
 * The size of an epoch of ranking. A question costs far more than an event against one negative,
 * and teaches far more, so an epoch is bounded however many events there are.
 *
 * @param steps the ranker's
 * @param fullSteps the full network's; 0 if the ranker is all there is
 */
record Syllabus(int questionsPerStep, int steps, int fullSteps) {
  /** An epoch has a question for every few events, within bounds, and at most one an event. */
  private static final int EVENTS_PER_QUESTION = 8;

  private static final int FEWEST_QUESTIONS = 5_000;
  private static final int MOST_QUESTIONS = 14_000;

  /** A step takes one question for this many events of `batchSize`. */
  private static final int EVENTS_PER_STEP_QUESTION = 4;

  /** The options that a question keeps for the full network, about. */
  static final int KEPT_OPTIONS = 5;

  /**
   * After each fresh step the ranker takes this many more, on one of this many latest steps: making
   * a question costs several times as much as learning from it.
   */
  static final int REVISIONS = 2;

  static final int REVISED_STEPS = 16;

  /** One question in this many also trains the full network. */
  private static final int FULL_EVERY = 4;

  /** Bounds, for wide features, on a step's inputs and on those kept for the full network. */
  private static final long STEP_BYTES = 2L << 20;

  private static final long KEPT_BYTES = 32L << 20;

  static Syllabus of(Config config, Design design, int inputWidth, long events) {
    Integer given = config.find(ModelKeys.QUESTIONS_PER_EPOCH);
    long questions =
        given != null
            ? given
            : Math.min(
                events,
                Math.max(FEWEST_QUESTIONS, Math.min(MOST_QUESTIONS, events / EVENTS_PER_QUESTION)));
    long rowBytes = 4L * inputWidth;
    long fitting = STEP_BYTES / rowBytes / (Questions.RIVALS + Questions.ANSWERS);
    int perStep =
        (int)
            Math.max(
                1,
                Math.min(
                    Math.min(questions, fitting),
                    config.get(ModelKeys.BATCH_SIZE) / EVENTS_PER_STEP_QUESTION));
    int steps = (int) (questions / perStep);
    long keepable = KEPT_BYTES / rowBytes / KEPT_OPTIONS / perStep;
    return new Syllabus(
        perStep,
        steps,
        design.architecture().hasEncoders()
            ? (int) Math.max(1, Math.min(steps / FULL_EVERY, keepable))
            : 0);
  }
}
