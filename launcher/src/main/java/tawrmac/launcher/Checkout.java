package tawrmac.launcher;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Where the build leaves what a server needs. */
public final class Checkout {
  private Checkout() {}

  public static Path root() {
    return Path.of(System.getProperty("tawrmac.root", ".")).toAbsolutePath().normalize();
  }

  /** The newest plugin jar for this machine's platform. */
  public static Path pluginJar() {
    String name = System.getProperty("os.name");
    String platform =
        (name.startsWith("Win") ? "win" : name.startsWith("Mac") ? "osx" : "linux")
            + "-"
            + System.getProperty("os.arch").replace("amd64", "x86_64");
    return jars(root().resolve("procedures/target")).stream()
        .filter(jar -> jar.getFileName().toString().contains(platform))
        .max(Comparator.comparingLong(jar -> jar.toFile().lastModified()))
        .orElseThrow(
            () ->
                new Problem(
                    "There is no plugin jar for "
                        + platform
                        + ". Build it with: mvn package -DskipTests"));
  }

  /** The GPU jar, or the PyTorch folder beside it. */
  static Path gpuBuild(boolean jar) {
    return list(root().resolve("procedures/target/cuda/plugins")).stream()
        .filter(file -> jar != Files.isDirectory(file))
        .findFirst()
        .orElseThrow(() -> new Problem("There is no GPU build. Make it with: mvn package -Pcuda"));
  }

  /** A folder of install/distribution's output. */
  public static Path gathered(String name) {
    return root().resolve("install/distribution/target").resolve(name);
  }

  /** The gathered server whose version starts with the prefix, if there is one. */
  public static Optional<Path> server(String versionPrefix) {
    return list(gathered("")).stream()
        .filter(folder -> folder.getFileName().toString().startsWith("neo4j-" + versionPrefix))
        .max(Comparator.naturalOrder());
  }

  static List<Path> jars(Path folder) {
    return list(folder).stream().filter(file -> file.toString().endsWith(".jar")).toList();
  }

  private static List<Path> list(Path folder) {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(folder)) {
      return files.sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
