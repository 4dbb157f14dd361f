package tawrmac.model.tensor;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import tawrmac.model.UserError;

/** Tells DJL where its native libraries are, and checks first what could keep them from loading. */
final class NativeLibraries {

  private NativeLibraries() {}

  /** Gives the installed libtorch that DJL will load, or null for the bundled one. */
  static @Nullable Libtorch prepare(@Nullable Path unpackInto, @Nullable Path installed) {
    if (unpackInto != null) {
      checkWritable(unpackInto);
      System.setProperty("ENGINE_CACHE_DIR", unpackInto.toString());
    }
    if (installed == null && !Bundle.platform().isEmpty()) {
      checkPlatform(
          Bundle.platform(), System.getProperty("os.name"), System.getProperty("os.arch"));
      return null;
    }
    Libtorch libtorch = Libtorch.at(installed == null ? Bundle.libtorchBeside() : installed);
    libtorch.checkVersion();
    System.setProperty("PYTORCH_LIBRARY_PATH", libtorch.folder().toString());
    System.setProperty("PYTORCH_FLAVOR", libtorch.flavor());
    System.setProperty("ai.djl.pytorch.native_helper", LibraryLoader.class.getName());
    if (libtorch.isCuda()) {
      Cuda.introduceToDjl(libtorch.folder());
    }
    return libtorch;
  }

  static void checkPlatform(String bundled, String osName, String osArch) {
    String os =
        osName.startsWith("Win")
            ? "win"
            : osName.startsWith("Mac") ? "osx" : osName.toLowerCase(Locale.ROOT);
    String platform = os + "-" + (osArch.equals("amd64") ? "x86_64" : osArch);
    if (!bundled.endsWith(platform)) {
      throw UserError.of(
          "This plugin jar carries PyTorch for %s, but Neo4j runs on %s. Install the jar built for"
              + " this platform; there are builds for linux-x86_64, linux-aarch64, osx-aarch64 and"
              + " win-x86_64.",
          bundled, platform);
    }
  }

  static UserError loadFailure(Throwable failure, String osName, String osArch) {
    Throwable cause = failure;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    String system =
        osName.startsWith("Win")
            ? "the Microsoft Visual C++ runtime"
            : osName.startsWith("Mac")
                ? "macOS 11 or newer"
                : osArch.equals("aarch64") ? "glibc 2.32 or newer" : "glibc";
    return UserError.of(
        "PyTorch's native libraries did not load (%s). They need %s, and a"
            + " server.tawrmac.native_directory with 500 MB free that is not mounted noexec. Mend"
            + " that and restart Neo4j.",
        cause, system);
  }

  private static void checkWritable(Path folder) {
    try {
      Files.createDirectories(folder);
      Files.delete(Files.createTempFile(folder, "probe", null));
    } catch (IOException e) {
      throw UserError.of(
          "PyTorch cannot be unpacked into %s (%s). Make that folder writable for Neo4j, or set"
              + " server.tawrmac.native_directory to one that is.",
          folder, e);
    }
  }
}
