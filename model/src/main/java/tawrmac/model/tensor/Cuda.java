package tawrmac.model.tensor;

import ai.djl.util.cuda.CudaLibrary;
import ai.djl.util.cuda.CudaUtils;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.UserError;

/**
 * Whether PyTorch can use a GPU here.
 *
 * @param build the CUDA version of the loaded PyTorch, or null for a CPU build
 * @param cards the devices that CUDA counts
 * @param status {@link #READY}, or the first thing that is missing and how to get it
 */
public record Cuda(@Nullable String build, List<Card> cards, String status) {
  public static final String READY = "ready";

  static final Cuda CPU_BUILD =
      new Cuda(
          null,
          List.of(),
          "This is the CPU build of PyTorch. On Linux with an NVIDIA driver, get the CUDA build"
              + " with: install/plugin NEO4J_HOME --gpu");

  private static final Pattern RUNTIME =
      Pattern.compile("libcudart(-\\p{XDigit}+)?\\.so[.\\d]*|cudart64_\\d+\\.dll");

  /** The oldest driver for any CUDA 12 runtime. */
  private static final int DRIVER = 525;

  /** What a stub in place of the driver gives. */
  private static final int STUB_LIBRARY = 34;

  /** The device attributes that make up the compute capability. */
  private static final int MAJOR = 75;

  private static final int MINOR = 76;

  /** Where a device's properties give its total memory: after its name and its identifiers. */
  private static final int TOTAL_MEMORY_AT = 288;

  /**
   * One device.
   *
   * @param name its name and compute capability
   * @param bytes all of its memory, or the largest long if the runtime does not tell
   */
  public record Card(String name, long bytes) {}

  /** DJL's view of the CUDA runtime, and the functions that it lacks. */
  interface CudaRuntime extends CudaLibrary {
    /** Gives 0 without a driver. */
    int cudaDriverGetVersion(int[] version);

    /** Fills a structure of about a kilobyte, which begins with the name. */
    int cudaGetDeviceProperties(byte[] properties, int device);
  }

  public int devices() {
    return cards.size();
  }

  /** Asks the CUDA runtime in a libtorch folder. */
  static Cuda in(Path libtorch) {
    Optional<Path> file = runtimeIn(libtorch);
    try {
      return of(Native.load(file.map(Path::toString).orElse("cudart"), CudaRuntime.class));
    } catch (UnsatisfiedLinkError e) {
      return new Cuda(
          "unknown",
          List.of(),
          "The CUDA runtime is missing from "
              + libtorch
              + ". Use the libtorch archive with dependencies, or run: install/plugin NEO4J_HOME"
              + " --gpu");
    }
  }

  static Cuda of(CudaRuntime runtime) {
    int[] build = new int[1];
    int[] driver = new int[1];
    int[] count = new int[1];
    runtime.cudaRuntimeGetVersion(build);
    runtime.cudaDriverGetVersion(driver);
    int result = runtime.cudaGetDeviceCount(count);
    String fix = " Install NVIDIA driver " + DRIVER + " or newer, and restart Neo4j.";
    String status;
    if (result == 0 && count[0] > 0) {
      status = READY;
    } else if (driver[0] == 0 || result == STUB_LIBRARY) {
      status = "The NVIDIA driver is missing." + fix;
    } else if (result == CudaLibrary.INSUFFICIENT_DRIVER) {
      status =
          "The NVIDIA driver is too old: it supports CUDA "
              + version(driver[0])
              + ", and PyTorch needs "
              + version(build[0])
              + "."
              + fix;
    } else if (result == 0 || result == CudaLibrary.ERROR_NO_DEVICE) {
      status =
          "No CUDA device is visible. Check nvidia-smi and CUDA_VISIBLE_DEVICES, and give a"
              + " container its GPU.";
    } else {
      status =
          "CUDA did not start: "
              + runtime.cudaGetErrorString(result)
              + ". Check nvidia-smi, and restart Neo4j.";
    }
    return new Cuda(
        version(build[0]),
        IntStream.range(0, status.equals(READY) ? count[0] : 0)
            .mapToObj(device -> card(runtime, device))
            .toList(),
        status);
  }

  /**
   * Describes a device without selecting it. DJL's way to ask for its memory ends by selecting the
   * first device, which under CUDA 12 takes memory there even if another one is to be used.
   */
  private static Card card(CudaRuntime runtime, int device) {
    int[] major = new int[1];
    int[] minor = new int[1];
    runtime.cudaDeviceGetAttribute(major, MAJOR, device);
    runtime.cudaDeviceGetAttribute(minor, MINOR, device);
    String capability = "compute capability " + major[0] + "." + minor[0];
    byte[] properties = new byte[8192];
    try {
      if (runtime.cudaGetDeviceProperties(properties, device) == 0) {
        return new Card(
            Native.toString(properties) + ", " + capability,
            ByteBuffer.wrap(properties).order(ByteOrder.nativeOrder()).getLong(TOTAL_MEMORY_AT));
      }
    } catch (UnsatisfiedLinkError renamed) {
      // A later runtime may give this function another name, and the device works without it.
    }
    return new Card(capability, Long.MAX_VALUE);
  }

  /**
   * Lets DJL load the runtime in a libtorch folder. DJL asks once, by the plain name, and libtorch
   * ships the file with a hash in its name.
   */
  static void introduceToDjl(Path libtorch) {
    Path runtime = runtimeIn(libtorch).orElse(null);
    if (runtime == null || runtime.toString().endsWith(".dll")) {
      return;
    }
    try {
      Path folder = Files.createTempDirectory("tawrmac-cuda");
      Path alias =
          Files.createSymbolicLink(folder.resolve("libcudart.so"), runtime.toAbsolutePath());
      try {
        NativeLibrary.addSearchPath("cudart", folder.toString());
        CudaUtils.getGpuCount();
      } finally {
        Files.delete(alias);
        Files.delete(folder);
      }
    } catch (IOException e) {
      throw UserError.of(
          "The CUDA runtime cannot be linked in the temporary folder (%s). Make java.io.tmpdir"
              + " writable for Neo4j.",
          e);
    }
  }

  /** The device that a value of {@link TensorEngine#DEVICE} stands for: "cpu" or "cuda:N". */
  String resolve(String wanted) {
    if (wanted.equals("auto")) {
      return devices() > 0 ? "cuda:0" : "cpu";
    }
    int index = wanted.equals("cuda") ? 0 : Integer.parseInt(wanted.substring("cuda:".length()));
    if (devices() == 0) {
      throw UserError.of(
          "`device` is '%s', but there is no usable CUDA device. %s Or use device: 'cpu'.",
          wanted, status);
    }
    if (index >= devices()) {
      throw UserError.of(
          "`device` is '%s', but the last CUDA device is 'cuda:%d'.", wanted, devices() - 1);
    }
    return "cuda:" + index;
  }

  private static Optional<Path> runtimeIn(Path folder) {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> RUNTIME.matcher(file.getFileName().toString()).matches())
          .sorted()
          .findFirst();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String version(int number) {
    return number / 1000 + "." + number % 1000 / 10;
  }
}
