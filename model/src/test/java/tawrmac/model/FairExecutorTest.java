package tawrmac.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(600)
class FairExecutorTest {
  private final FairExecutor executor = new FairExecutor(1, work -> new Thread(work).start());

  private <T> Work<T> start(Supplier<T> task) {
    Work<T> work = new Work<>(task);
    executor.execute(new FairExecutor.Share(), work);
    return work;
  }

  private static <T> T resultOf(Work<T> work) throws InterruptedException {
    while (!work.await(1, TimeUnit.SECONDS)) {
      Thread.onSpinWait();
    }
    return work.result();
  }

  /** The long work ends only once all the short work has, so it must let that in. */
  @Test
  void longWorkGivesWayAndOnlyOneThreadComputesAtATime() throws InterruptedException {
    AtomicInteger shortDone = new AtomicInteger();
    AtomicInteger computing = new AtomicInteger();
    Supplier<Integer> endless =
        () -> {
          int most = 0;
          while (shortDone.get() < 20) {
            most = Math.max(most, computing.incrementAndGet());
            computing.decrementAndGet();
            FairExecutor.giveWay();
          }
          return most;
        };
    List<Work<Integer>> jobs = List.of(start(endless), start(endless));
    for (int call = 1; call <= 20; call++) {
      assertThat(resultOf(start(shortDone::incrementAndGet))).isEqualTo(call);
    }
    for (Work<Integer> job : jobs) {
      assertThat(resultOf(job)).isLessThanOrEqualTo(1);
    }
  }

  @Test
  void workThatWaitsForAPausedHoldersLockLeavesItTheSlot() throws InterruptedException {
    Lock lock = new ReentrantLock();
    AtomicBoolean asked = new AtomicBoolean();
    Work<Boolean> holder =
        start(
            () -> {
              lock.lock();
              try {
                while (!asked.get()) {
                  FairExecutor.giveWay();
                }
                return true;
              } finally {
                lock.unlock();
              }
            });
    Work<Boolean> waiter =
        start(
            () -> {
              FairExecutor.lock(lock, () -> asked.set(true));
              return asked.getAndSet(true);
            });
    assertThat(List.of(resultOf(holder), resultOf(waiter))).containsOnly(true);
  }

  @Test
  void aFailureLosesNoSlot() throws InterruptedException {
    executor.execute(
        new FairExecutor.Share(),
        () -> {
          throw new OutOfMemoryError();
        });
    assertThat(resultOf(start(() -> "next"))).isEqualTo("next");
  }
}
