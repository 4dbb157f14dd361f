package tawrmac.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** install/plugin, on a folder laid out as a Neo4j installation. */
class InstallerIT {
  @TempDir Path folder;

  private String install(int status, String... arguments) throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(
                "bash",
                Checkout.root().resolve("install/plugin").toString(),
                folder.resolve("neo4j home").toString()));
    command.addAll(List.of(arguments));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as(output).isEqualTo(status);
    return output;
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
}
