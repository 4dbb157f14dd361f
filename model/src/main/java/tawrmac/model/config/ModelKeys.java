package tawrmac.model.config;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The keys that shape a model and its training. Each upper limit is far above real use. */
public final class ModelKeys {
  private static final int MAX_WIDTH = 1024;
  private static final List<String> RESTARTS = List.of("learned", "degree", "none");

  public static final Key<String> PRESET =
      Key.choice(
          "preset",
          List.of("default", "fast", "paper"),
          "'fast' is the ranker alone, without the paper's components. 'paper' is the paper's"
              + " model, widths and optimiser settings, without our additions. Any other key"
              + " overrides it.");
  public static final Key<Boolean> PRETRAINED =
      new Key<>(
          "pretrained",
          "true or false",
          null,
          "Starts from the [pre-trained model](architecture.md#the-pre-trained-model), and not from"
              + " random weights. By default true, except with `initialModel`, preset: 'paper',"
              + " `components` without 'history', or another `historyDimension`.",
          value -> value instanceof Boolean flag ? flag : null);
  public static final Key<Integer> MAX_EPOCHS =
      Key.integer(
          "maxEpochs",
          5,
          0,
          10_000,
          "Most epochs; from the pre-trained model the default is 3 unless `trainNegatives` is"
              + " 'mixed', and 0 stores that model with this graph's scales and figures. With a"
              + " ranker, which any component beyond the paper's brings, an epoch is"
              + " `questionsPerEpoch` examples; without, a pass over the training events.");
  public static final Key<Integer> QUESTIONS_PER_EPOCH =
      Key.integer(
          "questionsPerEpoch",
          null,
          1,
          1_000_000,
          "Training examples in an epoch, each a source with its targets and some dozens of"
              + " negatives. By default 3,000, or all that a small graph has; from random weights,"
              + " up to 6,000 fresh ones in each epoch.");
  public static final Key<Integer> PATIENCE =
      Key.integer(
          "patience",
          2,
          1,
          10_000,
          "Training stops after this many epochs without a gain in the validation score.");
  public static final Key<Double> TOLERANCE =
      Key.number("tolerance", 1e-4, 0, 1, "The smallest gain that resets `patience`.");
  public static final Key<Double> LEARNING_RATE =
      Key.number("learningRate", 2e-3, 1e-9, 1e6, "Adam's step size.");
  public static final Key<Integer> BATCH_SIZE =
      Key.integer(
          "batchSize",
          200,
          1,
          100_000,
          "Events per update of the node memory, and per training step. A step of ranking takes a"
              + " quarter as many examples.");
  public static final Key<Double> DROPOUT = Key.number("dropout", 0.1, 0, 0.95, "Dropout rate.");
  public static final Key<Long> RANDOM_SEED =
      Key.seed("randomSeed", 42, "Fixes every random choice.");
  public static final Key<Boolean> WEIGHT_AVERAGING =
      Key.flag("weightAveraging", true, "Validates and keeps a moving average of the weights.");

  public static final Key<Boolean> REFIT =
      Key.flag(
          "refit",
          true,
          "Once the best epoch is chosen, the model learns from the validation period too. It never"
              + " learns from the test period.");

  public static final Key<Double> VALIDATION_FRACTION =
      Key.number(
          "validationFraction",
          0.15,
          0.0001,
          0.9,
          "Share of the events, by time, that picks the best epoch.");
  public static final Key<Double> TEST_FRACTION =
      Key.number(
          "testFraction",
          0.15,
          0,
          0.9,
          "Share of the events, the latest, that only the test figures use.");
  public static final Key<Double> NEW_NODE_FRACTION =
      Key.number(
          "newNodeFraction",
          0.0,
          0,
          0.9,
          "Share of the nodes hidden from training, for the inductive setting.");
  public static final Key<Integer> LATEST_EVENTS =
      Key.integer(
          "latestEvents",
          null,
          1,
          Integer.MAX_VALUE,
          "Splits and trains on only this many of the latest events. All events still serve as"
              + " history, and with `horizon`, who acts is learned from at least eight periods.");
  public static final Key<String> TRAIN_NEGATIVES =
      Key.choice(
          "trainNegatives",
          List.of("random", "mixed"),
          "'mixed' draws some negatives from pairs seen before, which teaches when a known pair is"
              + " idle. It makes 0 the default of `forecastFraction`.");
  public static final Key<Double> FORECAST_FRACTION =
      Key.number(
          "forecastFraction",
          0.6,
          0,
          1,
          "Share of training examples that are about a source's targets in a coming window, and not"
              + " about its very next event.");
  public static final Key<Double> PARTNER_FRACTION =
      Key.number(
          "partnerFraction",
          0.3,
          0,
          0.9,
          "The share of negatives drawn from the source's partners; without a ranker, only with"
              + " random negatives. The loss corrects for it, so probabilities keep their"
              + " meaning.");

  public static final Key<List<String>> TARGET_TYPE =
      Key.names(
          "targetRelationshipType",
          "Only events of these types are predicted, split and measured; the others are history."
              + " With `eventQuery`, these are values of its `type` column.");
  public static final Key<Object> HORIZON =
      Periods.key(
          "horizon",
          "Makes `probability` the chance of at least one event from source to target within this"
              + " period from `asOf`.");
  public static final Key<Integer> EMBEDDING_DIMENSION =
      Key.integer("embeddingDimension", 256, 2, 4096, "Length of the written embedding.");
  public static final Key<List<String>> COMPONENTS =
      Key.choices("components", Components.ALL, Components.ALL, "The parts of the model to use.");
  public static final Key<Integer> MEMORY_DIMENSION =
      width("memoryDimension", 32, "a node's memory and state");
  public static final Key<Integer> TIME_DIMENSION =
      width("timeDimension", 8, "the learnable time encoding");
  public static final Key<Integer> FIXED_TIME_DIMENSION =
      Key.integer("fixedTimeDimension", 4, 0, MAX_WIDTH, "Width of the fixed time encoding.");
  public static final Key<String> INPUT_SCALE =
      Key.choice(
          "inputScale",
          List.of("log", "linear"),
          "'log' gives the encoders the logarithms of gaps and counts, and position counts as"
              + " shares. 'linear' gives them as they are.");
  public static final Key<Integer> ATTENTION_LAYERS =
      Key.integer(
          "attentionLayers",
          1,
          1,
          4,
          "Attention layers. Each further one multiplies their cost by `neighbors` + 1.");
  public static final Key<Integer> ATTENTION_HEADS =
      Key.integer("attentionHeads", 2, 1, 64, "Heads of the attention over neighbours.");
  public static final Key<Integer> NEIGHBORS =
      Key.integer("neighbors", 8, 1, 1000, "Neighbours a node attends to.");
  public static final Key<String> NEIGHBOR_SAMPLING =
      Key.choice(
          "neighborSampling", List.of("recent", "uniform"), "Which neighbours a node attends to.");
  public static final Key<String> MEMORY_CELL =
      Key.choice(
          "memoryCell", List.of("gru", "lstm"), "The recurrent cell that updates the memory.");
  public static final Key<Integer> COOCCURRENCE_NEIGHBORS =
      Key.integer(
          "cooccurrenceNeighbors",
          16,
          1,
          4096,
          "Latest neighbours whose co-occurrence is counted.");
  public static final Key<Integer> COOCCURRENCE_DIMENSION =
      width("cooccurrenceDimension", 4, "an encoded count");
  public static final Key<Integer> WALKS_PER_NODE =
      Key.integer("walksPerNode", 3, 1, 1000, "Walks from each node.");
  public static final Key<Integer> WALK_LENGTH =
      Key.integer(
          "walkLength",
          3,
          1,
          32,
          "Hops in a walk. A restart takes the place of the hop after the first half.");
  public static final Key<Integer> WALK_DIMENSION = width("walkDimension", 16, "an encoded walk");
  public static final Key<Integer> POSITION_DIMENSION =
      width("positionDimension", 8, "encoded position counts");
  public static final Key<Integer> WALK_HEADS =
      Key.integer("walkHeads", 1, 1, 64, "Heads of the attention over walks.");
  public static final Key<Double> TIME_DECAY =
      Key.number(
          "timeDecay",
          30.0,
          0,
          1e6,
          "How strongly walks prefer recent events: the paper's alpha times the span of the"
              + " training events. 0 is uniform.");
  public static final Key<Object> RESTART =
      new Key<>(
          "restart",
          "'learned', 'degree', 'none' or a number from 0 to 1",
          "learned",
          "Where a walk's restart probability comes from.",
          value ->
              value instanceof String
                  ? Key.option(value, RESTARTS)
                  : Key.numberBetween(value, 0, 1));
  public static final Key<Integer> HISTORY_DIMENSION =
      width("historyDimension", 96, "the ranker's first layer; its second has half");
  public static final Key<Integer> HEAD_DIMENSION =
      width("headDimension", 64, "the link head's hidden layer");

  /** The keys that decide how the model is fitted. */
  public static final List<Key<?>> FITTING =
      List.of(
          PRESET,
          PRETRAINED,
          MAX_EPOCHS,
          QUESTIONS_PER_EPOCH,
          PATIENCE,
          TOLERANCE,
          LEARNING_RATE,
          BATCH_SIZE,
          DROPOUT,
          RANDOM_SEED,
          WEIGHT_AVERAGING,
          REFIT,
          VALIDATION_FRACTION,
          TEST_FRACTION,
          NEW_NODE_FRACTION,
          LATEST_EVENTS,
          TRAIN_NEGATIVES,
          FORECAST_FRACTION,
          PARTNER_FRACTION);

  /** The keys that decide what the model is. */
  public static final List<Key<?>> SHAPE =
      List.of(
          TARGET_TYPE,
          HORIZON,
          EMBEDDING_DIMENSION,
          COMPONENTS,
          MEMORY_DIMENSION,
          TIME_DIMENSION,
          FIXED_TIME_DIMENSION,
          INPUT_SCALE,
          ATTENTION_LAYERS,
          ATTENTION_HEADS,
          NEIGHBORS,
          NEIGHBOR_SAMPLING,
          MEMORY_CELL,
          COOCCURRENCE_NEIGHBORS,
          COOCCURRENCE_DIMENSION,
          WALKS_PER_NODE,
          WALK_LENGTH,
          WALK_DIMENSION,
          POSITION_DIMENSION,
          WALK_HEADS,
          TIME_DECAY,
          RESTART,
          HISTORY_DIMENSION,
          HEAD_DIMENSION);

  public static final List<Key<?>> ALL = Stream.concat(FITTING.stream(), SHAPE.stream()).toList();

  /** What {@code preset: 'paper'} sets: the paper's two tables of settings, for UCI. */
  public static final Config PAPER =
      Config.parse(
          Map.ofEntries(
              Map.entry("maxEpochs", 100),
              Map.entry("patience", 5),
              Map.entry("learningRate", 1e-4),
              Map.entry("dropout", 0.1),
              Map.entry("weightAveraging", false),
              Map.entry("refit", false),
              Map.entry("forecastFraction", 0),
              Map.entry("partnerFraction", 0),
              Map.entry("components", Components.PAPER),
              Map.entry("memoryDimension", 172),
              Map.entry("neighbors", 10),
              Map.entry("timeDimension", 100),
              Map.entry("fixedTimeDimension", 20),
              Map.entry("inputScale", "linear"),
              Map.entry("cooccurrenceNeighbors", 32),
              Map.entry("cooccurrenceDimension", 10),
              Map.entry("walksPerNode", 10),
              Map.entry("walkLength", 4),
              Map.entry("walkDimension", 172),
              Map.entry("positionDimension", 100),
              Map.entry("walkHeads", 4),
              Map.entry("timeDecay", 4),
              Map.entry("headDimension", 172)),
          ALL);

  private static final Config FAST = Config.parse(Map.of("components", Components.RANKER), ALL);

  /** Only examples about the next event teach which pairs are idle. */
  private static final Config MIXED = Config.parse(Map.of("forecastFraction", 0), ALL);

  private static final Config FEW_EPOCHS = Config.parse(Map.of("maxEpochs", 3), ALL);

  private ModelKeys() {}

  /**
   * The given values over the defaults for the pre-trained model, which has less to learn unless it
   * must learn of idle pairs.
   */
  public static Config forPretrained(Config given) {
    return given.get(TRAIN_NEGATIVES).equals("mixed") ? given : given.over(FEW_EPOCHS);
  }

  /** The given values over their preset's. */
  public static Config withPreset(Config given) {
    Config config =
        switch (given.get(PRESET)) {
          case "paper" -> given.over(PAPER);
          case "fast" -> given.over(FAST);
          default -> given;
        };
    return config.get(TRAIN_NEGATIVES).equals("mixed") ? config.over(MIXED) : config;
  }

  /** Its mean length in the events' own units, and for dates in seconds; null without one. */
  public static @Nullable Double horizon(Config config) {
    Object given = config.find(HORIZON);
    return given == null ? null : Periods.amount(given);
  }

  private static Key<Integer> width(String name, int fallback, String what) {
    return Key.integer(name, fallback, 1, MAX_WIDTH, "Width of " + what + ".");
  }
}
