package tawrmac.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs the Docker image's scripts on folders that stand in for the image's. */
@EnabledOnOs(OS.LINUX)
class DockerScriptsTest {
  private static final Path SCRIPTS = Path.of("../install/docker").toAbsolutePath();

  @TempDir Path folder;

  private Path file(String name) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, name);
  }

  /** What bash prints. It must end with this status. */
  private String bash(int status, List<String> arguments) throws Exception {
    ProcessBuilder builder = new ProcessBuilder("bash", "-eu").redirectErrorStream(true);
    builder.command().addAll(arguments);
    builder.environment().put("NEO4J_HOME", folder.resolve("home").toString());
    builder.environment().put("TAWRMAC_MOUNTED_PLUGINS", folder.resolve("mounted").toString());
    Process process = builder.start();
    String printed = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(printed).isEqualTo(status);
    return printed;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1-linux-aarch64.jar                                  | linux-aarch64       | 0 | ''
          1-linux-x86_64-cu124.jar libtorch-2/libtorch_cuda.so | linux-x86_64 --gpu  | 0 | ''
                                                               | linux-aarch64       | 1 | -Dnative.platform=linux-aarch64
          1-osx-aarch64.jar                                    | linux-aarch64       | 1 | no plugin jar for linux-aarch64
          1-linux-x86_64.jar 2-linux-x86_64.jar                | linux-x86_64        | 1 | several plugin jars
          1-linux-x86_64.jar                                   | linux-x86_64 --gpu  | 1 | -Pcuda
          1-linux-x86_64-cu124.jar libtorch-2/libc10.so        | linux-x86_64 --gpu  | 1 | PyTorch is not beside the jar
          1-linux-x86_64-cu124.jar libtorch-2/libtorch_cuda.so | linux-aarch64 --gpu | 1 | only for x86-64
          """)
  void theBuildFailsWithoutTheImagesOwnJar(String files, String image, int status, String message)
      throws Exception {
    for (String name : files == null ? new String[0] : files.split(" ", -1)) {
      file("plugins/neo4j-tawrmac-" + name);
    }
    List<String> arguments = new ArrayList<>(List.of(SCRIPTS + "/check-jar", folder + "/plugins"));
    arguments.addAll(List.of(image.split(" ", -1)));
    assertThat(bash(status, arguments)).contains(message);
  }

  @Test
  void otherPluginsAreLinkedBesideOursAtEachStart() throws Exception {
    Path plugins = file("image/plugins/neo4j-tawrmac-2.jar").getParent();
    Path script = Files.copy(SCRIPTS.resolve("link-plugins.sh"), folder.resolve("image/link.sh"));
    List<String> start = List.of("-c", ". " + script);
    assertThat(bash(0, start)).isEmpty();

    file("home/plugins/apoc.jar");
    bash(0, start);
    assertThat(plugins.toFile().list()).containsOnly("neo4j-tawrmac-2.jar", "apoc.jar");

    Path mounted = file("mounted/my gds.jar").getParent();
    file("mounted/neo4j-tawrmac-1.jar");
    assertThat(bash(0, start)).contains("neo4j-tawrmac-1.jar is not loaded");
    assertThat(plugins.toFile().list()).containsOnly("neo4j-tawrmac-2.jar", "my gds.jar");
    assertThat(plugins.resolve("my gds.jar")).hasContent("mounted/my gds.jar");
    assertThat(mounted.toFile().list()).hasSize(2);
  }
}
