package tawrmac.model;

import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import org.jspecify.annotations.Nullable;

/**
 * Runs many calls' work on a few cores, so that long work never holds up short work.
 *
 * <p>Only a thread that holds one of a fixed number of <em>slots</em> computes. Long work calls
 * {@link #giveWay} often. Once it has run for a slice of time while others wait, it hands its slot
 * on and queues again. Its place in the queue is later by the time that the waiting work would need
 * for an equal slice each, so every call gets about the same share of the cores.
 */
public final class FairExecutor {
  private static final long SLICE_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

  /** Paused work keeps its thread and its memory, so only this much is paused for each slot. */
  private static final int MOST_PAUSED = 8;

  private static final ThreadLocal<@Nullable Entry> RUNNING = new ThreadLocal<>();

  private final int slots;
  private final Executor threads;
  private final Queue<Entry> queue = new PriorityQueue<>((a, b) -> Long.signum(a.dueAt - b.dueAt));
  private int free;
  private int paused;

  /** What one call has lately had of the cores. All of its work names the same share. */
  public static final class Share {
    private long notBefore = System.nanoTime();
  }

  /** Work that waits for a slot, or holds one. Its fields are guarded by the executor. */
  private final class Entry {
    final Share share;
    final Runnable work;
    long dueAt;
    long grantedAt;
    boolean started;
    boolean holdsSlot;

    Entry(Share share, Runnable work) {
      this.share = share;
      this.work = work;
    }

    FairExecutor executor() {
      return FairExecutor.this;
    }
  }

  /** {@code threads} must start all work at once, as a cached thread pool does. */
  public FairExecutor(int slots, Executor threads) {
    this.slots = slots;
    this.threads = threads;
    free = slots;
  }

  public synchronized void execute(Share share, Runnable work) {
    enqueue(new Entry(share, work));
  }

  /** Lets waiting work run first, if this thread holds a slot and has used up its slice. */
  public static void giveWay() {
    Entry own = RUNNING.get();
    if (own != null
        && own.holdsSlot
        && System.nanoTime() - own.grantedAt > SLICE_NANOS
        && own.executor().hasReasonToPause()) {
      whileIdle(() -> {});
    }
  }

  /**
   * Waits for another thread without holding a slot. That thread may be paused, and need the slot
   * to go on.
   */
  public static void whileIdle(Runnable waiting) {
    Entry own = RUNNING.get();
    if (own == null || !own.holdsSlot) {
      waiting.run();
      return;
    }
    try {
      own.executor().pause(own);
      waiting.run();
    } finally {
      own.executor().resume(own);
    }
  }

  /** Takes a lock whose holder may be paused. The check throws to stop the waiting. */
  public static void lock(Lock lock, Runnable checkRunning) {
    while (!tryLock(lock, SLICE_NANOS / 20)) {
      checkRunning.run();
      // The lock is only watched here: its holder must not have to queue for a slot.
      whileIdle(
          () -> {
            if (tryLock(lock, 10 * SLICE_NANOS)) {
              lock.unlock();
            }
          });
    }
  }

  private static boolean tryLock(Lock lock, long nanos) {
    try {
      return lock.tryLock(nanos, TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("The call was interrupted");
    }
  }

  /** Changing places with paused work adds no thread, and so is always allowed. */
  private synchronized boolean hasReasonToPause() {
    return !queue.isEmpty() && (paused < MOST_PAUSED * slots || queue.element().started);
  }

  private synchronized void pause(Entry own) {
    paused++;
    release(own);
    dispatch();
  }

  private synchronized void resume(Entry own) {
    boolean interrupted = false;
    try {
      enqueue(own);
      while (!own.holdsSlot) {
        try {
          wait();
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    } finally {
      paused--;
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void enqueue(Entry entry) {
    long now = System.nanoTime();
    entry.dueAt = now + Math.max(0, entry.share.notBefore - now);
    queue.add(entry);
    dispatch();
  }

  /** If no thread can be started, this throws and leaves the work in the queue. */
  private void dispatch() {
    while (free > 0 && !queue.isEmpty()) {
      Entry next = queue.element();
      if (!next.started) {
        threads.execute(() -> runFrom(next));
      }
      grant(queue.remove());
    }
  }

  private void grant(Entry entry) {
    if (entry.started) {
      notifyAll();
    }
    free--;
    entry.started = true;
    entry.holdsSlot = true;
    entry.grantedAt = System.nanoTime();
  }

  private void release(Entry entry) {
    long now = System.nanoTime();
    entry.share.notBefore = now + (now - entry.grantedAt) * queue.size() / slots;
    entry.holdsSlot = false;
    free++;
  }

  private void runFrom(Entry first) {
    for (Entry entry = granted(first); entry != null; entry = end(entry)) {
      try {
        RUNNING.set(entry);
        entry.work.run();
        RUNNING.set(null);
      } catch (RuntimeException | Error e) {
        // Work reports its own failures to its caller, and the slot must not be lost.
      }
    }
  }

  /** A new thread may run before {@link #dispatch} has finished granting its entry the slot. */
  private synchronized Entry granted(Entry entry) {
    return entry;
  }

  /** Hands the slot to the next in line, and returns that if it is new work for this thread. */
  private synchronized @Nullable Entry end(Entry entry) {
    if (entry.holdsSlot) {
      release(entry);
    } else {
      queue.remove(entry);
    }
    if (free == 0 || queue.isEmpty()) {
      return null;
    }
    Entry next = queue.remove();
    boolean isNew = !next.started;
    grant(next);
    return isNew ? next : null;
  }
}
