package tawrmac.procedures.limits;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class MemoryLimitsTest {
  @Test
  void aGpuIsHeldToItsOwnMemoryAndNotToTheHosts() {
    MemoryLimits limits = new MemoryLimits(1L << 30, device -> 8L << 30);
    limits.requireOn("cuda:0", 4L << 30, "This", "Shrink it");
    assertThatThrownBy(() -> limits.requireOn("cpu", 4L << 30, "This", "Shrink it"))
        .hasMessageContaining("max_native_memory");
    assertThatThrownBy(() -> limits.requireOn("cuda:0", 8L << 30, "This", "Shrink it"))
        .hasMessageContaining("GPU memory");
  }
}
