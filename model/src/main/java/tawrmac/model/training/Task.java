package tawrmac.model.training;

import java.util.List;
import java.util.Map;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.activity.ActivityModel;
import tawrmac.model.config.Config;
import tawrmac.model.evaluation.Evaluation;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.inference.Predictor;
import tawrmac.model.metrics.Mean;
import tawrmac.model.times.TimeSpan;

/**
 * What a model learns to predict. A task owns its examples, its loss, the validation score that
 * picks the best epoch, and any calibration.
 */
interface Task {
  static Task of(TrainingData data, Config config, Evaluation validation, Prefetcher prefetcher) {
    if (!data.spec().hasRanker()) {
      return new PairTask(data, config, validation, prefetcher);
    }
    TimeSpan horizon = data.spec().horizon(config);
    if (horizon == null) {
      return new NextEventTask(data, config, prefetcher);
    }
    return data.spec().hasActivityModel()
        ? new HorizonTask(data, config, horizon, prefetcher)
        : new Format2HorizonTask(data, config, horizon, prefetcher);
  }

  /** How much all log-odds of a model that is new to the task are raised before the first step. */
  default double initialShift(Predictor predictor, Progress progress) {
    return 0;
  }

  /**
   * Trains for one epoch, whose number seeds its examples, and gives the mean loss, in which each
   * example weighs 1.
   */
  Mean epoch(int number, Learner learner, DoubleConsumer progress);

  /** Trains for one epoch in which the validation period is learned too. */
  void refit(int number, Learner learner, DoubleConsumer progress);

  /** The validation figure; higher is better. */
  double validate(Predictor predictor, Progress progress);

  /** The name of that figure. */
  String figure();

  /** How much all log-odds of the fitted model are raised. */
  default double calibrate(Predictor predictor, Progress progress) {
    return 0;
  }

  /** The model of who acts at all, fitted on a graph's events, if the task has one. */
  default @Nullable ActivityModel fitActivity(
      TemporalGraph graph, String device, Progress progress) {
    return null;
  }

  /** Whether the model should beat the baselines at ranking the very next event. */
  default boolean ranksNextEvent() {
    return true;
  }

  /** The task's own figures for a held-out range of events, and its warnings. */
  default Map<String, Object> figures(
      Predictor predictor, int from, int to, List<String> warnings) {
    return Map.of();
  }

  /**
   * Adds the task's own figures to {@code modelInfo}, and its warnings. Only the model from before
   * the refit may be judged on the validation period.
   */
  default void report(
      Predictor beforeRefit,
      Predictor predictor,
      Map<String, Object> info,
      List<String> warnings,
      Progress progress) {}
}
