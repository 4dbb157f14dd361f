package tawrmac.procedures.limits;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class MemoryLimitsTest {
  private static final long MIB = 1 << 20;

  private static MemoryLimits limits(Leases leases, long cached, Runnable check) {
    return new MemoryLimits(
        1L << 30,
        device -> 8L << 30,
        leases,
        new MemoryLimits.Cache() {
          @Override
          public long heapBytes() {
            return cached;
          }

          @Override
          public void shrinkHeapTo(long bytes) {}
        },
        check);
  }

  @Test
  void aNewVersionWaitsForTheHeapThatOtherCallsHold() {
    Leases leases = new Leases(100 * MIB, Duration.ofDays(1));
    Leases.Lease outdated = leases.of(() -> 40 * MIB).hold();
    AtomicInteger waits = new AtomicInteger();
    Runnable endsWhileWaitedFor =
        () -> {
          waits.incrementAndGet();
          outdated.close();
        };
    limits(leases, 40 * MIB, endsWhileWaitedFor).reserveHeap(20 * MIB).close();
    assertThat(waits).hasValue(0);
    limits(leases, 40 * MIB, endsWhileWaitedFor).reserveHeap(40 * MIB).close();
    assertThat(waits).hasValue(1);
    assertThat(leases.heldBytes()).isZero();
  }

  @Test
  void itIsRefusedInWordsIfTheyNeverLetGoUnlessItIsTiny() {
    Leases leases = new Leases(100 * MIB, Duration.ZERO);
    MemoryLimits limits = limits(leases, 40 * MIB, () -> {});
    limits.reserveHeap(70 * MIB);
    limits.reserveHeap(1000).close();
    assertThatThrownBy(() -> limits.reserveHeap(2 * MIB))
        .hasMessageContainingAll("other calls hold 70 MiB", "server.memory.heap.max_size");
    assertThatThrownBy(() -> limits.requireHeap(40 * MIB, "This backtest", "Shrink it"))
        .hasMessageContaining("This backtest needs 40 MiB");
  }

  @Test
  void aGpuIsHeldToItsOwnMemoryAndNotToTheHosts() {
    MemoryLimits limits = limits(MemoryLimits.newLeases(), 0, () -> {});
    limits.requireOn("cuda:0", 4L << 30, "This", "Shrink it");
    assertThatThrownBy(() -> limits.requireOn("cpu", 4L << 30, "This", "Shrink it"))
        .hasMessageContaining("max_native_memory");
    assertThatThrownBy(() -> limits.requireOn("cuda:0", 8L << 30, "This", "Shrink it"))
        .hasMessageContaining("GPU memory");
  }
}
