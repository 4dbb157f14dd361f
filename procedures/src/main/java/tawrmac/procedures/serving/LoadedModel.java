package tawrmac.procedures.serving;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Prefetcher;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.NodeSet;
import tawrmac.model.events.Timeline;
import tawrmac.model.factors.FactorCache;
import tawrmac.model.features.FeatureCache;
import tawrmac.model.inference.MemoryStore;
import tawrmac.model.inference.Predictor;
import tawrmac.model.network.Footprint;
import tawrmac.procedures.catalog.ModelCatalog;
import tawrmac.procedures.catalog.StoredModel;
import tawrmac.procedures.changes.Changes;
import tawrmac.procedures.changes.Uncommitted;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.MemoryLimits;
import tawrmac.procedures.limits.Workers;

/**
 * A model on its device, with its index of the events. Freed when the cache and the last call have
 * let go of it.
 */
final class LoadedModel {
  final ModelCatalog.Bytes saved;
  final StoredModel stored;
  final Predictor predictor;
  final LiveLog events;

  /** The state of the database in which the stored bytes were last seen to be these. */
  volatile Object confirmedAt = "";

  /** What the log has been told of this model, each thing once. */
  final Set<String> warnings = ConcurrentHashMap.newKeySet();

  private final LiveLogs logs;
  private final ReentrantLock indexing = new ReentrantLock();
  private final AtomicInteger holders = new AtomicInteger(1);
  private final Map<Long, Fork> forks = new ConcurrentHashMap<>();
  private volatile @Nullable Timeline timeline;
  private Map.@Nullable Entry<EventLog, EventLog> divided;
  private volatile long heapBytes;
  private volatile long deviceBytes;

  /** What one call sees. */
  record View(Timeline timeline, Map<String, NodeSet> labelled) {}

  /**
   * The events of a transaction that has changed them: for its eyes only, and it may yet roll back.
   */
  private final class Fork {
    final LiveLog log;
    final BooleanSupplier isOpen;
    private @Nullable Timeline own = timeline;
    private Set<Object> applied = Set.of();
    private Changes earlier = new Changes();

    Fork(Call call) {
      log = events.fork(call);
      isOpen = call.stillOpen();
    }

    View refresh(LiveLog.Reading reading, boolean clamp, Changes changes, Set<Object> details) {
      Changes fresh = new Changes();
      if (!details.equals(applied)) {
        // What the transaction has undone since is among the earlier changes alone.
        fresh.add(earlier);
        fresh.add(changes);
      }
      Snapshot snapshot =
          log.refresh(
              new LiveLog.Reading(
                  reading.call(),
                  reading.loader(),
                  Prefetcher.NONE,
                  reading.maxStaleness(),
                  reading.warn()),
              fresh);
      applied = details;
      earlier = changes;
      own = timelineOf(own, snapshot, clamp);
      return new View(own, snapshot.labelled());
    }
  }

  LoadedModel(
      ModelCatalog.Bytes saved,
      StoredModel stored,
      Predictor predictor,
      LiveLogs logs,
      LiveLog events) {
    this.saved = saved;
    this.stored = stored;
    this.predictor = predictor;
    this.logs = logs;
    this.events = events;
  }

  /** The events after every commit so far, with their late outliers clamped if asked for. */
  View refresh(LiveLog.Reading reading, boolean clamp, MemoryLimits limits) {
    Call call = reading.call();
    Uncommitted own = Uncommitted.of(call.openChanges()).orElse(null);
    Changes changes = own == null ? new Changes() : events.interests().changes(own::changes);
    View view =
        own == null || changes.isEmpty()
            ? shared(reading, clamp)
            : forkOf(call).refresh(reading, clamp, changes, own.details());
    measure(view.timeline().log(), limits);
    return view;
  }

  /** Made outside the map's lock, as it takes the log's. */
  private Fork forkOf(Call call) {
    Fork fork = forks.get(call.transactionNumber());
    if (fork == null) {
      fork = new Fork(call);
      forks.put(call.transactionNumber(), fork);
    }
    return fork;
  }

  private View shared(LiveLog.Reading reading, boolean clamp) {
    Snapshot snapshot = events.refresh(reading, new Changes());
    Workers.waitFor(reading.call(), indexing::tryLock);
    try {
      Timeline later = timelineOf(timeline, snapshot, clamp);
      timeline = later;
      return new View(later, snapshot.labelled());
    } finally {
      indexing.unlock();
    }
  }

  private Timeline timelineOf(@Nullable Timeline earlier, Snapshot snapshot, boolean clamp) {
    EventLog log = clamp ? snapshot.log().clamped() : snapshot.log();
    return earlier == null ? predictor.model().timelineOf(log) : earlier.updatedTo(viewOf(log));
  }

  /** Dividing a log by type takes a pass over it, so the last division is kept. */
  private synchronized EventLog viewOf(EventLog log) {
    if (divided == null || !divided.getKey().equals(log)) {
      divided = Map.entry(log, predictor.model().spec().layout().view(log));
    }
    return divided.getValue();
  }

  private void measure(EventLog log, MemoryLimits limits) {
    EventLog context = log.context();
    Footprint footprint = predictor.model().footprint();
    long memory = MemoryStore.COPIES * footprint.memoryBytes(log.nodes().size());
    limits.requireOn(
        predictor.device(), memory, "The node memory", "Train with a lower `memoryDimension`");
    long weights = 4L * predictor.model().weights().length;
    heapBytes =
        footprint.timelineBytes(log.size(), log.nodes().size(), log.updates().size())
            + (context == null
                ? -Footprint.logBytes(log)
                : footprint.timelineBytes(context.size(), log.nodes().size(), 0))
            + weights
            + saved.data().length
            + footprint.factorBytes(log.nodes().size(), 1 + FactorCache.PAST)
            + Math.min(FeatureCache.MOST_BYTES, 8L * log.nodes().size() * footprint.featureCount());
    deviceBytes = memory + weights;
  }

  /** Frees the events of transactions that have ended. */
  void sweep() {
    forks.forEach(
        (number, fork) -> {
          if (!fork.isOpen.getAsBoolean() && forks.remove(number, fork)) {
            fork.log.close();
          }
        });
  }

  /** Heap and device memory together, without the shared log; 0 until the events have been read. */
  long bytes() {
    return heapBytes + deviceBytes;
  }

  long heapBytes() {
    return heapBytes;
  }

  boolean hasOneHolder() {
    return holders.get() == 1;
  }

  /** Only a current holder may add one. */
  LoadedModel hold() {
    holders.incrementAndGet();
    return this;
  }

  void release() {
    if (holders.decrementAndGet() == 0) {
      forks.values().forEach(fork -> fork.log.close());
      logs.release(events);
      predictor.close();
    }
  }
}
