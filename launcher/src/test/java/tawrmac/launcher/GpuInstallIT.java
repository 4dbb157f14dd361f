package tawrmac.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** install/plugin --gpu in a real server, as far as the driver. Run by .ci/gpu. */
@EnabledIfSystemProperty(named = "tawrmac.gpu", matches = "true")
class GpuInstallIT {
  private static final String TRAIN =
      "CALL tawrmac.train('again', {relationshipTypes: 'EVENT', timeProperty: 'time', maxEpochs: 1,"
          + " overwrite: true, device: $device}) YIELD modelInfo RETURN modelInfo.device";

  @TempDir Path home;

  @Test
  void theGpuInstallLoadsAnswersAsTheCpuJarDoesAndLeavesNothingBehind() throws Exception {
    ServerHome installation =
        Servers.installation(home).set("server.tawrmac.native_directory", null);
    Servers.install(home, 0);
    double[] expected;
    try (LocalServer server = new LocalServer(installation)) {
      Servers.runMainJob(server);
      expected = scores(server);
    }
    List<Path> cpuFiles = files();

    System.out.println(Servers.install(home, 0, "--gpu"));
    try (LocalServer server = new LocalServer(installation)) {
      System.out.println(server.run("CALL tawrmac.sysInfo()"));
      assertThat(server.sysInfo("cudaBuild")).isEqualTo("12.4");
      assertThat(Files.readString(Path.of("/proc/" + server.pid() + "/maps")))
          .contains("libtorch_cuda.so", "libcudart");
      assertThat(scores(server)).containsExactly(expected, within(1e-5));
      String status = server.sysInfo("cudaStatus").toString();
      assertThat(server.value(TRAIN, "device", "auto").asString())
          .isEqualTo(status.equals("ready") ? "cuda:0" : "cpu");
      if (!status.equals("ready")) {
        assertThat(status).startsWith("The NVIDIA driver is missing");
        assertThatThrownBy(() -> server.run(TRAIN, "device", "cuda")).hasMessageContaining(status);
        assertThat(Files.readString(home.resolve("logs/neo4j.log")))
            .containsOnlyOnce("runs on the CPU");
      }
    }

    Servers.install(home, 0);
    assertThat(files()).isEqualTo(cpuFiles);
    Path gpuLibtorch = Checkout.gpuBuild(false);
    try (LocalServer server =
        new LocalServer(installation.set("server.tawrmac.libtorch_path", gpuLibtorch.toString()))) {
      assertThat(server.sysInfo("engineError").toString()).contains("is of another version");
    }
    Servers.install(home, 0, "--gpu");
    Servers.install(home, 0, "--remove");
    assertThat(home.resolve("plugins")).isEmptyDirectory();
  }

  private static double[] scores(LocalServer server) {
    return Servers.scores(server).stream().mapToDouble(score -> score).toArray();
  }

  /** All that the plugin has put into the home. */
  private List<Path> files() throws IOException {
    try (Stream<Path> files = Files.walk(home)) {
      return files
          .filter(
              file ->
                  file.startsWith(home.resolve("plugins"))
                      || file.startsWith(home.resolve("data/tawrmac-native")))
          .sorted()
          .toList();
    }
  }
}
