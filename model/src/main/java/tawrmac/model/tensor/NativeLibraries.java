package tawrmac.model.tensor;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Properties;
import org.jspecify.annotations.Nullable;
import tawrmac.model.UserError;

/** Tells DJL where its native libraries are, and checks first what could keep them from loading. */
final class NativeLibraries {
  private static final String BUNDLE = "/native/lib/pytorch.properties";

  private NativeLibraries() {}

  static void prepare(@Nullable Path unpackInto, @Nullable Path installed) {
    if (unpackInto != null) {
      checkWritable(unpackInto);
      System.setProperty("ENGINE_CACHE_DIR", unpackInto.toString());
    }
    if (installed == null) {
      checkPlatform(
          bundledPlatform(), System.getProperty("os.name"), System.getProperty("os.arch"));
      return;
    }
    if (!Files.isRegularFile(installed.resolve(System.mapLibraryName("torch")))) {
      throw UserError.of(
          "server.tawrmac.libtorch_path is %s, which holds no %s. Point it at the lib folder of"
              + " libtorch 2.7.1, or unset it.",
          installed, System.mapLibraryName("torch"));
    }
    boolean cuda = Files.exists(installed.resolve(System.mapLibraryName("torch_cuda")));
    System.setProperty("PYTORCH_LIBRARY_PATH", installed.toString());
    System.setProperty("PYTORCH_FLAVOR", cuda ? "cu128" : "cpu");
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

  static UserError loadFailure(Throwable failure) {
    Throwable cause = failure;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    return new UserError(
        "PyTorch's native libraries did not load ("
            + cause
            + "). They need glibc, and a server.tawrmac.native_directory with 500 MB free that is"
            + " not mounted noexec. Mend that and restart Neo4j.");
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

  private static String bundledPlatform() {
    try (InputStream in = NativeLibraries.class.getResourceAsStream(BUNDLE)) {
      Properties bundle = new Properties();
      if (in != null) {
        bundle.load(in);
      }
      return bundle.getProperty("classifier", "no platform");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
