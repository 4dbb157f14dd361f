package tawrmac.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PrefetcherTest {
  private static final List<Integer> ITEMS = IntStream.range(0, 200).boxed().toList();

  @Test
  void resultsComeInOrderFromNoMoreThreadsThanAllowed() {
    AtomicInteger running = new AtomicInteger();
    AtomicInteger most = new AtomicInteger();
    CountDownLatch allThree = new CountDownLatch(3);
    List<Integer> results = new ArrayList<>();
    new Prefetcher(work -> new Thread(work).start(), 2)
        .inOrder(
            ITEMS,
            item -> {
              most.accumulateAndGet(running.incrementAndGet(), Math::max);
              allThree.countDown();
              assertThatCode(() -> allThree.await(1, TimeUnit.HOURS)).doesNotThrowAnyException();
              running.decrementAndGet();
              return item;
            },
            results::add);
    assertThat(results).isEqualTo(ITEMS);
    assertThat(most).hasValue(3);
  }

  @Test
  void helpersThatNeverStartHoldNothingUp() {
    List<Integer> results = new ArrayList<>();
    new Prefetcher(work -> {}, 2).inOrder(ITEMS, item -> item, results::add);
    assertThat(results).isEqualTo(ITEMS);
  }

  @Test
  void aTasksFailureReachesTheCallerAndEndsTheWork() {
    AtomicInteger started = new AtomicInteger();
    Function<Integer, Integer> failing =
        item -> {
          started.incrementAndGet();
          throw new UserError("No good");
        };
    assertThatThrownBy(() -> new Prefetcher(Runnable::run, 1).inOrder(ITEMS, failing, result -> {}))
        .isInstanceOf(UserError.class);
    assertThat(started).hasValueLessThanOrEqualTo(Prefetcher.resultsHeld(1));
  }

  @Test
  void anErrorPassesOnOnlyOnceTheOtherTasksHaveEnded() {
    Thread caller = Thread.currentThread();
    CountDownLatch started = new CountDownLatch(2);
    AtomicInteger running = new AtomicInteger();
    Function<Integer, Integer> task =
        item -> {
          if (Thread.currentThread().equals(caller) || item == 0) {
            throw new OutOfMemoryError("Full");
          }
          running.incrementAndGet();
          started.countDown();
          while (caller.getState() != Thread.State.WAITING) {
            Thread.onSpinWait();
          }
          return running.decrementAndGet();
        };
    // The executor returns only once both helpers are inside a task.
    AtomicInteger helpers = new AtomicInteger();
    Executor eager =
        work -> {
          new Thread(work).start();
          helpers.incrementAndGet();
          while (2 - started.getCount() < helpers.get()) {
            Thread.onSpinWait();
          }
        };
    assertThatThrownBy(() -> new Prefetcher(eager, 2).inOrder(ITEMS, task, result -> {}))
        .isInstanceOf(OutOfMemoryError.class);
    assertThat(running).hasValue(0);
  }

  @Test
  void noTaskOutlivesAFailure() {
    AtomicInteger running = new AtomicInteger();
    Function<Integer, Integer> slow =
        item -> {
          running.incrementAndGet();
          LockSupport.parkNanos(item * 5_000_000L);
          return running.decrementAndGet();
        };
    assertThatThrownBy(
            () ->
                new Prefetcher(work -> new Thread(work).start(), 2)
                    .inOrder(
                        ITEMS,
                        slow,
                        result -> {
                          throw new UserError("No good");
                        }))
        .isInstanceOf(UserError.class);
    assertThat(running).hasValue(0);
  }
}
