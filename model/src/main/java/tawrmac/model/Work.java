package tawrmac.model;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A task for another thread that never outlives its caller: it is either withdrawn before it
 * starts, or waited for. Ending and joining allocate nothing, so they also work on a full heap.
 */
public final class Work<T> implements Runnable {
  private @Nullable Supplier<T> unstarted;
  private boolean done;
  private @Nullable T result;
  private @Nullable Throwable failure;

  public Work(Supplier<T> task) {
    unstarted = task;
  }

  private synchronized @Nullable Supplier<T> claim() {
    Supplier<T> task = unstarted;
    unstarted = null;
    return task;
  }

  /** Does nothing if the task has been started or withdrawn. */
  @Override
  public void run() {
    Supplier<T> task = claim();
    if (task != null) {
      try {
        end(task.get(), null);
      } catch (RuntimeException | Error e) {
        end(null, e);
      }
    }
  }

  private synchronized void end(@Nullable T value, @Nullable Throwable thrown) {
    result = value;
    failure = thrown;
    done = true;
    notifyAll();
  }

  public synchronized boolean isDone() {
    return done;
  }

  /** Waits for at most about this long, and says whether the task has ended. */
  public synchronized boolean await(long timeout, TimeUnit unit) throws InterruptedException {
    if (!done) {
      unit.timedWait(this, timeout);
    }
    return done;
  }

  /** Returns once the task is not running and never will be, even if the thread is interrupted. */
  public synchronized void withdrawOrJoin() {
    done |= claim() != null;
    boolean interrupted = false;
    while (!done) {
      try {
        wait();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** The result of a task that has ended, or its failure. */
  public synchronized T result() {
    if (failure instanceof Error error) {
      throw error;
    }
    if (failure instanceof RuntimeException exception) {
      throw exception;
    }
    return requireNonNull(result);
  }
}
