package tawrmac.model.inference;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import tawrmac.model.FairExecutor;
import tawrmac.model.Progress;
import tawrmac.model.network.MemoryCell;
import tawrmac.model.network.MemorySource;
import tawrmac.model.network.NodeMemory;
import tawrmac.model.network.Pass;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.tensor.Backend;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;
import tawrmac.model.tensor.Upload;

/**
 * Node memory at any point of any graph of one model. Memory can only be replayed forwards, so a
 * few copies are kept at different points: pairs about the past then leave the newest in place.
 * Each copy has a lock of its own, so a replay holds up no call that reads another copy.
 */
public final class MemoryStore {
  /** Copies of the node memory that a loaded model may hold. */
  public static final int COPIES = 3;

  private final Backend backend;
  private final MemoryCell cell;

  /** The weights on the device, where the memory lies and is replayed. */
  private final Pass pass;

  /** The copies, least recently used first. */
  private final List<Copy> copies = new ArrayList<>();

  /** Only the holder of the lock uses the memory. The aim is guarded by the store's monitor. */
  private static final class Copy {
    final NodeMemory memory;
    final Lock lock = new ReentrantLock();

    /** Where the memory will stand once the last call that chose it has replayed it. */
    NodeMemory.Position aim = NodeMemory.Position.START;

    Copy(NodeMemory memory) {
      this.memory = memory;
    }
  }

  MemoryStore(Backend backend, MemoryCell cell, Pass pass) {
    this.pass = pass;
    this.backend = backend;
    this.cell = cell;
  }

  /** The memory that holds the graph's first {@code batches} batches. */
  MemorySource at(FeatureContext featureContext, int batches, Progress progress) {
    return (reader, upload, nodes) -> {
      Copy copy = nearest(featureContext, batches);
      FairExecutor.lock(copy.lock, () -> progress.report("Waiting for another call's replay", 0));
      try {
        copy.memory.aimAt(featureContext, batches);
        copy.memory.advance(pass, featureContext, batches, progress);
        // The rows are copied now: another thread may advance this memory once the lock is free.
        Tensor rows = Scope.current().compute(copy.memory.stage(new Upload(), nodes));
        return () -> rows;
      } finally {
        copy.lock.unlock();
      }
    };
  }

  /** The copy with the shortest replay or, if none leads there, one that can be spared. */
  private synchronized Copy nearest(FeatureContext featureContext, int batches) {
    Copy best = furthestBefore(featureContext, batches);
    if (best == null && copies.size() < COPIES) {
      best = new Copy(new NodeMemory(backend, cell));
    } else if (best == null) {
      int all = featureContext.graph().batchesWithin(featureContext.graph().log().size());
      best = copies.get(copies.get(0).equals(furthestBefore(featureContext, all)) ? 1 : 0);
    }
    best.aim = NodeMemory.Position.of(featureContext, batches);
    copies.remove(best);
    copies.add(best);
    return best;
  }

  private @Nullable Copy furthestBefore(FeatureContext featureContext, int batches) {
    Copy best = null;
    for (Copy copy : copies) {
      if (copy.aim.leadsTo(featureContext, batches)
          && (best == null || copy.aim.batches() > best.aim.batches())) {
        best = copy;
      }
    }
    return best;
  }
}
