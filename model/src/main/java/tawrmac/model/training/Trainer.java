package tawrmac.model.training;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.SeededRandom;
import tawrmac.model.activity.ActivityModel;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.evaluation.Evaluation;
import tawrmac.model.inference.Predictor;
import tawrmac.model.inference.TrainedModel;
import tawrmac.model.metrics.Mean;
import tawrmac.model.metrics.Metrics;
import tawrmac.model.network.Network;
import tawrmac.model.sampling.Scorer;

/** Trains a link model with early stopping, and reports how good the best epoch is. */
public final class Trainer {
  /** Validation and test each use at most this many events, in evenly spaced batches. */
  private static final int EVALUATED_EVENTS = 30_000;

  /**
   * A model that passes over each source's neighbourhood is measured on this many, in groups of
   * this size.
   */
  private static final int EVALUATED_SOURCES = 800;

  private static final int GROUP_SIZE = 5;

  /** A refit has one epoch for this many that validation chose, rounded up. */
  private static final int EPOCHS_PER_REFIT = 3;

  /**
   * A graph on which training has gained much over the pre-trained model has more to teach. Its
   * refit gets an epoch of fresh examples for each gain of this share, as far as it has this many
   * validation events for each, and up to this many.
   */
  private static final double GAIN_PER_REFIT = 0.025;

  private static final int EVENTS_PER_REFIT = 6000;
  private static final int MOST_REFITS = 3;

  private final TrainingData data;
  private final Config config;
  private final String device;
  private final Prefetcher prefetcher;
  private final Progress progress;

  /** The model, the split it was fitted on, and the figures for {@code modelInfo}. */
  public record TrainingResult(
      TrainedModel model, Split.Boundaries split, Map<String, Object> info, List<String> warnings) {
    public TrainingResult with(TrainedModel other) {
      return new TrainingResult(other, split, info, warnings);
    }
  }

  public Trainer(
      TrainingData data, Config config, String device, Prefetcher prefetcher, Progress progress) {
    this.data = data;
    this.config = config;
    this.device = device;
    this.prefetcher = prefetcher;
    this.progress = progress;
  }

  public TrainingResult train() {
    Network network = new Network(data.spec(), data.scales());
    Split split = data.split();

    Evaluation validation = evaluation(split.trainEnd(), split.validationEnd());
    Task task = Task.of(data, config, validation, prefetcher);
    int epochs = TrainingReport.staysPretrained(data) ? 0 : config.get(ModelKeys.MAX_EPOCHS);
    Map<String, Object> info = new LinkedHashMap<>();
    EarlyStopping stopping = new EarlyStopping(config);
    float[] best = runEpochs(network, task, validation, epochs, stopping, info);
    info.put("pretrained", data.origin().pretrained());
    info.put("eventCount", (long) split.end());

    info.put("trainEvents", (long) data.trainEvents());
    info.put("weightCount", (long) best.length);
    info.put("device", device);
    TrainedModel validated = model(best, task.fitActivity(data.training(), device, progress));
    double shift;
    try (Predictor predictor = predictor(validated)) {
      shift = task.calibrate(predictor, (step, fraction) -> progress.report("Calibrating", 1));
    }

    UnaryOperator<TrainedModel> calibrated =
        model -> model(network.shifted(model.weights(), shift), model.activity());
    TrainedModel fitted =
        calibrated.apply(
            config.get(ModelKeys.REFIT)
                ? refit(network, task, best, refitEpochs(stopping))
                : validated);
    if (epochs > 0 && data.spec().learnsBaskets()) {
      fitted =
          fitted.withBasketWeights(BasketTrainer.fit(data, fitted, device, prefetcher, progress));
    }
    return finish(calibrated.apply(validated), fitted, task, validation, info);
  }

  /**
   * The weights of epoch 0. Those of a model that is new to the task are shifted to its level of
   * log-odds.
   */
  private float[] firstWeights(Network network, Task task) {
    float[] weights =
        data.origin()
            .weights(network, data.spec(), data.scales(), config.get(ModelKeys.RANDOM_SEED));
    if (data.origin().continued() != null) {
      return weights;
    }
    try (Predictor predictor = predictor(model(weights, null))) {
      return network.shifted(weights, task.initialShift(predictor, progress));
    }
  }

  /**
   * Gives the weights of the best of up to so many epochs, and puts their course into {@code info}.
   */
  private float[] runEpochs(
      Network network,
      Task task,
      Evaluation validation,
      int epochs,
      EarlyStopping stopping,
      Map<String, Object> info) {
    float[] best = firstWeights(network, task);
    if (data.origin().pretrained() && epochs > 0) {
      double score =
          validate(
              best,
              task,
              validation,
              (step, fraction) -> progress.report("Validating the pre-trained model", 0));
      stopping.startFrom(score);
      info.put("pretrainedValidationScore", score);
    }
    List<Double> losses = new ArrayList<>();
    List<Double> scores = new ArrayList<>();
    long trainingNanos = 0;
    double examples = 0;
    try (Learner learner = learner(network, best)) {
      for (int epoch = 0; epoch < epochs && !stopping.done(); epoch++) {
        String status =
            "Epoch "
                + (epoch + 1)
                + " of at most "
                + epochs
                + (epoch == 0
                    ? ""
                    : String.format(
                        Locale.ROOT,
                        ", best validation %s %.4f",
                        task.figure(),
                        Collections.max(scores)));
        double before = epoch;
        long started = System.nanoTime();
        Mean loss =
            task.epoch(
                epoch,
                learner,
                fraction -> progress.report(status, (before + 0.9 * fraction) / epochs));
        losses.add(loss.value());
        examples += loss.weight();
        trainingNanos += System.nanoTime() - started;
        float[] weights = learner.weights();
        Progress validating =
            (step, fraction) -> progress.report(status + ", validating", (before + 0.9) / epochs);
        scores.add(validate(weights, task, validation, validating));
        if (stopping.isBest(scores.get(epoch))) {
          best = weights;
        }
      }
    }
    info.put("ranEpochs", (long) losses.size());
    info.put("bestEpoch", (long) stopping.bestEpoch());
    info.put("epochLosses", losses);
    info.put("epochValidationScores", scores);
    info.put("eventsPerSecond", 1e9 * examples / (double) Math.max(1, trainingNanos));
    return best;
  }

  private double validate(float[] weights, Task task, Evaluation validation, Progress validating) {
    try (Predictor predictor = predictor(model(weights, null))) {
      double score = task.validate(predictor, validating);
      if (config.get(ModelKeys.TRAIN_NEGATIVES).equals("random")) {
        return score;
      }
      Scorer scorer = predictor.scorer(data.whole(), prefetcher, validating);
      return (score + validation.areas(scorer, Evaluation.NegativeSampling.HISTORICAL).ap()) / 2;
    }
  }

  private Learner learner(Network network, float[] weights) {
    return new Learner(
        network, config, weights, Learner.rankerRate(data.origin(), data.trainEvents()), device);
  }

  private Predictor predictor(TrainedModel model) {
    return new Predictor(model, device, data.exactFactors());
  }

  private int refitEpochs(EarlyStopping stopping) {
    int usual = (stopping.bestEpoch() + EPOCHS_PER_REFIT - 1) / EPOCHS_PER_REFIT;
    int room = (data.split().validationEnd() - data.split().trainEnd()) / EVENTS_PER_REFIT;
    return Math.max(
        usual, Math.min(Math.min(MOST_REFITS, room), (int) (stopping.gain() / GAIN_PER_REFIT)));
  }

  /** Goes on from the best weights, over the validation period too. */
  private TrainedModel refit(Network network, Task task, float[] weights, int epochs) {
    try (Learner learner = learner(network, weights)) {
      for (int epoch = 0; epoch < epochs; epoch++) {
        task.refit(-1 - epoch, learner, fraction -> progress.report("Refitting", 1));
      }
      return model(learner.weights(), task.fitActivity(data.learned(), device, progress));
    }
  }

  private TrainingResult finish(
      TrainedModel validated,
      TrainedModel fitted,
      Task task,
      Evaluation validation,
      Map<String, Object> info) {
    Split split = data.split();

    Progress finishing = (step, fraction) -> progress.report("Testing", 1);
    try (Predictor beforeRefit = predictor(validated);
        Predictor predictor = predictor(fitted)) {
      TrainingReport report =
          new TrainingReport(predictor, data, validation, prefetcher, finishing);
      Map<String, Object> metrics = new LinkedHashMap<>();
      metrics.put("validation", report.report(beforeRefit, "validation", validation, task));
      if (split.end() > split.validationEnd()) {
        Evaluation test = evaluation(split.validationEnd(), split.end());
        metrics.put("test", report.report(predictor, "test", test, task));
      }
      info.put("metrics", metrics);
      task.report(beforeRefit, predictor, info, report.warnings(), finishing);
      return new TrainingResult(
          fitted.withMeans(report.headMeans(), report.stateMeans()),
          split.times(data.whole().log(), config),
          info,
          report.warnings());
    }
  }

  private TrainedModel model(float[] weights, @Nullable ActivityModel activity) {
    return new TrainedModel(
        config,
        data.spec(),
        data.whole().directedness(),
        data.scales(),
        weights,
        new float[0],
        new float[0],
        activity);
  }

  private Evaluation evaluation(int from, int to) {
    long seed = config.get(ModelKeys.RANDOM_SEED);
    int stride = (to - from + EVALUATED_EVENTS - 1) / EVALUATED_EVENTS;
    int[] events =
        data.spec().architecture().scoresBySource()
            ? EventSample.draw(
                data.whole(),
                from,
                to,
                EVALUATED_SOURCES,
                GROUP_SIZE,
                new SeededRandom(SeededRandom.mix(seed, from)))
            : IntStream.range(from, to)
                .filter(event -> (event - from) / Metrics.BATCH % stride == 0)
                .toArray();
    return new Evaluation(data.whole(), data.pools(), events, from, to, seed);
  }
}
