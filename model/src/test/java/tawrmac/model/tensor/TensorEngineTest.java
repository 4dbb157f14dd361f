package tawrmac.model.tensor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tawrmac.model.SeededRandom;

class TensorEngineTest {
  @Test
  void adamFollowsItsDefinition() {
    double[] expected = {1, -2};
    double[] mean = new double[2];
    double[] variance = new double[2];
    try (Backend backend = new Backend("cpu")) {
      Adam adam = new Adam(backend, new float[] {1, -2}, 0.1);
      for (int step = 1; step <= 20; step++) {
        try (Scope scope = backend.gradientScope()) {
          adam.weights().mul(adam.weights()).mul(scope.full(3)).sum().backward();
        }
        adam.step();
        for (int i = 0; i < 2; i++) {
          double gradient = 6 * expected[i];
          mean[i] = 0.9 * mean[i] + 0.1 * gradient;
          variance[i] = 0.999 * variance[i] + 0.001 * gradient * gradient;
          expected[i] -=
              0.1
                  * mean[i]
                  / (1 - Math.pow(0.9, step))
                  / (Math.sqrt(variance[i] / (1 - Math.pow(0.999, step))) + 1e-8);
        }
      }
      assertThat(backend.read(adam.weights()::toArray))
          .containsExactly(new float[] {(float) expected[0], (float) expected[1]}, within(1e-4f));
    }
  }

  @Test
  void dropoutKeepsTheMean() {
    try (Backend backend = new Backend("cpu");
        Scope scope = backend.scope()) {
      Tensor dropped = new Dropout(0.25, new SeededRandom(1)).apply(scope.full(1, 200, 100));
      assertThat(dropped.toArray()).containsOnly(0, 4f / 3);
      assertThat(dropped.sum().toArray()[0] / 20_000).isCloseTo(1, within(0.02f));
    }
  }

  @Test
  void aBadRowNumberStopsInJava() {
    assertThatThrownBy(() -> new Upload().rows(new int[] {3}, 3))
        .hasMessageContaining("outside 3 rows");
  }

  /**
   * Starts the engine in a class loader of its own that stops at DJL's first engine class, which is
   * therefore never run, and notes the opt-outs at that moment.
   */
  @Test
  void theOptOutsAreInForceBeforeDjlLoads() throws Exception {
    // This JVM's own engine has made its decision by now, and the values below also mean "true" to
    // DJL.
    TensorEngine.pytorchVersion();
    System.setProperty("OPT_OUT_TRACKING", "TRUE");
    System.setProperty("ai.djl.offline", "TRUE");
    List<String> seen = new ArrayList<>();
    URL classes = TensorEngine.class.getProtectionDomain().getCodeSource().getLocation();
    try (URLClassLoader withoutDjl =
        new URLClassLoader(new URL[] {classes}, getClass().getClassLoader()) {
          @Override
          protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (name.equals("ai.djl.engine.Engine")) {
              seen.addAll(
                  List.of(
                      System.getProperty("OPT_OUT_TRACKING"),
                      System.getProperty("ai.djl.offline")));
              throw new ClassNotFoundException(name);
            }
            Class<?> loaded = findLoadedClass(name);
            return loaded != null
                ? loaded
                : name.startsWith("tawrmac.") ? findClass(name) : super.loadClass(name, resolve);
          }
        }) {
      MethodHandle start =
          MethodHandles.publicLookup()
              .findStatic(
                  withoutDjl.loadClass(TensorEngine.class.getName()),
                  "pytorchVersion",
                  MethodType.methodType(String.class));
      assertThatThrownBy(start::invokeWithArguments).hasMessageContaining("did not load");
    }
    assertThat(seen).containsExactly("true", "true");
  }

  @Test
  void anEnvironmentThatWouldLetDjlGoOnlineIsRefused() {
    assertThatThrownBy(() -> TensorEngine.optOut(Map.of("DJL_OFFLINE", "false")))
        .hasMessageContaining("Unset it");
  }

  @Test
  void anotherPlatformIsToldWhichJarToUse() {
    NativeLibraries.checkPlatform("cpu-osx-aarch64", "Mac OS X", "aarch64");
    assertThatThrownBy(() -> NativeLibraries.checkPlatform("cpu-linux-x86_64", "FreeBSD", "amd64"))
        .hasMessageContainingAll(
            "linux-x86_64", "freebsd-x86_64", "Install the jar built for this platform");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "CUDA out of memory. Tried to allocate 2 GiB",
        "CUDA error: CUBLAS_STATUS_ALLOC_FAILED",
        "DefaultCPUAllocator: not enough memory: you tried to allocate 8 bytes."
      })
  void runningOutOfDeviceMemoryNamesTheKeysToLower(String message) {
    assertThat(TensorEngine.explain(new RuntimeException(message)))
        .hasMessageContainingAll("`batchSize`", "`walksPerNode`");
  }

  @Test
  void aRealFailureToAllocateIsExplainedAndSurvived() {
    try (Backend backend = new Backend("cpu");
        Scope scope = backend.scope()) {
      assertThatThrownBy(() -> scope.full(0, 1L << 30, 1L << 30))
          .isInstanceOfSatisfying(
              RuntimeException.class,
              failure ->
                  assertThat(TensorEngine.explain(failure))
                      .hasMessageContaining("ran out of memory"));
      assertThat(scope.full(2, 1).toArray()).containsExactly(2);
    }
  }

  @Test
  void aLoadFailureNamesWhatThePlatformNeeds() {
    Error failure = new UnsatisfiedLinkError();
    assertThat(NativeLibraries.loadFailure(failure, "Linux", "aarch64"))
        .hasMessageContaining("glibc 2.32");
    assertThat(NativeLibraries.loadFailure(failure, "Windows 11", "amd64"))
        .hasMessageContaining("Visual C++");
  }

  /**
   * DJL goes by the manager's device, so a CPU tensor in a GPU's manager is copied as a GPU's is.
   */
  @Test
  void copiesFromAGpuLeaveNoManagerBehind() {
    try (Backend cpu = new Backend("cpu");
        Backend gpu = new Backend("cuda:0");
        Scope scope = cpu.scope()) {
      Tensor tensor = scope.full(3, 2);
      tensor.array().attach(gpu.manager);
      String before = gpu.manager.toString();
      assertThat(before).endsWith("Resource size: 1");
      for (int copy = 0; copy < 5; copy++) {
        assertThat(cpu.read(tensor::toArray)).containsExactly(3, 3);
      }
      assertThat(gpu.manager).hasToString(before);
    }
  }
}
