package tawrmac.model.tensor;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import tawrmac.model.UserError;

/** What the build has put in and beside this jar. */
final class Bundle {
  private Bundle() {}

  /** A value from a properties file in the jar; empty if there is none. */
  static String property(String file, String name) {
    try (InputStream in = Bundle.class.getResourceAsStream(file)) {
      Properties properties = new Properties();
      if (in != null) {
        properties.load(in);
      }
      return properties.getProperty(name, "");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Such as "cpu-linux-x86_64"; empty for the GPU jar, which carries no PyTorch. */
  static String platform() {
    return property("/native/lib/pytorch.properties", "classifier");
  }

  /** The GPU jar's PyTorch, which lies unpacked beside it. */
  static Path libtorchBeside() {
    Path folder;
    try {
      folder =
          Path.of(Bundle.class.getProtectionDomain().getCodeSource().getLocation().toURI())
              .resolveSibling("neo4j-tawrmac-libtorch-" + Libtorch.VERSION);
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
    if (!Files.isDirectory(folder)) {
      throw UserError.of(
          "This plugin jar takes PyTorch from %s, which is missing. Run install/plugin NEO4J_HOME"
              + " --gpu again.",
          folder);
    }
    return folder;
  }
}
