package tawrmac.model.events;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.SeededRandom;

/**
 * A log as one model sees it: indexed by node, and divided into the batches that update node
 * memory.
 */
public final class Timeline {

  /** A link's count decays to 1/e over this share of the training events. */
  private static final double LINK_LIFE = 0.25;

  private final EventLog log;
  private final Settings settings;
  private final Adjacency[] adjacency;
  private final ActivityWeights activityWeights;
  private final Batches batches;
  private final @Nullable Timeline context;

  /** What a timeline needs to know of its model. */
  public record Settings(
      TimeScale scale, double timeDecay, int batchSize, Directedness directedness) {}

  private Timeline(
      EventLog log,
      Settings settings,
      Adjacency[] adjacency,
      ActivityWeights activityWeights,
      Batches batches,
      @Nullable Timeline context) {
    this.context = context;
    this.log = log;
    this.settings = settings;
    this.activityWeights = activityWeights;
    this.adjacency = adjacency;
    this.batches = batches;
  }

  public static Timeline of(EventLog log, Settings settings) {
    return new Timeline(
            log.head(0, new BitSet()),
            settings,
            new Adjacency[0],
            ActivityWeights.NONE,
            Batches.NONE,
            null)
        .updatedTo(log);
  }

  /**
   * The timeline of another log. If that was made from this one's, only what differs is indexed.
   */
  public Timeline updatedTo(EventLog later) {
    if (!later.nodes().isRelatedTo(log.nodes())) {
      return of(later, settings);
    }
    Timeline others = contextOf(later);
    Alignment alignment = new Alignment(log, later);
    int kept = alignment.kept();
    boolean sameUpdates = later.updates().equals(log.updates());
    if (kept == later.size() && kept == log.size() && sameUpdates) {
      return new Timeline(later, settings, adjacency, activityWeights, batches, others);
    }
    Timeline next =
        new Timeline(
            later,
            settings,
            new Adjacency[later.nodes().size()],
            activityWeights.extendedTo(later, kept, settings),
            batches.extendedTo(later, kept, settings.batchSize(), sameUpdates),
            others);
    next.index(this, alignment);
    return next;
  }

  /**
   * Groups the inserted events by node with a counting sort, and brings each node's index up to
   * date.
   */
  private void index(Timeline old, Alignment alignment) {
    int[] inserted = alignment.inserted().toArray();
    int[] offsets = new int[adjacency.length + 1];
    for (int event : inserted) {
      offsets[log.source(event)]++;
      offsets[log.target(event)] += log.source(event) == log.target(event) ? 0 : 1;
    }
    for (int node = 1; node < offsets.length; node++) {
      offsets[node] = Math.addExact(offsets[node], offsets[node - 1]);
    }
    int[] grouped = new int[offsets[adjacency.length]];
    for (int i = inserted.length - 1; i >= 0; i--) {
      int event = inserted[i];
      grouped[--offsets[log.source(event)]] = event;
      if (log.source(event) != log.target(event)) {
        grouped[--offsets[log.target(event)]] = event;
      }
    }
    BitSet losers = new BitSet();
    alignment
        .removed()
        .forEach(
            event -> {
              losers.set(old.log.source(event));
              losers.set(old.log.target(event));
            });
    BitSet reweighted = activityWeights.changedSince(old.activityWeights, log, alignment);
    for (int node = 0; node < adjacency.length; node++) {
      adjacency[node] =
          offsets[node] < offsets[node + 1] || losers.get(node)
              ? old.adjacency(node)
                  .edited(
                      node,
                      alignment,
                      Arrays.copyOfRange(grouped, offsets[node], offsets[node + 1]),
                      this)
              : old.adjacency(node).moved(node, alignment, reweighted.get(node), this);
    }
  }

  private @Nullable Timeline contextOf(EventLog later) {
    EventLog others = later.context();
    if (others == null) {
      return null;
    }
    return context == null
        ? of(
            others,
            new Settings(
                scale().ofContext(), settings.timeDecay(), Integer.MAX_VALUE, directedness()))
        : context.updatedTo(others);
  }

  public boolean hasContext() {
    return context != null;
  }

  /** The timeline of the log's {@link EventLog#context}, which it must have. */
  public Timeline context() {
    return requireNonNull(context);
  }

  /** Whether the node has been the source of an event of any kind. */
  public boolean isSource(int node, Cut cut) {
    return adjacency(node).isSource(cut)
        || (context != null && context.isSource(node, requireNonNull(cut.context())));
  }

  public boolean isTarget(int node, Cut cut) {
    return adjacency(node).isTarget(cut)
        || (context != null && context.isTarget(node, requireNonNull(cut.context())));
  }

  /** Whether two nodes have had one of this log's events, in either direction. */
  public boolean areLinked(int node, int other, Cut cut) {
    return adjacency(node).latestWith(other, cut.events()) >= 0;
  }

  /**
   * Whether a source has one of this log's events within a period from its cut. This reads the
   * future, for labels.
   */
  public boolean actsWithin(NodeAtTime source, double period) {
    Adjacency own = adjacency(source.node());
    int end = log.beforeOffset(source.cut().offset() + period);
    return own.outgoingAmong(own.before(end))
        > own.outgoingAmong(own.before(source.cut().events()));
  }

  ActivityWeights activityWeights() {
    return activityWeights;
  }

  /** The timeline of a log that is the beginning of this one's. It shares this index. */
  public Timeline head(EventLog beginning) {
    return new Timeline(
        beginning, settings, adjacency, activityWeights, batches.head(beginning.size()), context);
  }

  /** Whether the other is known to have the same index and nodes. */
  @SuppressWarnings("ReferenceEquality") // Both are shared only while nothing is added.
  public boolean sameAs(Timeline other) {
    return adjacency == other.adjacency
        && log.nodes() == other.log.nodes()
        && (context == null || context.sameAs(other.context()));
  }

  public EventLog log() {
    return log;
  }

  public TimeScale scale() {
    return settings.scale();
  }

  public Directedness directedness() {
    return settings.directedness();
  }

  public Adjacency adjacency(int node) {
    return node < adjacency.length ? adjacency[node] : Adjacency.EMPTY;
  }

  /** The time from an event to a cut, in the model's units. */
  public double gap(int event, Cut cut) {
    return (cut.offset() - log.offset(event)) / scale().unit();
  }

  /** What is left of an event in a decayed count, this many events later. */
  public double decay(int age) {
    return Math.exp(-age / (LINK_LIFE * scale().events()));
  }

  /** How many complete batches lie within the first {@code events} events. */
  public int batchesWithin(int events) {
    return batches.within(events);
  }

  /** Two timelines give the same stamp only if their first {@code count} batches are the same. */
  public long stamp(int count) {
    return batches.stamp(count);
  }

  /**
   * A hash of the ends, order and ties of the events in the first {@code count} batches. Features,
   * node updates and the times themselves leave it unchanged.
   */
  public long linkHash(int count) {
    return batches.linkHash(count);
  }

  public int batchStart(int batch) {
    return batches.start(batch);
  }

  /** The end of a batch; for the last, incomplete one, the end of the log. */
  public int batchEnd(int batch) {
    return batch < batches.count() ? batches.start(batch + 1) : log.size();
  }

  /** Draws events, none before {@code first}, that see the same node memory as the given one. */
  public int[] drawFromBatchOf(int event, int first, int count, SeededRandom random) {
    int batch = batchesWithin(event);
    int from = Math.max(first, batchStart(batch));
    return IntStream.range(0, count)
        .map(i -> from + random.nextInt(batchEnd(batch) - from))
        .toArray();
  }

  /** The nodes that pass a test, in the order of the caller's ids. */
  public int[] nodesWhere(IntPredicate test) {
    int[] nodes = IntStream.range(0, log.nodes().size()).filter(test).toArray();
    IntArrays.mergeSort(nodes, (a, b) -> Long.compare(log.nodes().id(a), log.nodes().id(b)));
    return nodes;
  }

  /** The logarithm of the weight with which a walk takes an event, beside its node's first. */
  double logWeight(int event, int first) {
    return settings.timeDecay() * (log.time(event).minus(log.time(first)) / scale().span());
  }
}
