package tawrmac.procedures.serving;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import tawrmac.model.events.EventLog;
import tawrmac.model.inference.MemoryStore;
import tawrmac.model.inference.Predictor;
import tawrmac.model.inputs.Scene;
import tawrmac.model.network.Footprint;
import tawrmac.procedures.catalog.ModelCatalog;
import tawrmac.procedures.catalog.StoredModel;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.MemoryLimits;
import tawrmac.procedures.limits.Workers;
import tawrmac.procedures.sources.EventLoader;

/**
 * A model on its device, with its events. Freed when the cache and the last call have let go of it.
 */
final class LoadedModel {
  final ModelCatalog.Bytes saved;
  final StoredModel stored;
  final Predictor predictor;
  private final LiveLog events;
  private final ReentrantLock refreshing = new ReentrantLock();
  private final AtomicInteger holders = new AtomicInteger(1);
  private volatile long heapBytes;
  private volatile long deviceBytes;

  LoadedModel(ModelCatalog.Bytes saved, StoredModel stored, Predictor predictor, LiveLog events) {
    this.saved = saved;
    this.stored = stored;
    this.predictor = predictor;
    this.events = events;
  }

  LiveLog.Snapshot refresh(Call call, MemoryLimits limits, Supplier<EventLoader> loader) {
    Workers.waitFor(call, refreshing::tryLock);
    try {
      LiveLog.Snapshot snapshot = events.refresh(call, loader);
      EventLog log = snapshot.timeline().log();
      Footprint footprint = predictor.model().footprint();
      long memory = MemoryStore.COPIES * footprint.memoryBytes(log.nodes().size());
      limits.requireOn(
          predictor.device(), memory, "The node memory", "Train with a lower `memoryDimension`");
      long weights = 4L * predictor.model().weights().length;
      heapBytes =
          footprint.timelineBytes(log.size(), log.nodes().size(), log.updates().size())
              + weights
              + saved.data().length
              + Math.min(Scene.MOST_BYTES, 8L * log.nodes().size() * footprint.inputWidth());
      deviceBytes = memory + weights;
      return snapshot;
    } finally {
      refreshing.unlock();
    }
  }

  /** Heap and device memory together; 0 until the events have been read. */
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
      events.close();
      predictor.close();
    }
  }
}
