package tawrmac.procedures.jobs;

import tawrmac.model.classification.ClassifierHead;
import tawrmac.model.classification.ClassifierKeys;
import tawrmac.model.classification.LabelledExamples;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.factors.FactorCache;
import tawrmac.model.network.Footprint;
import tawrmac.model.spec.ModelSpec;
import tawrmac.model.training.Workload;
import tawrmac.procedures.limits.MemoryLimits;
import tawrmac.procedures.sources.DataSize;
import tawrmac.procedures.sources.EventLoader;
import tawrmac.procedures.values.Schema;

/** The memory that a training needs at its peak. */
public record MemoryPlan(long heapBytes, long nativeBytes) {
  private static final String SMALLER = MemoryLimits.SMALLER_MODEL;

  /** Gradients and the allocator's slack, as a multiple of the forward pass. */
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

  /** A classifier's activations, their dropout and their gradients. */
  private static final int CLASSIFIER_STEP_COPIES = 8;

  /** The pages of PyTorch's code that training touches, and its working buffers. */
  private static final long ENGINE_BYTES = 140L << 20;

  /**
   * Each checkpoint's tensors have other sizes, so the allocator keeps about twice a derivation's
   * memory in blocks that it cannot reuse. It returns large blocks at once, which bounds the waste.
   */
  private static final long MOST_FRAGMENTED_BYTES = 256L << 20;

  static MemoryPlan forTraining(Config config, ModelSpec spec, DataSize data) {
    Footprint footprint = footprint(spec, data.schema());
    long weights = 4L * footprint.weightCount();
    Workload work = Workload.of(config, footprint, data.events());
    long graph = footprint.graphBytes(data.events(), data.nodes(), data.updates());
    long loading =
        data.events()
            * (EventLoader.BYTES_PER_EVENT
                - Footprint.BYTES_PER_EVENT
                + 6L * data.schema().eventWidth());
    long dividedCopy =
        spec.layout().targetTypes().isEmpty()
            ? 0
            : data.events() * (Footprint.LOG_BYTES_PER_EVENT + 4L * data.schema().eventWidth());
    long hiddenCopy = config.get(ModelKeys.NEW_NODE_FRACTION) > 0 ? graph : 0;
    long derivation = footprint.derivationBytes(data.events(), data.nodes());
    long fitting =
        dividedCopy
            + hiddenCopy
            + COPIES_WHILE_FITTING * weights
            + work.heapBytes()
            + footprint.factorBytes(data.nodes(), FactorCache.TRAINING)
            + derivation;
    return new MemoryPlan(
        graph + Math.max(loading, Math.max(fitting, COPIES_WHILE_SAVING * weights)),
        ENGINE_BYTES
            + derivingBytes(footprint, data)
            + NATIVE_COPIES_OF_WEIGHTS * weights
            + 2 * footprint.memoryBytes(data.nodes())
            + (long) (BACKWARD * work.pairsPerStep() * footprint.tensorBytesPerPair()));
  }

  /** The native memory that deriving the factors of one checkpoint after another takes. */
  private static long derivingBytes(Footprint footprint, DataSize data) {
    long derivation = footprint.derivationBytes(data.events(), data.nodes());
    return derivation + Math.min(2 * derivation, MOST_FRAGMENTED_BYTES);
  }

  /** The plan for a classifier with this many inputs, the examples' rows included. */
  static MemoryPlan forClassifier(LabelledExamples examples, int features, Config config) {
    int classes = examples.classes().size();
    long weights = 4L * new ClassifierHead(config, features, classes).parameters().size();
    long rows =
        Math.min(
            examples.labels().length,
            Math.max(ClassifierHead.CHUNK, config.get(ClassifierKeys.BATCH_SIZE)));
    long step = 4 * rows * (features + config.get(ClassifierKeys.HIDDEN_DIMENSION) + classes);
    long probabilities =
        8L * (classes + 4) * Math.max(examples.validation().length, examples.test().length);
    return new MemoryPlan(
        4L * features * examples.labels().length
            + probabilities
            + step
            + COPIES_WHILE_SAVING * weights,
        CLASSIFIER_STEP_COPIES * step + NATIVE_COPIES_OF_WEIGHTS * weights);
  }

  static Footprint footprint(ModelSpec spec, Schema schema) {
    return new Footprint(spec, schema.eventWidth(), schema.nodeWidth() + schema.updateWidth());
  }

  /** Refuses a training that cannot fit. */
  static void checkTraining(
      MemoryLimits limits, String device, Config config, ModelSpec spec, DataSize data) {
    Footprint footprint = footprint(spec, data.schema());
    MemoryLimits.requireBatch(
        footprint, Workload.of(config, footprint, data.events()).pairsPerStep());
    MemoryPlan plan = forTraining(config, spec, data);
    String advice =
        SMALLER + (spec.architecture().hasFactors() ? ", leave 'factors' out of `components`" : "");
    // The factors are derived on the CPU, so they take none of a GPU's memory.
    long onTheHost = device.equals("cpu") ? 0 : derivingBytes(footprint, data);
    limits.requireOn(device, plan.nativeBytes - onTheHost, "This training", advice);
    limits.requireOn("cpu", onTheHost, "This training", advice);
    limits.requireHeap(plan.heapBytes, "This training", advice + ", select fewer events");
  }
}
