package tawrmac.model;

import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The one way in which a call uses several threads: they run its later tasks while it takes the
 * results in order.
 *
 * @param count how many of the executor's threads the call may use beside its own; may be 0
 */
public record Prefetcher(Executor executor, int count) {
  public static final Prefetcher NONE = new Prefetcher(Runnable::run, 0);

  /**
   * Hands the tasks' results to the consumer in order, on this thread, while later tasks run. This
   * thread runs tasks too when it would otherwise wait, so busy helpers never hold it up. No task
   * is still running when this returns or fails.
   */
  public <T> void inOrder(Iterator<Supplier<T>> tasks, Consumer<T> consumer) {
    Queue<Work<T>> unconsumed = new ArrayDeque<>();
    Queue<Work<T>> unstarted = new ConcurrentLinkedQueue<>();
    Semaphore idle = new Semaphore(count);
    try {
      while (tasks.hasNext() || !unconsumed.isEmpty()) {
        while (unconsumed.size() < resultsHeld(count) && tasks.hasNext()) {
          Work<T> task = new Work<>(tasks.next());
          unconsumed.add(task);
          unstarted.add(task);
        }
        Work<T> next = unconsumed.element();
        for (int i = 1; i < unconsumed.size() && !unstarted.isEmpty() && idle.tryAcquire(); i++) {
          executor.execute(
              () -> {
                runWhile(unstarted, () -> true);
                idle.release();
              });
        }
        runWhile(unstarted, () -> !next.isDone());
        if (!next.isDone()) {
          // A helper that has just taken the task from the queue may not have started it yet.
          next.run();
          FairExecutor.whileIdle(next::withdrawOrJoin);
        }
        consumer.accept(unconsumed.remove().result());
      }
    } finally {
      // A task that another thread has taken ends there. The rest are never run.
      unstarted.clear();
      joinAll(unconsumed);
    }
  }

  /** The same for a task on each item. */
  public <S, T> void inOrder(List<S> items, Function<S, T> task, Consumer<T> consumer) {
    inOrder(items.stream().<Supplier<T>>map(item -> () -> task.apply(item)).iterator(), consumer);
  }

  /** The most results that exist at once with this many helpers. */
  public static int resultsHeld(int count) {
    return 1 + 3 * count;
  }

  /** The call's own thread included. */
  public int threads() {
    return count + 1;
  }

  /** The slot is given up meanwhile if it can be, but the tasks are joined whatever fails. */
  private static void joinAll(Queue<? extends Work<?>> tasks) {
    try {
      if (!tasks.isEmpty()) {
        FairExecutor.whileIdle(() -> tasks.forEach(Work::withdrawOrJoin));
      }
    } finally {
      for (Work<?> task = tasks.poll(); task != null; task = tasks.poll()) {
        task.withdrawOrJoin();
      }
    }
  }

  private static void runWhile(Queue<? extends Runnable> tasks, BooleanSupplier wanted) {
    while (wanted.getAsBoolean()) {
      Runnable task = tasks.poll();
      if (task == null) {
        return;
      }
      task.run();
    }
  }
}
