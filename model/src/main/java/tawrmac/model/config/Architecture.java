package tawrmac.model.config;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a model consists of: the typed form of {@link ModelKeys#SHAPE}. */
public record Architecture(
    @Nullable MemoryShape memory,
    @Nullable CooccurrenceShape cooccurrence,
    @Nullable WalkShape walks,
    boolean hasHistory,
    boolean hasSpread,
    List<String> collaborative,
    int historyWidth,
    int headWidth,
    int timeWidth,
    int fixedTimeWidth,
    boolean logInputs,
    boolean hasHorizon) {

  /** The paper's memory-augmented embedding. */
  public record MemoryShape(
      int width, int layers, int heads, int neighbors, boolean uniform, boolean lstm) {
    /** Floats kept per node: an LSTM also keeps its cell state. */
    public int storedWidth() {
      return lstm ? 2 * width : width;
    }
  }

  /** The paper's neighbour co-occurrence embedding. */
  public record CooccurrenceShape(int neighbors, int width) {}

  /** The paper's temporal anonymous walks with restart. */
  public record WalkShape(
      int count,
      int length,
      int width,
      int positionWidth,
      int heads,
      Restart restart,
      double fixedRestart) {}

  /** Where the restart probability comes from. */
  public enum Restart {
    LEARNED,
    DEGREE,
    FIXED
  }

  public static Architecture of(Config config) {
    List<String> parts = config.get(ModelKeys.COMPONENTS);
    return new Architecture(
        parts.contains("memory") ? memoryOf(config) : null,
        parts.contains("cooccurrence")
            ? new CooccurrenceShape(
                config.get(ModelKeys.COOCCURRENCE_NEIGHBORS),
                config.get(ModelKeys.COOCCURRENCE_DIMENSION))
            : null,
        parts.contains("walks") ? walksOf(config) : null,
        parts.contains("history"),
        parts.contains("spread"),
        Components.COLLABORATIVE.stream().filter(parts::contains).toList(),
        config.get(ModelKeys.HISTORY_DIMENSION),
        config.get(ModelKeys.HEAD_DIMENSION),
        config.get(ModelKeys.TIME_DIMENSION),
        config.get(ModelKeys.FIXED_TIME_DIMENSION),
        config.get(ModelKeys.INPUT_SCALE).equals("log"),
        config.has(ModelKeys.HORIZON));
  }

  /** The ranker alone, without a horizon. */
  public Architecture rankerAlone() {
    return new Architecture(
        null,
        null,
        null,
        hasHistory,
        hasSpread,
        collaborative,
        historyWidth,
        headWidth,
        timeWidth,
        fixedTimeWidth,
        logInputs,
        false);
  }

  /** The width of a node's state: 0 without the memory component. */
  public int stateWidth() {
    return memory == null ? 0 : memory.width();
  }

  /** Whether any of the paper's three components is there. */
  public boolean hasEncoders() {
    return memory != null || cooccurrence != null || walks != null;
  }

  /**
   * Whether any features take a pass over the source's neighbourhood, which all its targets share.
   */
  public boolean scoresBySource() {
    return hasSpread || !collaborative.isEmpty();
  }

  public boolean hasFactors() {
    return collaborative.contains(Components.FACTORS);
  }

  private static MemoryShape memoryOf(Config config) {
    return new MemoryShape(
        config.get(ModelKeys.MEMORY_DIMENSION),
        config.get(ModelKeys.ATTENTION_LAYERS),
        config.get(ModelKeys.ATTENTION_HEADS),
        config.get(ModelKeys.NEIGHBORS),
        config.get(ModelKeys.NEIGHBOR_SAMPLING).equals("uniform"),
        config.get(ModelKeys.MEMORY_CELL).equals("lstm"));
  }

  private static WalkShape walksOf(Config config) {
    Object restart = config.get(ModelKeys.RESTART);
    return new WalkShape(
        config.get(ModelKeys.WALKS_PER_NODE),
        config.get(ModelKeys.WALK_LENGTH),
        config.get(ModelKeys.WALK_DIMENSION),
        config.get(ModelKeys.POSITION_DIMENSION),
        config.get(ModelKeys.WALK_HEADS),
        restart.equals("learned")
            ? Restart.LEARNED
            : restart.equals("degree") ? Restart.DEGREE : Restart.FIXED,
        restart instanceof Double probability ? probability : 0);
  }
}
