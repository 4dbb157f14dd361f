package tawrmac.model.tensor;

import java.nio.file.Path;
import java.util.regex.Pattern;

/** DJL would load every library in an installed libtorch. It calls this for each one instead. */
public final class LibraryLoader {
  /** The official archive's Python bindings and tests, and what links against the driver. */
  private static final Pattern UNWANTED =
      Pattern.compile(
          "test|python|nnapi|backend_with_compiler|aoti_custom_ops|shm|rdma|caffe2_nvrtc");

  private static final Pattern ESSENTIAL = Pattern.compile("torch|c10");

  private LibraryLoader() {}

  public static void load(String path) {
    String name = Path.of(path).getFileName().toString();
    if (UNWANTED.matcher(name).find()) {
      return;
    }
    try {
      System.load(path);
    } catch (UnsatisfiedLinkError e) {
      // Any other fails again, and by name, if an essential one needs it.
      if (ESSENTIAL.matcher(name).find()) {
        throw e;
      }
    }
  }
}
