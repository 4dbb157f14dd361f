package tawrmac.model.tensor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import ai.djl.engine.EngineException;
import ai.djl.util.cuda.CudaUtils;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tawrmac.model.ChildJvm;

/**
 * Against a stand-in for the CUDA runtime: a real shared library, named as libtorch names its own.
 */
@EnabledOnOs(OS.LINUX)
class CudaTest {
  private static final String CARD = "RTX 5090, compute capability 12.0";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0     | 35  | 0 | The NVIDIA driver is missing. Install NVIDIA driver 525
          11080 | 35  | 0 | The NVIDIA driver is too old: it supports CUDA 11.8, and PyTorch needs 12.4
          12040 | 100 | 0 | No CUDA device is visible
          12040 | 803 | 0 | CUDA did not start: mismatch
          """)
  void withoutADeviceTheCpuServesAndTheStatusSaysWhy(
      int driver, int result, int devices, String status) throws Exception {
    Cuda cuda = Cuda.in(standIn(driver, result, devices));
    assertThat(cuda.build()).isEqualTo("12.4");
    assertThat(cuda.status()).startsWith(status);
    assertThat(cuda.resolve("auto")).isEqualTo("cpu");
    assertThatThrownBy(() -> cuda.resolve("cuda")).hasMessageContaining(cuda.status());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void bothWeAndDjlCountTheDevices(int devices) throws Exception {
    Cuda cuda = Cuda.in(standIn(12040, 0, devices));
    assertThat(cuda)
        .isEqualTo(
            new Cuda("12.4", Collections.nCopies(devices, new Cuda.Card(CARD, 8L << 30)), "ready"));
    assertThat(cuda.resolve("auto")).isEqualTo("cuda:0");
    assertThat(cuda.resolve("cuda:" + (devices - 1))).isEqualTo("cuda:" + (devices - 1));
    assertThatThrownBy(() -> cuda.resolve("cuda:" + devices))
        .hasMessageContaining("the last CUDA device");
    // DJL looks for the runtime once in a JVM's life.
    assertThat(ChildJvm.run(List.of(), DjlCount.class, folder.toString()))
        .endsWith(devices + " devices");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          CUDA error: no kernel image is available for execution on the device | server.tawrmac.libtorch_path
          CUDA error: all CUDA-capable devices are busy or unavailable         | busy or unavailable. Check nvidia-smi
          """)
  void aCardThatFailsIsTriedOnceAndLeftAlone(String failure, String fix) throws Exception {
    List<String> tried = new ArrayList<>();
    GpuCheck gpus =
        new GpuCheck(
            Cuda.in(standIn(12040, 0, 2)),
            device -> {
              tried.add(device);
              if (device.equals("cuda:0")) {
                throw new EngineException(failure);
              }
            });
    assertThat(gpus.resolve("auto")).isEqualTo("cpu");
    assertThat(gpus.cuda().status()).contains(CARD, fix);
    assertThatThrownBy(() -> gpus.resolve("cuda"))
        .hasMessageContainingAll(CARD, fix, "device: 'cpu'");
    assertThat(gpus.resolve("cuda:1")).isEqualTo("cuda:1");
    assertThat(tried).containsExactly("cuda:0", "cuda:1");
  }

  @Test
  void aFullCardIsNotGivenUpAndTheTestOperationLeavesNoTensors() {
    Cuda cuda = new Cuda("12.4", List.of(new Cuda.Card(CARD, 1)), Cuda.READY);
    GpuCheck full =
        new GpuCheck(
            cuda,
            device -> {
              throw new EngineException("CUDA out of memory");
            });
    assertThat(full.resolve("auto")).isEqualTo("cuda:0");
    int before = Backend.allLiveTensors();
    assertThat(new GpuCheck(cuda, device -> GpuCheck.smallOperation("cpu")).resolve("auto"))
        .isEqualTo("cuda:0");
    assertThat(Backend.allLiveTensors()).isEqualTo(before);
  }

  static final class DjlCount {
    public static void main(String[] arguments) {
      Cuda.introduceToDjl(Path.of(arguments[0]));
      System.out.println(CudaUtils.getGpuCount() + " devices");
    }
  }

  private Path standIn(int driver, int result, int devices) throws Exception {
    assumeTrue(Files.isExecutable(Path.of("/usr/bin/cc")), "Needs a C compiler");
    ChildJvm.outputOf(
        "/usr/bin/cc",
        "-shared",
        "-fPIC",
        "-DDRIVER=" + driver,
        "-DRESULT=" + result,
        "-DDEVICES=" + devices,
        "-o",
        folder.resolve("libcudart-d0da41ae.so.12").toString(),
        "src/test/resources/cudart.c");
    return folder;
  }
}
