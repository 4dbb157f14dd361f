package tawrmac.model.classification;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.model.Progress;
import tawrmac.model.SeededRandom;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.Standardizer;
import tawrmac.model.metrics.Metrics;
import tawrmac.model.metrics.OneVersusRest;
import tawrmac.model.network.Pass;
import tawrmac.model.tensor.Adam;
import tawrmac.model.tensor.Backend;
import tawrmac.model.tensor.Dropout;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;
import tawrmac.model.training.EarlyStopping;

/**
 * Fits a classifier by class-weighted cross-entropy, with early stopping on the validation loss.
 */
public final class ClassifierTrainer {
  /** Small label sets are cut into at least this many steps, so that an epoch moves the weights. */
  private static final int MIN_STEPS = 10;

  private static final int FEW_EXAMPLES = 10;

  private final LabelledExamples examples;
  private final Config config;
  private final float[] table;
  private final Standardizer features;
  private final ClassifierHead head;
  private final SeededRandom random;
  private final List<String> names;

  /** The classifier and the figures for {@code modelInfo}. */
  public record FittedClassifier(Classifier classifier, Map<String, Object> info) {}

  /**
   * Takes the examples' rows and the features' names from {@link ClassifierFeatures}, and
   * standardises the rows in place.
   */
  public ClassifierTrainer(
      LabelledExamples examples, float[] table, List<String> names, Config config) {
    this.names = names;
    this.examples = examples;
    this.config = config;
    this.table = table;
    features =
        Standardizer.fit(
            table, table.length / examples.labels().length, IntStream.of(examples.training()));
    features.applyInPlace(table);
    head = new ClassifierHead(config, features.width(), examples.classes().size());
    random = new SeededRandom(config.get(ModelKeys.RANDOM_SEED));
  }

  public FittedClassifier train(String device, Progress progress) {
    float[] best = head.parameters().initial(random);
    EarlyStopping stopping =
        new EarlyStopping(config.get(ClassifierKeys.PATIENCE), config.get(ModelKeys.TOLERANCE));
    List<Double> losses = new ArrayList<>();
    int epochs = config.get(ClassifierKeys.MAX_EPOCHS);
    try (Backend backend = new Backend(device)) {
      Adam adam = new Adam(backend, best, config.get(ClassifierKeys.LEARNING_RATE));
      Dropout dropout = new Dropout(config.get(ModelKeys.DROPOUT), random);
      while (losses.size() < epochs && !stopping.done()) {
        losses.add(
            epoch(
                backend,
                adam,
                dropout,
                () -> progress.report("Fitting the classifier", (double) losses.size() / epochs)));
        float[] weights = backend.read(adam.weights()::toArray);
        if (stopping.isBest(
            -validationLoss(head.probabilities(backend, weights, table, examples.validation())))) {
          best = weights;
        }
      }
      BestFeature baseline = new BestFeature(examples, table, names, progress);
      Map<String, Object> metrics = new LinkedHashMap<>();
      metrics.put(
          "validation",
          figures(
              examples.validation(),
              head.probabilities(backend, best, table, examples.validation()),
              baseline));
      if (examples.test().length > 0) {
        metrics.put(
            "test",
            figures(
                examples.test(),
                head.probabilities(backend, best, table, examples.test()),
                baseline));
      }
      Map<String, Object> info = new LinkedHashMap<>();
      info.put("classes", examples.classes());
      info.put("exampleCount", (long) examples.labels().length);
      info.put("trainExamples", (long) examples.training().length);
      info.put("ranEpochs", (long) losses.size());
      info.put("bestEpoch", (long) stopping.bestEpoch());
      info.put("epochLosses", losses);
      info.put("device", device);
      info.put("metrics", metrics);
      List<String> warnings = warnings();
      String part = metrics.containsKey("test") ? "test" : "validation";
      if (metrics.get(part) instanceof Map<?, ?> figures) {
        chanceWarning(part, figures).ifPresent(warnings::add);
        baselineWarning(part, figures).ifPresent(warnings::add);
      }
      info.put("warnings", warnings);
      return new FittedClassifier(new Classifier(config, examples.classes(), features, best), info);
    }
  }

  private static Optional<String> baselineWarning(String part, Map<?, ?> figures) {
    if (figures.get("auc") instanceof Double ours
        && figures.get("bestFeature") instanceof Map<?, ?> baseline
        && baseline.get("auc") instanceof Double theirs
        && theirs >= ours) {
      return Optional.of(
          String.format(
              Locale.ROOT,
              "The classifier does not beat its best single feature, `%s`, on the %s examples: AUC"
                  + " %.3f against %.3f. Label more examples, or rank by that feature, whose high"
                  + " values stand for %s.",
              baseline.get("name"),
              part,
              ours,
              theirs,
              baseline.get("highFor")));
    }
    return Optional.empty();
  }

  private static Optional<String> chanceWarning(String part, Map<?, ?> figures) {
    if (figures.get("aucInterval") instanceof List<?> interval
        && interval.get(0) instanceof Double low
        && low <= 0.5) {
      return Optional.of(
          String.format(
              Locale.ROOT,
              "The classifier may be no better than chance, an AUC of 0.5: the 95%% interval of its"
                  + " %s AUC is %.2f to %.2f. Label more examples, or give the base model features"
                  + " that bear on the class.",
              part,
              low,
              (Double) interval.get(1)));
    }
    return Optional.empty();
  }

  private List<String> warnings() {
    int[] training = examples.counts(examples.training());
    int[] validation = examples.counts(examples.validation());
    int[] test = examples.counts(examples.test());
    List<String> warnings = new ArrayList<>();
    for (int label = 0; label < training.length; label++) {
      String subject = "The class " + Key.show(examples.classes().get(label));
      if (training[label] < FEW_EXAMPLES) {
        warnings.add(
            subject + " has only " + training[label] + " training examples. Label more of it.");
      }
      if (validation[label] == 0) {
        warnings.add(
            subject
                + " has no validation example, so it had no say in picking the epoch. Raise"
                + " `validationFraction`.");
      }
      if (test[label] == 0 && examples.test().length > 0) {
        warnings.add(
            subject
                + " has no test example, so the test figures leave it out. Raise `testFraction`.");
      }
    }
    return warnings;
  }

  private double epoch(Backend backend, Adam adam, Dropout dropout, Runnable progress) {
    int[] order = examples.training().clone();
    random.shuffle(order);
    int classes = examples.classes().size();
    double[] classWeights = examples.balancingWeights(order);
    int rarest =
        IntStream.of(examples.counts(order)).filter(count -> count > 0).min().orElseThrow();
    int size =
        Math.min(config.get(ClassifierKeys.BATCH_SIZE), (order.length + MIN_STEPS - 1) / MIN_STEPS);
    double total = 0;
    for (int from = 0; from < order.length; from += size) {
      progress.run();
      int[] rows = Arrays.copyOfRange(order, from, Math.min(order.length, from + size));
      float[] targets = new float[rows.length * classes];
      for (int i = 0; i < rows.length; i++) {
        targets[i * classes + examples.labels()[rows[i]]] =
            (float) (-classWeights[examples.labels()[rows[i]]] / size);
      }
      try (Scope scope = backend.gradientScope()) {
        Tensor weights = adam.weights();
        Tensor logits =
            head.logits(
                new Pass(head.parameters().views(weights), dropout),
                scope.floats(head.gather(table, rows), rows.length, features.width()));
        Tensor loss = logits.logSoftmax(1).mul(scope.floats(targets, rows.length, classes)).sum();
        loss.add(
                weights
                    .mul(weights)
                    .sum()
                    .times(config.get(ClassifierKeys.PENALTY) / rarest / classes))
            .backward();
        total += loss.toArray()[0] * size;
      }
      if (!Double.isFinite(total)) {
        throw new UserError("The loss is not finite. Lower `learningRate`.");
      }
      adam.step();
    }
    return total / order.length;
  }

  private double validationLoss(double[][] probabilities) {
    int[] rows = examples.validation();
    double[] weights = examples.balancingWeights(rows);
    return IntStream.range(0, rows.length)
        .mapToDouble(
            i ->
                -weights[examples.labels()[rows[i]]]
                    * Math.log(1e-12 + probabilities[i][examples.labels()[rows[i]]]))
        .average()
        .orElseThrow();
  }

  private Map<String, Object> figures(int[] rows, double[][] probabilities, BestFeature baseline) {
    int[] actual = IntStream.of(rows).map(row -> examples.labels()[row]).toArray();
    int classes = examples.classes().size();
    Map<String, Object> figures = new LinkedHashMap<>();
    figures.put("classCounts", IntStream.of(examples.counts(rows)).asLongStream().boxed().toList());
    figures.put(
        "macroF1",
        Metrics.macroF1(
            actual, Stream.of(probabilities).mapToInt(Classifier::likeliest).toArray(), classes));
    putAreas(figures, actual, probabilities);
    Map<String, Object> theirs = new LinkedHashMap<>();
    theirs.put("name", baseline.name());
    theirs.put("highFor", baseline.highFor());
    putAreas(theirs, actual, baseline.scores(rows));
    figures.put("bestFeature", theirs);
    return figures;
  }

  /** AUC is left out if the rows have one class only. */
  private static void putAreas(Map<String, Object> figures, int[] actual, double[][] scores) {
    OneVersusRest areas = new OneVersusRest(actual, scores);
    if (areas.isDefined()) {
      figures.put("auc", areas.auc());
      areas.interval().ifPresent(interval -> figures.put("aucInterval", interval));
    }
  }
}
