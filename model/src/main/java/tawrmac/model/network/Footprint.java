package tawrmac.model.network;

import tawrmac.model.config.Architecture;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Scales;
import tawrmac.model.events.Standardizer;
import tawrmac.model.events.TimeScale;
import tawrmac.model.factors.FactorCache;
import tawrmac.model.spec.ModelSpec;

/** How much memory a model needs, from its shape and the size of its data. */
public record Footprint(ModelSpec spec, int eventFeatures, int nodeFeatures) {
  /** Heap per event in a log's pages, which is less where ids and times are small numbers. */
  public static final int LOG_BYTES_PER_EVENT = 13;

  /**
   * Heap per event in the index: 21 at each end, 4 for its weight, and 16 if it begins a link, as
   * about two in three do.
   */
  private static final int INDEX_BYTES_PER_EVENT = 57;

  public static final int BYTES_PER_EVENT = LOG_BYTES_PER_EVENT + INDEX_BYTES_PER_EVENT;

  /** Heap per node: its id, hash slot, summary, index object and that object's array headers. */
  private static final int BYTES_PER_NODE = 290;

  /** Heap per node update: its time, its node and its place in that node's list. */
  private static final int BYTES_PER_UPDATE = 60;

  /**
   * Inputs are Java arrays and one transfer, so a batch's floats must stay well below 2^31 bytes.
   */
  public static final long MAX_BATCH_INPUT_BYTES = 1L << 30;

  /** The tensors of one scoring chunk stay near this size, which suits processor caches too. */
  private static final long CHUNK_BYTES = 48L << 20;

  /**
   * The tensors of a forward pass on the heap take at most this much, and hold at least a list's
   * best.
   */
  private static final long HEAP_PASS_BYTES = 2L << 20;

  private static final int FEWEST_HEAP_PAIRS = 20;

  /** A GPU is idle on less than this many times as much. */
  private static final int GPU_FACTOR = 8;

  /** The heap that events and their index take. */
  public long graphBytes(long events, long nodes, long updates) {
    return events * (BYTES_PER_EVENT + 4L * eventFeatures)
        + nodes * (BYTES_PER_NODE + 4L * nodeFeatures)
        + updates * (BYTES_PER_UPDATE + 4L * nodeFeatures);
  }

  /** The same for a log, with the copy that divides it by type. */
  public long versionBytes(EventLog log) {
    int copies = spec.layout().targetTypes().isEmpty() ? 1 : 2;
    return copies * (log.bytes() + (long) BYTES_PER_NODE * log.nodes().size())
        + (long) INDEX_BYTES_PER_EVENT * log.size()
        + log.updates().size() * (BYTES_PER_UPDATE + 4L * nodeFeatures);
  }

  /** The device memory of one copy of every node's memory. */
  public long memoryBytes(long nodes) {
    Architecture.MemoryShape memory = spec.architecture().memory();
    return memory == null ? 0 : 4L * (nodes + nodes / 32) * memory.storedWidth();
  }

  /** The heap of the factors of so many checkpoints. */
  public long factorBytes(long nodes, int checkpoints) {
    return spec.architecture().hasFactors() ? checkpoints * FactorCache.bytesEach(nodes) : 0;
  }

  /** What deriving the factors takes for a moment, on the heap and in tensors together. */
  public long derivationBytes(long events, long nodes) {
    return spec.architecture().hasFactors() ? FactorCache.workingBytes(events, nodes) : 0;
  }

  /**
   * The device memory of one pair's forward pass, all of whose tensors live until the pass ends.
   */
  public long tensorBytesPerPair() {
    Architecture architecture = spec.architecture();
    long time = (long) architecture.timeWidth() + architecture.fixedTimeWidth();
    long floats =
        (spec.readsFeatures() ? 6L * architecture.historyWidth() : 0)
            + 4L * architecture.headWidth();
    Architecture.MemoryShape memory = architecture.memory();
    if (memory != null) {
      long key = memory.width() + time + 1 + eventFeatures;
      long row =
          memory.neighbors() * (2 * key + 2 * time + 5L * memory.heads())
              + 3L * memory.heads() * key
              + 12L * memory.width();
      floats += 2 * attentionRows(memory) * row;
    }
    Architecture.CooccurrenceShape cooccurrence = architecture.cooccurrence();
    if (cooccurrence != null) {
      floats += 4L * (cooccurrence.neighbors() + 1) * cooccurrence.width();
    }
    Architecture.WalkShape walks = architecture.walks();
    if (walks != null) {
      long step = 3L * walks.positionWidth() + 5L * architecture.timeWidth() + 15L * walks.width();
      // Shared beginnings and early ends leave about half of the steps.
      long walk =
          (walks.length() + 1) * step / 2 + 6L * walks.width() + 3L * walks.heads() * walks.count();
      floats += 2L * walks.count() * walk;
    }
    return 4 * floats + inputBytesPerPair();
  }

  /** The size of one pair's samples, on the heap and again on the device. */
  public long inputBytesPerPair() {
    long numbers = featureCount();
    Architecture.MemoryShape memory = spec.architecture().memory();
    if (memory != null) {
      numbers +=
          2
              * attentionRows(memory)
              * (memory.neighbors() + 1)
              * (8L + eventFeatures + nodeFeatures);
    }
    Architecture.CooccurrenceShape cooccurrence = spec.architecture().cooccurrence();
    numbers += cooccurrence == null ? 0 : 16L * (cooccurrence.neighbors() + 1);
    Architecture.WalkShape walks = spec.architecture().walks();
    numbers +=
        walks == null ? 0 : 2L * walks.count() * (walks.length() + 1) * (16 + walks.length());
    return 4 * numbers;
  }

  public int weightCount() {
    return new Network(spec, widths()).parameters().size();
  }

  /** The features of a pair. */
  public int featureCount() {
    return spec.features().width(widths());
  }

  /** Scales that say only how wide the features are. */
  private Scales widths() {
    Standardizer none = Standardizer.ofWidth(0);
    return new Scales(
        new TimeScale(1, 1, 1),
        1,
        Standardizer.ofWidth(eventFeatures),
        Standardizer.ofWidth(nodeFeatures),
        none,
        none,
        new float[0]);
  }

  /** How many pairs to score at once. Their inputs lie on the heap whatever the device. */
  public int chunkPairs(boolean gpu) {
    long pairs = Math.min(1024, CHUNK_BYTES / tensorBytesPerPair());
    return (int)
        Math.max(1, gpu ? Math.min(GPU_FACTOR * pairs, CHUNK_BYTES / inputBytesPerPair()) : pairs);
  }

  /**
   * Up to this many pairs are scored faster on the heap than by calls to PyTorch. A wide model has
   * none.
   */
  public int heapPairs() {
    long pairs = HEAP_PASS_BYTES / tensorBytesPerPair();
    return pairs < FEWEST_HEAP_PAIRS ? 0 : (int) pairs;
  }

  /** How many candidates to rank at once. */
  public int candidatesAtOnce(boolean gpu) {
    long bytesEach = spec.hasRanker() ? 4L * featureCount() : inputBytesPerPair();
    return (int) Math.max(1, Math.min(gpu ? GPU_FACTOR * 8192 : 8192, CHUNK_BYTES / bytesEach));
  }

  private static long attentionRows(Architecture.MemoryShape memory) {
    long rows = 0;
    for (int layer = 0; layer < memory.layers(); layer++) {
      rows = rows * (memory.neighbors() + 1) + 1;
    }
    return rows;
  }
}
