package tawrmac.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** install/plugin, on a folder laid out as a Neo4j installation. */
class InstallerIT {
  @TempDir Path folder;

  private String install(int status, String... arguments) throws IOException, InterruptedException {
    return Servers.install(folder.resolve("neo4j home"), status, arguments);
  }

  private Path file(String name) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.writeString(folder.resolve(name), name);
  }

  @Test
  void installsUpgradesAndRemovesWithoutTouchingOtherPlugins() throws Exception {
    file("neo4j home/lib/neo4j-kernel-5.26.1.jar");
    Path plugins = file("neo4j home/plugins/apoc.jar").getParent();
    install(0, "--jar", file("neo4j-tawrmac-0.0.1-linux-x86_64.jar").toString());
    assertThat(install(0, "--jar", file("neo4j-tawrmac-0.0.2-linux-x86_64.jar").toString()))
        .contains("Removed", "Restart Neo4j");
    assertThat(plugins.toFile().list())
        .containsOnly("apoc.jar", "neo4j-tawrmac-0.0.2-linux-x86_64.jar");
    install(0, "--remove");
    assertThat(plugins.toFile().list()).containsOnly("apoc.jar");
  }

  @Test
  void checksTheVersionsFirst() throws Exception {
    assertThat(install(1)).contains("is no Neo4j installation");
    Path kernel = file("neo4j home/lib/neo4j-kernel-5.9.0.jar");
    assertThat(install(1)).contains("Neo4j 5.9.0", "needs 5.26");
    assumeTrue(Runtime.version().feature() < 21);
    Files.move(kernel, kernel.resolveSibling("neo4j-kernel-2026.08.1.jar"));
    assertThat(install(1)).contains("needs Java 21");
    assertThat(folder.resolve("neo4j home/plugins")).doesNotExist();
  }

  @Test
  void theGpuBuildComesAndGoesAsAWhole() throws Exception {
    file("neo4j home/lib/neo4j-kernel-5.26.1.jar");
    Path plugins = file("neo4j home/plugins/apoc.jar").getParent();
    String cpu = file("neo4j-tawrmac-0.0.1-linux-x86_64.jar").toString();
    String gpu = file("neo4j-tawrmac-0.0.1-linux-x86_64-cu124.jar").toString();
    install(0, "--jar", cpu);
    assertThat(install(1, "--gpu", "--jar", cpu)).contains("is a CPU jar");
    assertThat(install(1, "--jar", gpu)).contains("needs the neo4j-tawrmac-libtorch folder");
    file("neo4j-tawrmac-libtorch-2.5.1/libtorch.so");
    for (int run = 0; run < 2; run++) {
      install(0, "--gpu", "--jar", gpu);
      assertThat(plugins.toFile().list())
          .containsOnly(
              "apoc.jar",
              "neo4j-tawrmac-0.0.1-linux-x86_64-cu124.jar",
              "neo4j-tawrmac-libtorch-2.5.1");
    }
    install(0, "--jar", cpu);
    assertThat(plugins.toFile().list())
        .containsOnly("apoc.jar", "neo4j-tawrmac-0.0.1-linux-x86_64.jar");
  }
}
