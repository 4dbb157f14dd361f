package tawrmac.model.tensor;

import ai.djl.Device;
import ai.djl.engine.Engine;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import ai.djl.pytorch.jni.JniUtils;
import ai.djl.pytorch.jni.LibUtils;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tawrmac.model.UserError;
import tawrmac.model.config.Key;

/** Starts PyTorch, once per JVM, and chooses devices. */
public final class TensorEngine {
  public static final Key<String> DEVICE =
      new Key<>(
          "device",
          "'auto', 'cpu', 'cuda' or 'cuda:N'",
          "auto",
          "Where tensors live. 'auto' takes CUDA if it is usable.",
          value ->
              value instanceof String text && text.matches("(?i)auto|cpu|cuda(:\\d{1,3})?")
                  ? text.toLowerCase(Locale.ROOT)
                  : null);

  private static final Pattern OUT_OF_MEMORY =
      Pattern.compile(
          "out of memory|can't allocate memory|not enough memory|ALLOC_FAILED|bad[_ ]alloc");

  private static @Nullable Engine engine;
  private static GpuCheck gpus = new GpuCheck(Cuda.CPU_BUILD, GpuCheck::smallOperation);
  private static @Nullable Path nativeFolder;
  private static @Nullable Path libtorch;

  private TensorEngine() {}

  /**
   * Says where the bundled libraries are unpacked, and which installed libtorch to load in their
   * place. Only the values in force at the first use count.
   */
  public static synchronized void configure(@Nullable Path unpackInto, @Nullable Path installed) {
    nativeFolder = unpackInto;
    libtorch = installed;
  }

  /**
   * Switches off DJL's telemetry, which calls a cloud metadata address as its engine class loads,
   * and its downloads. Environment variables outrank these properties, so a contrary one is
   * refused.
   */
  static void optOut(Map<String, String> environment) {
    System.setProperty("OPT_OUT_TRACKING", "true");
    System.setProperty("ai.djl.offline", "true");
    if (!Boolean.parseBoolean(environment.getOrDefault("DJL_OFFLINE", "true"))) {
      throw new UserError(
          "The environment variable DJL_OFFLINE would let the tensor library use the network. Unset"
              + " it and restart Neo4j.");
    }
  }

  static synchronized Engine engine() {
    if (engine == null) {
      optOut(System.getenv());
      Libtorch installed = NativeLibraries.prepare(nativeFolder, libtorch);
      try {
        VersionOverride.neutralise(installed);
        engine = Engine.getEngine("PyTorch");
      } catch (IOException
          | ReflectiveOperationException
          | RuntimeException
          | LinkageError
          | AssertionError e) {
        throw NativeLibraries.loadFailure(
            e, System.getProperty("os.name"), System.getProperty("os.arch"));
      }
      // Only CUDA counts as a GPU: DJL's default device may be Apple's, which we have never run.
      if (installed != null && installed.isCuda()) {
        gpus = new GpuCheck(Cuda.in(installed.folder()), GpuCheck::smallOperation);
      }
      keepFreedMemory(engine);
    }
    return engine;
  }

  /**
   * glibc returns freed memory to the system once it passes twice the largest mapped block freed so
   * far, and each batch would then fault its pages in again. Freeing one block just under glibc's
   * 32 MB ceiling lifts that mark.
   */
  private static void keepFreedMemory(Engine started) {
    try (NDManager manager = started.newBaseManager(Device.cpu())) {
      manager.create(new Shape(31L << 18)).close();
    }
  }

  /** Sets the threads that one tensor operation may use, for the calling thread. */
  public static void useThreads(int threads) {
    engine();
    JniUtils.getNumThreads(); // Lets PyTorch do its lazy per-thread set-up, which would undo ours.
    JniUtils.setNumThreads(threads);
  }

  /**
   * Does tensor work on this thread alone, so that its rounding is the same whichever thread does
   * it.
   */
  public static <T> T singleThreaded(Supplier<T> work) {
    engine();
    int threads = JniUtils.getNumThreads();
    useThreads(1);
    try {
      return work.get();
    } finally {
      useThreads(threads);
    }
  }

  /** The device that a value of {@link #DEVICE} stands for here: "cpu" or "cuda:N". */
  public static String resolve(String wanted) {
    return wanted.equals("cpu") ? wanted : resolveChecked(wanted);
  }

  private static synchronized String resolveChecked(String wanted) {
    engine();
    return gpus.resolve(wanted);
  }

  /** A warning if the machine has a GPU that 'auto' cannot use. */
  public static Optional<String> unusedGpu() {
    return resolve("auto").equals("cpu")
            && (cuda().devices() > 0 || Files.exists(Path.of("/dev/nvidia0")))
        ? Optional.of(
            "This machine has an NVIDIA GPU that the plugin cannot use. " + cuda().status())
        : Optional.empty();
  }

  public static synchronized Cuda cuda() {
    engine();
    return gpus.cuda();
  }

  /**
   * Lets a test put a stand-in in the place of the machine's GPUs, and returns the earlier ones.
   */
  static synchronized GpuCheck replaceGpus(GpuCheck others) {
    engine();
    GpuCheck earlier = gpus;
    gpus = others;
    return earlier;
  }

  /** All the memory of a GPU that {@link #resolve} gave. */
  public static long deviceMemory(String device) {
    return cuda().cards().get(Backend.deviceOf(device).getDeviceId()).bytes();
  }

  /** Gives freed GPU memory back to the system, which PyTorch would keep for itself. */
  static void releaseDeviceMemory() {
    if (cuda().devices() > 0) {
      JniUtils.emptyCudaCache();
    }
  }

  /** Not the engine's own answer, which may repeat PYTORCH_VERSION. */
  public static String pytorchVersion() {
    engine();
    return Libtorch.VERSION;
  }

  public static String djlVersion() {
    engine();
    return Engine.getDjlVersion();
  }

  /** The folder that PyTorch was loaded from. */
  public static String libraryPath() {
    engine();
    return LibUtils.getLibtorchPath();
  }

  /**
   * Turns the device's out-of-memory failure into advice, once the work has freed its tensors;
   * passes any other failure through.
   */
  public static RuntimeException explain(RuntimeException failure) {
    if (failure instanceof UserError || !isOutOfMemory(failure)) {
      return failure;
    }
    releaseDeviceMemory();
    return new UserError(
        "The device ran out of memory. Lower `batchSize`, `walksPerNode`, `walkDimension`,"
            + " `neighbors` or `memoryDimension`, or use another `device`.",
        failure);
  }

  static boolean isOutOfMemory(RuntimeException failure) {
    return OUT_OF_MEMORY.matcher(String.valueOf(failure.getMessage())).find();
  }

  /** Measures the float32 matrix-product rate on the calling thread's CPU threads, in GFLOP/s. */
  public static double matrixRate() {
    int size = 1024;
    double[] rates = new double[21];
    try (Backend backend = new Backend("cpu");
        Scope scope = backend.scope()) {
      Tensor matrix = scope.full(1, size, size);
      for (int i = 0; i < rates.length; i++) {
        long start = System.nanoTime();
        matrix.matmul(matrix).close();
        rates[i] = 2.0 * size * size * size / (double) (System.nanoTime() - start);
      }
    }
    Arrays.sort(rates);
    return rates[rates.length / 2];
  }
}
