package tawrmac.model.factors;

import java.util.concurrent.locks.Lock;
import org.jspecify.annotations.Nullable;
import tawrmac.model.FairExecutor;
import tawrmac.model.events.TemporalGraph;

/** The factors of one checkpoint, which are derived once, by the first thread that needs them. */
public final class Derivation {
  private final Lock lock;

  final FactorCache.Checkpoint checkpoint;
  private volatile @Nullable Factors factors;

  /** Derivations that share a lock run one at a time, which bounds their memory. */
  Derivation(FactorCache.Checkpoint checkpoint, Lock lock) {
    this.checkpoint = checkpoint;
    this.lock = lock;
    factors = checkpoint.events() == 0 ? Factors.NONE : null;
  }

  /** The factors, if they have been derived. */
  public @Nullable Factors peek() {
    return factors;
  }

  /** The graph may be any that has this checkpoint. The check throws to stop the work. */
  public Factors get(TemporalGraph graph, Runnable checkRunning) {
    Factors known = factors;
    if (known != null) {
      return known;
    }
    FairExecutor.lock(lock, checkRunning);
    try {
      known = factors;
      if (known == null) {
        known = Factors.derive(graph, checkpoint.events(), checkRunning);
        factors = known;
      }
      return known;
    } finally {
      lock.unlock();
    }
  }
}
