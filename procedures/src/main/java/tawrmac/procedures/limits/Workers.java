package tawrmac.procedures.limits;

import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import tawrmac.model.FairExecutor;
import tawrmac.model.Prefetcher;
import tawrmac.model.Work;
import tawrmac.model.network.Footprint;
import tawrmac.model.tensor.TensorEngine;

/**
 * The threads that do tensor work. PyTorch keeps a thread pool and a malloc arena for each thread
 * that calls it, so Neo4j's many threads hand their work to these few. Trainings run one at a time,
 * and never on a thread that serves predictions.
 */
public final class Workers implements AutoCloseable {
  private static final int POLL_MILLIS = 50;

  /** Below this many tensor bytes a pair, a second thread costs more than it saves. */
  private static final long BYTES_WORTH_THREADS = 100_000;

  private final int tensorThreads;
  private final int predictionThreads;
  private final ExecutorService training = Executors.newSingleThreadExecutor(named("training"));
  private final int cores = Runtime.getRuntime().availableProcessors();
  private final ExecutorService sampling = Executors.newFixedThreadPool(cores, named("sampling"));
  private final ScheduledExecutorService factors =
      Executors.newSingleThreadScheduledExecutor(named("factors"));
  private final ExecutorService predictionPool = Executors.newCachedThreadPool(named("prediction"));
  private final FairExecutor prediction;
  private final ScheduledExecutorService watchdog =
      Executors.newSingleThreadScheduledExecutor(named("watchdog"));

  public Workers(int tensorThreads, int predictionThreads) {
    this.tensorThreads = tensorThreads;
    this.predictionThreads = predictionThreads > 0 ? predictionThreads : cores;
    prediction = new FairExecutor(this.predictionThreads, predictionPool);
  }

  /** The setting's value; 0 is automatic. */
  public int tensorThreads() {
    return tensorThreads;
  }

  public int predictionThreads() {
    return predictionThreads;
  }

  /** The tensor threads for training a model of this size. */
  public int threadsFor(Footprint footprint, int concurrency) {
    int automatic = footprint.tensorBytesPerPair() < BYTES_WORTH_THREADS ? 1 : cores;
    return Math.min(concurrency, tensorThreads > 0 ? tensorThreads : automatic);
  }

  /** The threads that help a call with work on the heap, such as reading events. */
  public Prefetcher prefetcher(int concurrency) {
    return new Prefetcher(sampling, Math.min(concurrency, cores) - 1);
  }

  /** The same threads, for a training, which also gives them tensor work. */
  public Prefetcher trainingPrefetcher(int concurrency) {
    return new Prefetcher(forTensors(sampling), Math.min(concurrency, cores) - 1);
  }

  /** The other prediction threads, for work that runs on one of them. */
  public Prefetcher predictionPrefetcher(Call call, int concurrency) {
    return new Prefetcher(
        forTensors(predictionFor(call)), Math.min(concurrency, predictionThreads) - 1);
  }

  private Executor predictionFor(Call call) {
    return work -> prediction.execute(call.share, work);
  }

  private static Executor forTensors(Executor pool) {
    return work ->
        pool.execute(
            () -> {
              TensorEngine.useThreads(1);
              work.run();
            });
  }

  /** Runs the work on the training thread. Trainings first {@link JobBoard.Job#awaitTurn}. */
  public <T> T train(Call call, int threads, Supplier<T> work) {
    return run(call, training, threads, work);
  }

  /** Runs the work on a prediction thread. It gives way whenever it checks for termination. */
  public <T> T predict(Call call, Supplier<T> work) {
    return run(call, predictionFor(call), 1, work);
  }

  /** Runs work that belongs to no single call on the factors' thread, after a pause. */
  public void inBackground(long pauseNanos, Runnable work) {
    Future<?> unused = factors.schedule(work, pauseNanos, TimeUnit.NANOSECONDS);
  }

  /** Runs the action if the condition comes true before the returned future is cancelled. */
  public Future<?> when(BooleanSupplier condition, Runnable action) {
    return watchdog.scheduleWithFixedDelay(
        () -> {
          if (condition.getAsBoolean()) {
            action.run();
          }
        },
        POLL_MILLIS,
        POLL_MILLIS,
        TimeUnit.MILLISECONDS);
  }

  /** One timed attempt at something that blocks. */
  @FunctionalInterface
  public interface Attempt {
    boolean within(long timeout, TimeUnit unit) throws InterruptedException;
  }

  /** Blocks until an attempt succeeds, or throws once the call is terminated. */
  public static void waitFor(Call call, Attempt attempt) {
    try {
      while (!attempt.within(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
        call.checkRunning();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("The call was interrupted");
    }
  }

  private static <T> T run(Call call, Executor pool, int threads, Supplier<T> task) {
    Work<T> work =
        new Work<>(
            () -> {
              TensorEngine.useThreads(threads);
              return task.get();
            });
    try {
      pool.execute(work);
      return resultOf(call, work);
    } finally {
      work.withdrawOrJoin();
    }
  }

  /** Waits for some work, and says in words if it has run out of memory. */
  public static <T> T resultOf(Call call, Work<T> work) {
    waitFor(call, work::await);
    try {
      return work.result();
    } catch (RuntimeException e) {
      throw TensorEngine.explain(e);
    } catch (OutOfMemoryError e) {
      throw MemoryLimits.fullHeap(e);
    }
  }

  private static ThreadFactory named(String role) {
    return work -> {
      Thread thread = new Thread(work, "tawrmac-" + role);
      thread.setDaemon(true);
      return thread;
    };
  }

  /** Neo4j has terminated every transaction by now, so running work ends within a batch. */
  @Override
  public void close() {
    List<ExecutorService> pools = List.of(training, predictionPool, factors, sampling, watchdog);
    factors.shutdownNow();
    pools.forEach(ExecutorService::shutdown);
    try {
      for (ExecutorService pool : pools) {
        pool.awaitTermination(1, TimeUnit.MINUTES);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
