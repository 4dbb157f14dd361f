package tawrmac.procedures.limits;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Locale;
import java.util.function.ToLongFunction;
import tawrmac.model.UserError;
import tawrmac.model.network.Footprint;

/** Refuses work that cannot fit, before it can take the server down. */
public final class MemoryLimits {
  /**
   * The share of the heap that one call may plan for. The rest is Neo4j's, and the collector's
   * slack.
   */
  private static final double HEAP_SHARE = 0.6;

  /** CUDA's own context takes some of a GPU. */
  private static final double GPU_SHARE = 0.9;

  public static final String SMALLER_MODEL =
      "Lower `batchSize`, `walksPerNode`, `walkLength`, `neighbors`, `attentionLayers` or the"
          + " `...Dimension` keys";

  /** Room for an idle Neo4j, which matters only in a small heap. */
  private static final long NEO4JS_OWN = 128L << 20;

  /** How long a call waits for others to let go of the heap that it needs. */
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private final long nativeLimit;
  private final ToLongFunction<String> deviceMemory;
  private final Leases leases;
  private final Cache cache;
  private final Runnable checkRunning;

  /** The cached models, as far as the heap is concerned. */
  public interface Cache {
    long heapBytes();

    /** Evicts models until the rest take at most this much. */
    void shrinkHeapTo(long bytes);
  }

  /** The limits for one call, whose check throws once the call should stop waiting. */
  public MemoryLimits(
      long nativeLimit,
      ToLongFunction<String> deviceMemory,
      Leases leases,
      Cache cache,
      Runnable checkRunning) {
    this.nativeLimit = nativeLimit;
    this.deviceMemory = deviceMemory;
    this.leases = leases;
    this.cache = cache;
    this.checkRunning = checkRunning;
  }

  /** The setting's value or, if that is 0, half of what the heap leaves of the machine's memory. */
  public static long nativeLimit(long setting) {
    long machine =
        ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
    return setting > 0
        ? setting
        : Math.max(machine / 8, (machine - Runtime.getRuntime().maxMemory()) / 2);
  }

  /** The leases that all calls of one server share. */
  public static Leases newLeases() {
    return new Leases(heapForOneCall(), PATIENCE);
  }

  public static long heapForOneCall() {
    return (long) (HEAP_SHARE * Runtime.getRuntime().maxMemory());
  }

  /** The smallest limit of the heap under which one call may take this much. */
  public static long heapLimitFor(long bytes) {
    return (long) (bytes / HEAP_SHARE) + NEO4JS_OWN;
  }

  /** Waits until a new version of some events fits beside the cache and the versions in use. */
  public Leases.Lease reserveHeap(long bytes) {
    return leases.reserve(bytes, cache::heapBytes, "Applying the latest changes", checkRunning);
  }

  /**
   * Fails if the heap cannot hold this much. Otherwise it waits for other calls to let go of
   * enough, and evicts cached models until the rest is free.
   */
  public void requireHeap(long bytes, String what, String advice) {
    long limit = heapForOneCall();
    if (bytes > limit) {
      throw UserError.of(
          "%s needs at least %s of heap, and one call may take %s. %s, or raise"
              + " server.memory.heap.max_size.",
          what, format(bytes), format(limit), advice);
    }
    // Asking for the cache's size frees what ended transactions hold. Its models can be evicted.
    leases.reserve(bytes, () -> Math.min(0, cache.heapBytes()), what, checkRunning).close();
    cache.shrinkHeapTo(limit - bytes - leases.heldBytes());
  }

  /** Fails if a device's memory cannot hold this much: for the CPU, that outside the heap. */
  public void requireOn(String device, long bytes, String what, String advice) {
    if (!device.equals("cpu")) {
      long limit = (long) (GPU_SHARE * deviceMemory.applyAsLong(device));
      if (bytes > limit) {
        throw UserError.of(
            "%s needs about %s of GPU memory, and may take %s of '%s'. %s, or use device: 'cpu'.",
            what, format(bytes), format(limit), device, advice);
      }
    } else if (bytes > nativeLimit) {
      throw UserError.of(
          "%s needs about %s of native memory, and the limit is %s. %s, or raise"
              + " server.tawrmac.max_native_memory.",
          what, format(bytes), format(nativeLimit), advice);
    }
  }

  /** Refuses a model, trained elsewhere perhaps, that this server cannot run. */
  public void requireModel(String device, Footprint footprint) {
    requireBatch(footprint, 2);
    requireOn(
        device,
        2 * footprint.tensorBytesPerPair() + 4L * footprint.weightCount(),
        "This model",
        "Train a smaller one");
    requireHeap(4 * footprint.inputBytesPerPair(), "This model", "Train a smaller one");
  }

  /** Fails if the inputs of this many pairs do not fit into one transfer. */
  public static void requireBatch(Footprint footprint, long pairs) {
    if (footprint.inputBytesPerPair() > Footprint.MAX_BATCH_INPUT_BYTES / pairs) {
      throw UserError.of(
          "One batch of this model would need more than %s of memory for its inputs, which is the"
              + " limit. %s.",
          format(Footprint.MAX_BATCH_INPUT_BYTES), SMALLER_MODEL);
    }
  }

  /** The words for an allocation that failed although every limit was kept. */
  public static UserError fullHeap(OutOfMemoryError failure) {
    return new UserError(
        "The server ran out of memory, and this call was stopped. Try it again, run fewer large"
            + " calls at once, or raise server.memory.heap.max_size.",
        failure);
  }

  public static String format(long bytes) {
    return bytes < 10L << 30
        ? String.format(Locale.ROOT, "%d MiB", (bytes + (1 << 20) - 1) >> 20)
        : String.format(Locale.ROOT, "%.1f GiB", bytes / (double) (1 << 30));
  }
}
