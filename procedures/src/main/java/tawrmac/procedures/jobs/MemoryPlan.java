package tawrmac.procedures.jobs;

import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.inputs.Design;
import tawrmac.model.network.Footprint;
import tawrmac.model.training.Workload;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.MemoryLimits;
import tawrmac.procedures.sources.EventLoader;
import tawrmac.procedures.values.Schema;

/** The memory that a training needs at its peak. */
public record MemoryPlan(long heapBytes, long nativeBytes) {
  private static final String SMALLER =
      "Lower `batchSize`, `walksPerNode`, `walkLength`, `neighbors`, `attentionLayers` or the"
          + " `...Dimension` keys";

  /** Gradients and the allocator's slack, as a factor on the forward pass. */
  private static final double BACKWARD = 1.5;

  /**
   * The weights, their gradient, Adam's two moments and its temporaries, the average, and a
   * validation copy.
   */
  private static final int NATIVE_COPIES_OF_WEIGHTS = 16;

  /** The initial, best and latest weights. */
  private static final int COPIES_WHILE_FITTING = 3;

  /** The weights, their saved bytes, and the store's records of those. */
  private static final int COPIES_WHILE_SAVING = 6;

  /** The pages of PyTorch's code that training touches, and its working buffers. */
  private static final long ENGINE_BYTES = 100L << 20;

  /** The size of the data. Features count values, not properties. */
  public record Data(long events, long nodes, long updates, Schema schema) {}

  public static MemoryPlan forTraining(Config config, Design design, Data data) {
    Footprint footprint = footprint(design, data.schema());
    long weights = 4L * footprint.weightCount();
    Workload work = Workload.of(config, footprint, data.events());
    long timeline = footprint.timelineBytes(data.events(), data.nodes(), data.updates());
    long loading =
        data.events()
            * (EventLoader.BYTES_PER_EVENT
                - Footprint.BYTES_PER_EVENT
                + 6L * data.schema().eventWidth());
    long hiddenCopy = config.get(ModelKeys.NEW_NODE_FRACTION) > 0 ? timeline : 0;
    long fitting = hiddenCopy + COPIES_WHILE_FITTING * weights + work.heapBytes();
    return new MemoryPlan(
        timeline + Math.max(loading, Math.max(fitting, COPIES_WHILE_SAVING * weights)),
        ENGINE_BYTES
            + NATIVE_COPIES_OF_WEIGHTS * weights
            + 2 * footprint.memoryBytes(data.nodes())
            + (long) (BACKWARD * work.pairsPerStep() * footprint.tensorBytesPerPair()));
  }

  public static Footprint footprint(Design design, Schema schema) {
    return new Footprint(design, schema.eventWidth(), schema.nodeWidth() + schema.updateWidth());
  }

  /** Refuses a training that cannot fit. */
  public static void checkTraining(
      Call call, String device, Config config, Design design, Data data) {
    Footprint footprint = footprint(design, data.schema());
    checkInputs(footprint, Workload.of(config, footprint, data.events()).pairsPerStep());
    MemoryPlan plan = forTraining(config, design, data);
    call.plugin().limits().requireOn(device, plan.nativeBytes, "This training", SMALLER);
    call.plugin()
        .limits()
        .requireHeap(plan.heapBytes, "This training", SMALLER + ", select fewer events");
  }

  /** Refuses a model, trained elsewhere perhaps, that this server cannot run. */
  public static void checkScoring(Call call, String device, Footprint footprint) {
    checkInputs(footprint, 2);
    call.plugin()
        .limits()
        .requireOn(
            device,
            2 * footprint.tensorBytesPerPair() + 4L * footprint.weightCount(),
            "This model",
            "Train a smaller one");
    call.plugin()
        .limits()
        .requireHeap(4 * footprint.inputBytesPerPair(), "This model", "Train a smaller one");
  }

  private static void checkInputs(Footprint footprint, long pairs) {
    if (footprint.inputBytesPerPair() > Footprint.MAX_BATCH_INPUT_BYTES / pairs) {
      throw UserError.of(
          "One batch of this model would need more than %s of memory for its inputs, which is the"
              + " limit. %s.",
          MemoryLimits.format(Footprint.MAX_BATCH_INPUT_BYTES), SMALLER);
    }
  }
}
