package tawrmac.procedures.limits;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToLongFunction;
import tawrmac.model.UserError;
import tawrmac.procedures.serving.ModelCache;

/** Refuses work that cannot fit, before it can take the server down. */
public final class MemoryLimits {
  /**
   * The share of the heap that one call may plan for. The rest is Neo4j's, and the collector's
   * slack.
   */
  private static final double HEAP_SHARE = 0.6;

  /** CUDA's own context takes some of a GPU. */
  private static final double GPU_SHARE = 0.9;

  private final long nativeLimit;
  private final ToLongFunction<String> deviceMemory;
  private final Map<String, Long> gpuBytes = new ConcurrentHashMap<>();
  private final ModelCache cache;

  public MemoryLimits(long nativeSetting, ToLongFunction<String> deviceMemory, ModelCache cache) {
    this.deviceMemory = deviceMemory;
    this.cache = cache;
    long machine =
        ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
    nativeLimit =
        nativeSetting > 0
            ? nativeSetting
            : Math.max(machine / 8, (machine - Runtime.getRuntime().maxMemory()) / 2);
  }

  /** Fails if the heap cannot hold this much; otherwise evicts cached models until it can. */
  public void requireHeap(long bytes, String what, String advice) {
    long limit = (long) (HEAP_SHARE * Runtime.getRuntime().maxMemory());
    if (bytes > limit) {
      throw UserError.of(
          "%s needs at least %s of heap, and one call may take %s. %s, or raise"
              + " server.memory.heap.max_size.",
          what, format(bytes), format(limit), advice);
    }
    cache.shrinkHeapTo(limit - bytes);
  }

  /** Fails if a device's memory cannot hold this much: for the CPU, that outside the heap. */
  public void requireOn(String device, long bytes, String what, String advice) {
    if (!device.equals("cpu")) {
      long limit = (long) (GPU_SHARE * gpuBytes.computeIfAbsent(device, deviceMemory::applyAsLong));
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

  public static String format(long bytes) {
    return bytes < 10L << 30
        ? String.format(Locale.ROOT, "%d MiB", (bytes + (1 << 20) - 1) >> 20)
        : String.format(Locale.ROOT, "%.1f GiB", bytes / (double) (1 << 30));
  }
}
