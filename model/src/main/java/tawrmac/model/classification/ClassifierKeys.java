package tawrmac.model.classification;

import java.util.List;
import tawrmac.model.config.Key;
import tawrmac.model.config.ModelKeys;

/** The keys of a classifier's training. */
public final class ClassifierKeys {
  public static final Key<Integer> MAX_EPOCHS =
      Key.integer("maxEpochs", 100, 1, 10_000, "Most passes over the training examples.");
  public static final Key<Integer> PATIENCE =
      Key.integer(
          "patience",
          10,
          1,
          10_000,
          "Training stops after this many epochs without a fall in validation loss.");
  public static final Key<Double> LEARNING_RATE = ModelKeys.LEARNING_RATE.withDefault(3e-3);
  public static final Key<Integer> BATCH_SIZE =
      Key.integer("batchSize", 2048, 1, 100_000, "Most examples per training step.");
  public static final Key<Integer> HIDDEN_DIMENSION =
      Key.integer(
          "hiddenDimension",
          16,
          0,
          1024,
          "Width of the hidden layer beside the linear one. 0 leaves logistic regression.");
  public static final Key<Double> PENALTY =
      Key.number(
          "penalty", 5.0, 0, 1e6, "L2 penalty on the weights, per example of the rarest class.");
  public static final Key<Double> VALIDATION_FRACTION =
      Key.number(
          "validationFraction",
          0.15,
          0.0001,
          0.9,
          "Share of the examples that picks the best epoch.");
  public static final Key<Double> TEST_FRACTION =
      Key.number(
          "testFraction", 0.15, 0, 0.9, "Share of the examples that only the test figures use.");

  public static final List<Key<?>> ALL =
      List.of(
          MAX_EPOCHS,
          PATIENCE,
          ModelKeys.TOLERANCE,
          LEARNING_RATE,
          BATCH_SIZE,
          ModelKeys.DROPOUT,
          HIDDEN_DIMENSION,
          PENALTY,
          VALIDATION_FRACTION,
          TEST_FRACTION,
          ModelKeys.RANDOM_SEED);

  private ClassifierKeys() {}
}
