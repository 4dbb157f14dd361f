package tawrmac.procedures.serving;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.CancellationException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Work;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.factors.Derivation;
import tawrmac.model.factors.FactorCache;
import tawrmac.model.factors.Factors;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.Workers;

/**
 * The factors for one model's newest events. They are derived on a thread of their own, once for
 * all the calls that wait, while calls with {@code maxStaleness} go on with the previous ones.
 */
final class NewestFactors {
  /** While nobody waits, the thread rests this many times as long as a derivation took. */
  private static final int REST = 10;

  /** It starts at least this many derivations' time before the previous factors become too old. */
  private static final int MARGIN = 3;

  private final FactorCache cache;
  private final Workers workers;
  private final CacheCounters counters;
  private @Nullable FactorVersion newest;

  /** The latest factors that were derived, while the newest are not. */
  private @Nullable FactorVersion previous;

  private boolean scheduled;
  private long lastEndedAt = System.nanoTime();
  private long lastNanos;
  private volatile boolean closed;

  /** One checkpoint that is, or was, the newest. Its fields are guarded by the outer monitor. */
  static final class FactorVersion {
    final Derivation derivation;
    private @Nullable TemporalGraph graph;
    private @Nullable Work<Factors> work;
    private long outdatedAt;

    /** The rights and the projection that its events were last read under. */
    private Object origin = "";

    private FactorVersion(Derivation derivation, TemporalGraph graph) {
      this.derivation = derivation;
      this.graph = derivation.peek() == null ? graph : null;
    }
  }

  NewestFactors(FactorCache cache, Workers workers, CacheCounters counters) {
    this.cache = cache;
    this.workers = workers;
    this.counters = counters;
  }

  /** Notes that these are now the model's events, as read under a {@link Reading#origin}. */
  synchronized FactorVersion advanceTo(TemporalGraph graph, Object origin) {
    Derivation derivation = cache.keepNewest(graph);
    if (newest == null || !newest.derivation.equals(derivation)) {
      if (newest != null) {
        newest.outdatedAt = System.nanoTime();
        previous = newest.derivation.peek() == null ? previous : newest;
      }
      newest = new FactorVersion(derivation, graph);
    }
    newest.origin = origin;
    return newest;
  }

  /** The running derivation of the newest factors, if a call with this allowance must wait. */
  synchronized @Nullable Work<Factors> awaited(double maxStaleness) {
    return newest == null
            || newest.work == null
            || newest.work.isDone()
            || previousServe(newest, maxStaleness)
        ? null
        : newest.work;
  }

  /** Factors from events that the caller may no longer see serve no call, however fresh. */
  private boolean previousServe(FactorVersion wanted, double maxStaleness) {
    return previous != null
        && previous.origin.equals(wanted.origin)
        && System.nanoTime() - previous.outdatedAt < 1e9 * maxStaleness;
  }

  /** Starts whatever a call needs, and returns the way for the call to get its factors. */
  synchronized Function<Call, Factors> request(FactorVersion wanted, double maxStaleness) {
    long allowed = (long) (1e9 * Math.min(maxStaleness, 1e9));
    boolean mayBeStale = wanted.derivation.peek() == null && previousServe(wanted, maxStaleness);
    Factors ready = requireNonNull(mayBeStale ? previous : wanted).derivation.peek();
    if (mayBeStale) {
      catchUp(allowed);
    }
    if (ready != null) {
      return call -> ready;
    }
    if (wanted.work == null || wanted.work.isDone()) {
      Work<Factors> started = new Work<>(() -> derive(wanted));
      workers.inBackground(0, started);
      wanted.work = started;
    }
    Work<Factors> work = wanted.work;
    return call -> Workers.resultOf(call, work);
  }

  /** Derives the newest factors, again and again while changes outdate them. */
  private synchronized void catchUp(long allowed) {
    if (scheduled || previous == null || closed) {
      return;
    }
    long now = System.nanoTime();
    long rested = lastEndedAt + REST * lastNanos - now;
    long due = previous.outdatedAt - now + allowed - MARGIN * lastNanos;
    workers.inBackground(
        Math.min(rested, due),
        () -> {
          try {
            derive(newest());
          } finally {
            synchronized (this) {
              scheduled = false;
            }
          }
          catchUp(allowed);
        });
    scheduled = true;
  }

  private synchronized FactorVersion newest() {
    return requireNonNull(newest);
  }

  private Factors derive(FactorVersion entry) {
    TemporalGraph graph;
    synchronized (this) {
      graph = entry.graph;
    }
    long started = System.nanoTime();
    if (graph != null && entry.derivation.peek() == null) {
      entry.derivation.get(graph, this::checkOpen);
      counters.derivations.incrementAndGet();
      synchronized (this) {
        lastEndedAt = System.nanoTime();
        lastNanos = lastEndedAt - started;
      }
    }
    synchronized (this) {
      entry.graph = null;
      previous = entry.equals(newest) ? null : entry;
    }
    return requireNonNull(entry.derivation.peek());
  }

  private void checkOpen() {
    if (closed) {
      throw new CancellationException("The model is no longer in use");
    }
  }

  /** Stops the work in the background. No call may be waiting. */
  void close() {
    closed = true;
  }
}
