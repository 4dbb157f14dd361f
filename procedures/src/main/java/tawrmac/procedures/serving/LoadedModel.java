package tawrmac.procedures.serving;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import tawrmac.model.events.EventLog;
import tawrmac.model.factors.FactorCache;
import tawrmac.model.factors.FactorSource;
import tawrmac.model.features.FeatureCache;
import tawrmac.model.inference.MemoryStore;
import tawrmac.model.inference.Predictor;
import tawrmac.model.network.Footprint;
import tawrmac.procedures.catalog.ModelCatalog;
import tawrmac.procedures.catalog.StoredModel;
import tawrmac.procedures.limits.Leases;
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
  final Versions versions;

  /** The state of the database in which the stored bytes were last seen to be these. */
  volatile Object confirmedAt = "";

  /** What the log has been told of this model, each thing once. */
  final Set<String> warnings = ConcurrentHashMap.newKeySet();

  private final LiveLogs logs;
  private final FactorCache factors;
  private final NewestFactors newestFactors;
  private final AtomicInteger holders = new AtomicInteger(1);
  private volatile long heapBytes;
  private volatile long deviceBytes;

  LoadedModel(
      ModelCatalog.Bytes saved,
      StoredModel stored,
      Predictor predictor,
      LiveLogs logs,
      LiveLog events,
      Workers workers,
      Leases leases) {
    this.saved = saved;
    this.stored = stored;
    this.predictor = predictor;
    this.logs = logs;
    this.events = events;
    factors = FactorCache.forServing();
    newestFactors = new NewestFactors(factors, workers, logs.counters);
    versions =
        new Versions(predictor.model(), events, newestFactors, workers, leases, logs.counters);
  }

  /**
   * The factors for one call. If it will read the newest, they are waited for here, where that
   * takes no prediction thread.
   */
  FactorSource factorsFor(Reading reading, Version version, boolean readsNewest) {
    Version shared = version.factors == null ? versions.current() : version;
    NewestFactors.FactorVersion newest = shared == null ? null : shared.factors;
    return newest == null || !readsNewest
        ? factors.source(reading.call::checkRunning)
        : factors.source(
            reading.call::checkRunning,
            newest.derivation,
            newestFactors.request(newest, reading.maxStaleness).apply(reading.call));
  }

  /** Notes how much memory the model takes with these events, and fails if its device lacks it. */
  void measure(Version version, MemoryLimits limits) {
    EventLog log = version.snapshot.log();
    int nodes = log.nodes().size();
    Footprint footprint = predictor.model().footprint();
    long memory = MemoryStore.COPIES * footprint.memoryBytes(nodes);
    limits.requireOn(
        predictor.device(), memory, "The node memory", "Train with a lower `memoryDimension`");
    long weights =
        4L * (predictor.model().weights().length + predictor.model().basketWeights().length);
    heapBytes =
        version.bytes
            - log.bytes()
            + weights
            + saved.data().length
            + footprint.factorBytes(nodes, 1 + factors.size())
            + Math.min(
                FeatureCache.MOST_BYTES,
                8L * nodes * predictor.model().scales().features().width() + 32L * log.size());
    deviceBytes = memory + weights;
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

  /** The cache lets go. */
  void evict() {
    versions.noteEvicted();
    release();
  }

  void release() {
    if (holders.decrementAndGet() == 0) {
      newestFactors.close();
      versions.sweep(true);
      logs.release(events);
      predictor.close();
    } else {
      // The cache sweeps only the models that it still holds.
      versions.sweep(false);
    }
  }
}
