package tawrmac.model.training;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.activity.ActivityModel;
import tawrmac.model.config.Config;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.inference.Predictor;
import tawrmac.model.metrics.Mean;
import tawrmac.model.times.TimeSpan;

/**
 * Continues a format 2 model with a horizon. It has no activity model, so one binary loss teaches
 * both whether a source acts and with whom.
 */
final class Format2HorizonTask extends HorizonTask {
  Format2HorizonTask(TrainingData data, Config config, TimeSpan horizon, Prefetcher prefetcher) {
    super(data, config, horizon, prefetcher);
  }

  @Override
  public String figure() {
    return "log-likelihood";
  }

  @Override
  public double validate(Predictor predictor, Progress progress) {
    Mean likelihood = new Mean();
    forEachValidationGroup(
        examples -> {
          double[] logits =
              predictor.logits(graph, TrainingExample.pairs(examples), Prefetcher.NONE, progress);
          float[] rounded = new float[logits.length];
          IntStream.range(0, logits.length).forEach(i -> rounded[i] = (float) logits[i]);
          likelihood.add(-RankingLoss.of(examples, rounded).value(), 1);
        });
    return likelihood.value();
  }

  /**
   * The graph's pace drifts, so the last period of validation corrects the level of all chances.
   */
  @Override
  public double calibrate(Predictor predictor, Progress progress) {
    return inValidation(predictor, progress).shift();
  }

  @Override
  public @Nullable ActivityModel fitActivity(
      TemporalGraph events, String device, Progress progress) {
    return null;
  }
}
