package tawrmac.procedures.limits;

import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import tawrmac.model.UserError;

/**
 * Counts the heap that running calls hold beyond the cache: outdated versions of a model's events,
 * transactions' private copies, and room that has been promised for a new version. Thread-safe.
 */
public final class Leases {
  /** Less than this is granted at once, as the limit leaves far more slack. */
  private static final long NEGLIGIBLE_BYTES = 1 << 20;

  private static final int POLL_MILLIS = 20;

  private final long limit;
  private final Duration patience;
  private final Set<Lease> held = new HashSet<>();

  /**
   * Since when calls have found no room, by {@link System#nanoTime}. Calls come here in turn, so if
   * each counted its own wait, the last in line would wait for the patience of them all.
   */
  private @Nullable Long fullSince;

  /** Some heap that counts while anyone holds it. Each {@link #hold} needs one {@link #close}. */
  public final class Lease implements AutoCloseable {
    private final LongSupplier bytes;
    private int holders;

    private Lease(LongSupplier bytes) {
      this.bytes = bytes;
    }

    public Lease hold() {
      synchronized (Leases.this) {
        held.add(this);
        holders++;
        return this;
      }
    }

    @Override
    public void close() {
      synchronized (Leases.this) {
        if (--holders == 0) {
          held.remove(this);
          if (bytes.getAsLong() >= NEGLIGIBLE_BYTES) {
            fullSince = null;
          }
          Leases.this.notifyAll();
        }
      }
    }
  }

  /** A call waits for room for as long as the patience lasts, and is then refused. */
  Leases(long limit, Duration patience) {
    this.limit = limit;
    this.patience = patience;
  }

  /** A lease that nobody holds yet. Its size may change, and must be known without any lock. */
  public Lease of(LongSupplier bytes) {
    return new Lease(bytes);
  }

  public synchronized long heldBytes() {
    return held.stream().mapToLong(lease -> lease.bytes.getAsLong()).sum();
  }

  /**
   * Waits until so many bytes fit beside what calls hold and what is cached, and holds them. If no
   * call holds anything, waiting would free nothing, and they are granted.
   */
  Lease reserve(long bytes, LongSupplier cached, String what, Runnable checkRunning) {
    for (long started = System.nanoTime(); ; checkRunning.run()) {
      long room = bytes < NEGLIGIBLE_BYTES ? Long.MAX_VALUE : limit - cached.getAsLong();
      synchronized (this) {
        long others = heldBytes();
        if (others < NEGLIGIBLE_BYTES || bytes + others <= room) {
          fullSince = bytes < NEGLIGIBLE_BYTES ? fullSince : null;
          return of(() -> bytes).hold();
        }
        if (fullSince == null) {
          fullSince = System.nanoTime();
        }
        if (System.nanoTime() - Math.min(started, fullSince) >= patience.toNanos()) {
          throw UserError.of(
              "%s needs %s of heap, but other calls hold %s of events that have since changed or"
                  + " are their transactions' own. Try again when they have ended, read open"
                  + " results to their end, or raise server.memory.heap.max_size.",
              what, MemoryLimits.format(bytes), MemoryLimits.format(others));
        }
        try {
          wait(POLL_MILLIS);
        } catch (InterruptedException e) {
          Thread.currentThread().interrupt();
          throw new CancellationException("The call was interrupted");
        }
      }
    }
  }
}
