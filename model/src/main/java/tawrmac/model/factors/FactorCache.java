package tawrmac.model.factors;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import tawrmac.model.events.TemporalGraph;

/**
 * The factors for any time on any graph of one model. They come from the events before the latest
 * <em>checkpoint</em>, which depends on the earlier events alone, so what is cached changes no
 * answer. Thread-safe.
 */
public final class FactorCache {
  /** Checkpoints in as many events as the model was trained on. */
  static final int CHECKPOINTS = 16;

  /** The checkpoints that a loaded model keeps for calls about the past, beside the newest. */
  public static final int PAST = 3;

  /** The checkpoints that a training keeps, as its examples come in random order. */
  public static final int TRAINING = 3 * CHECKPOINTS / 2;

  /** While they are derived, a link is on the heap in growing lists and in their copies. */
  private static final int BYTES_PER_LINK = 40;

  private final int capacity;
  private final int leastSpacing;
  private final Supplier<Lock> locks;

  /** Least recently used first. */
  private final Map<Checkpoint, Derivation> cached = new LinkedHashMap<>(16, 0.75f, true);

  private @Nullable Derivation newest;

  /**
   * So many events with this {@link TemporalGraph#linkHash}, which covers all that factors read.
   */
  record Checkpoint(int events, long linkHash) {}

  private FactorCache(int capacity, int leastSpacing, Supplier<Lock> locks) {
    this.capacity = capacity;
    this.leastSpacing = leastSpacing;
    this.locks = locks;
  }

  /** A cache that derives one past checkpoint at a time, however many calls ask for others. */
  public static FactorCache forServing() {
    Lock shared = new ReentrantLock();
    return new FactorCache(PAST, 1, () -> shared);
  }

  /**
   * For examples from a range of so many events. If that has more checkpoints than fit, as when it
   * is far longer than the model's first training, it uses fewer. Threads may derive different
   * checkpoints side by side.
   */
  public static FactorCache forTraining(int events) {
    return new FactorCache(TRAINING, 1 + events / (TRAINING - 3), ReentrantLock::new);
  }

  /** This cache if it has every checkpoint of a graph, or else one that does. */
  public FactorCache exactFor(TemporalGraph graph) {
    return leastSpacing <= graph.scale().events() / CHECKPOINTS ? this : forServing();
  }

  /** The heap that one checkpoint's factors take at most. */
  public static long bytesEach(long nodes) {
    long targets = Math.min(nodes, Factors.MOST_TARGETS);
    return targets * (4L * Factors.rankFor(targets) + 64);
  }

  /** The memory that one derivation works in at most, on the heap or in tensors. */
  public static long workingBytes(long events, long nodes) {
    return BYTES_PER_LINK * Math.min(events, Factors.MOST_EVENTS) + 7 * bytesEach(nodes);
  }

  /** How many checkpoints are kept. */
  public synchronized int size() {
    return cached.size() + (newest == null ? 0 : 1);
  }

  /** The derivation for the graph's end. No call about the past evicts it. */
  public synchronized Derivation keepNewest(TemporalGraph graph) {
    Checkpoint checkpoint = checkpoint(graph, graph.log().size());
    if (newest == null || !newest.checkpoint.equals(checkpoint)) {
      Derivation known = cached.remove(checkpoint);
      newest = known != null ? known : new Derivation(checkpoint, new ReentrantLock());
    }
    return newest;
  }

  /** A source for one call, which keeps the factors last used even if this cache evicts them. */
  public FactorSource source(Runnable checkRunning) {
    AtomicReference<Derivation> last = new AtomicReference<>();
    return (graph, cutoff) -> {
      Checkpoint wanted = checkpoint(graph, cutoff.events());
      Derivation derivation = last.get();
      if (derivation == null || !derivation.checkpoint.equals(wanted)) {
        derivation = derivation(wanted);
        last.set(derivation);
      }
      return derivation.get(graph, checkRunning);
    };
  }

  /** The same, but with the given factors standing for those of one derivation. */
  public FactorSource source(Runnable checkRunning, Derivation replaced, Factors given) {
    FactorSource others = source(checkRunning);
    return (graph, cutoff) ->
        checkpoint(graph, cutoff.events()).equals(replaced.checkpoint)
            ? given
            : others.at(graph, cutoff);
  }

  /** The latest checkpoint: the first end of a batch from a multiple of the spacing on. */
  private Checkpoint checkpoint(TemporalGraph graph, int known) {
    int events =
        graph.batchStart(graph.batchesWithin(graph.definitions().settled(graph.log(), known)));
    // The spacing grows with a log that has outgrown its model, as each derivation then reads more.
    int spacing =
        Math.max(
            leastSpacing,
            Math.max(
                    graph.scale().events(),
                    Math.min(Factors.MOST_EVENTS, Integer.highestOneBit(events)))
                / CHECKPOINTS);
    int batches = events < spacing ? 0 : graph.batchesWithin(events / spacing * spacing - 1) + 1;
    return new Checkpoint(graph.batchStart(batches), graph.linkHash(batches));
  }

  private synchronized Derivation derivation(Checkpoint checkpoint) {
    if (newest != null && newest.checkpoint.equals(checkpoint)) {
      return newest;
    }
    Derivation derivation =
        cached.computeIfAbsent(checkpoint, none -> new Derivation(checkpoint, locks.get()));
    if (cached.size() > capacity) {
      cached.remove(cached.keySet().iterator().next());
    }
    return derivation;
  }
}
