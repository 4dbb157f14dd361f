package tawrmac.procedures.serving;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Work;
import tawrmac.model.factors.Factors;
import tawrmac.model.inference.TrainedModel;
import tawrmac.procedures.changes.Changes;
import tawrmac.procedures.changes.Uncommitted;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.Leases;
import tawrmac.procedures.limits.Turns;
import tawrmac.procedures.limits.Workers;
import tawrmac.procedures.sources.EventKeys;

/**
 * Keeps one model's index in step with its events. Calls share the current {@link Version}, and a
 * transaction that must not share gets a private one. Thread-safe.
 */
final class Versions {
  private final TrainedModel model;
  private final LiveLog events;
  private final NewestFactors factors;
  private final Workers workers;
  private final Leases leases;
  private final CacheCounters counters;
  private final Turns updates = new Turns();

  /** Private logs are read one at a time, as their size is counted only afterwards. */
  private final Turns privateUpdates = new Turns();

  private final Map<Long, Fork> forks = new ConcurrentHashMap<>();
  private volatile @Nullable Version current;
  private volatile boolean evicted;

  /** The events of a transaction that has changed them, or whose rights are outdated. */
  private final class Fork {
    final LiveLog log;
    final BooleanSupplier isOpen;
    private final long writtenAtParting;

    /** The version to index from: at first the shared one, and then this fork's latest. */
    private @Nullable Version base = current;

    private @Nullable Version version;
    Set<Object> applied = Set.of();
    Changes earlier = new Changes();

    Fork(Call call) {
      log = events.fork(call);
      isOpen = call.stillOpen();
      writtenAtParting = base == null ? 0 : base.bytesWritten;
    }

    Version refresh(Reading reading, Changes changes, Set<Object> details) {
      Changes fresh = new Changes();
      if (!details.equals(applied)) {
        // What the transaction has undone since is among the earlier changes alone.
        fresh.add(earlier);
        fresh.add(changes);
      }
      Snapshot snapshot = log.refresh(reading, fresh);
      applied = details;
      earlier = changes;
      if (version == null || !snapshot.isSameAs(version.snapshot)) {
        letGo();
        base = new Version(base, snapshot, model, reading, made -> leaseOf(made, writtenAtParting));
        base.lease.hold();
        version = base;
      }
      return version;
    }

    synchronized void letGo() {
      if (version != null) {
        version.lease.close();
        version = null;
      }
    }
  }

  Versions(
      TrainedModel model,
      LiveLog events,
      NewestFactors factors,
      Workers workers,
      Leases leases,
      CacheCounters counters) {
    this.model = model;
    this.events = events;
    this.factors = factors;
    this.workers = workers;
    this.leases = leases;
    this.counters = counters;
  }

  /** Null until the events have been read. */
  @Nullable Version current() {
    return current;
  }

  /** The events after every commit before the call, and after the call's own changes. */
  Version forCall(Reading reading, boolean needsFactors) {
    Call call = reading.call;
    Uncommitted own = Uncommitted.of(call.openChanges()).orElse(null);
    Changes changes = own == null ? new Changes() : events.interests().changes(own::changes);
    if (changes.isEmpty() && !call.hasOutdatedRights()) {
      return shared(reading, needsFactors);
    }
    Fork fork = forks.get(call.transactionNumber());
    if (fork == null) {
      if (!changes.touchQuery() || reading.source.config().get(EventKeys.APPEND_ONLY)) {
        updateFromCommitted(reading, needsFactors);
      }
      // It is made outside the map's lock, as it takes the log's.
      fork = new Fork(call);
      forks.put(call.transactionNumber(), fork);
    }
    Turns.Turn turn = privateUpdates.take(call);
    try (turn) {
      return fork.refresh(reading, changes, own == null ? Set.of() : own.details());
    }
  }

  /**
   * Without this, a server on which every call has changes of its own would never fill its cache.
   */
  private void updateFromCommitted(Reading reading, boolean needsFactors) {
    if (!reading.call.hasOutdatedRights() && serving(reading) == null) {
      try {
        reading.call.withoutOwnChanges(workers, apart -> shared(reading.in(apart), needsFactors));
      } catch (RuntimeException e) {
        // The private read follows, and meets the same trouble if it is the caller's too.
        reading.call.checkRunning();
      }
    }
  }

  private @Nullable Version serving(Reading reading) {
    Version version = current;
    return version != null && events.serves(version.snapshot, reading) ? version : null;
  }

  /**
   * A call that will wait for factors first lets any derivation end, and holds no version
   * meanwhile. So however many commits come, the waiting calls share one new version and one
   * derivation.
   */
  private Version shared(Reading reading, boolean needsFactors) {
    // Finding the origin may run a query, which must not happen under the monitor of the turns.
    Object unused = reading.origin();
    while (true) {
      Version version = serving(reading);
      if (version != null) {
        counters.hits.incrementAndGet();
        return version;
      }
      Work<Factors> derivation = needsFactors ? factors.awaited(reading.maxStaleness) : null;
      if (derivation != null) {
        Workers.waitFor(reading.call, derivation::await);
      }
      try (Turns.Turn turn = updates.take(reading.call, () -> {}, () -> serving(reading) != null)) {
        if (serving(reading) == null
            && !(needsFactors && factors.awaited(reading.maxStaleness) != null)) {
          Snapshot snapshot = events.refresh(reading, new Changes());
          return turn.isExclusive()
              ? publish(snapshot, reading, needsFactors)
              : privateVersion(snapshot, reading);
        }
      }
    }
  }

  private Version publish(Snapshot snapshot, Reading reading, boolean needsFactors) {
    Version next =
        new Version(current, snapshot, model, reading, made -> leaseOf(made, made.bytesWritten));
    if (model.architecture().hasFactors()) {
      next.factors = factors.advanceTo(next.clamped, reading.origin());
      if (needsFactors) {
        Function<Call, Factors> unused = factors.request(next.factors, reading.maxStaleness);
      }
    }
    current = next;
    return next;
  }

  private Version privateVersion(Snapshot snapshot, Reading reading) {
    Version base = current;
    long shared = base == null ? 0 : base.bytesWritten;
    return new Version(base, snapshot, model, reading, made -> leaseOf(made, shared));
  }

  /**
   * A version takes heap of its own for what it, and the current version, have written since they
   * parted. Once the model has been evicted, all of it is its own.
   */
  private Leases.Lease leaseOf(Version version, long writtenAtParting) {
    return leases.of(
        () -> {
          Version newest = current;
          return evicted || newest == null
              ? version.bytes
              : Math.min(
                  version.bytes,
                  Math.max(0, version.bytesWritten + newest.bytesWritten - 2 * writtenAtParting));
        });
  }

  void noteEvicted() {
    evicted = true;
  }

  /** Frees the events of transactions that have ended or, once no call is left, of all. */
  void sweep(boolean all) {
    forks.forEach(
        (number, fork) -> {
          if ((all || !fork.isOpen.getAsBoolean()) && forks.remove(number, fork)) {
            fork.letGo();
            fork.log.close();
          }
        });
  }
}
