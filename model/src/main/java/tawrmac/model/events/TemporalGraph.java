package tawrmac.model.events;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Prefetcher;

/**
 * A log as one model sees it: indexed by node, and divided into the {@link Batches} that update
 * node memory. Immutable. A later version shares all that its changes have left alone.
 */
public final class TemporalGraph {
  private final EventLog log;
  private final Settings settings;
  private final NodeIndex index;
  private final Batches batches;
  private final @Nullable TemporalGraph context;

  /** What the index needs to know of its model. */
  public record Settings(
      TimeScale scale,
      double timeDecay,
      int batchSize,
      Directedness directedness,
      Definitions definitions) {
    public Settings(TimeScale scale, double timeDecay, int batchSize, Directedness directedness) {
      this(scale, timeDecay, batchSize, directedness, Definitions.CURRENT);
    }

    /** A link's count decays to 1/e over this share of the training events. */
    private static final double LINK_LIFE = 0.25;

    /** What is left of an event in a decayed count, this many events later. */
    public double decay(int age) {
      return Math.exp(-age / (LINK_LIFE * scale.events()));
    }
  }

  private TemporalGraph(
      EventLog log,
      Settings settings,
      NodeIndex index,
      Batches batches,
      @Nullable TemporalGraph context) {
    this.log = log;
    this.settings = settings;
    this.index = index;
    this.batches = batches;
    this.context = context;
  }

  /** Indexes a log on this thread. */
  public static TemporalGraph of(EventLog log, Settings settings) {
    return empty(settings).updatedTo(log, Prefetcher.NONE, () -> {});
  }

  /** One without events, from which any log can be indexed. */
  public static TemporalGraph empty(Settings settings) {
    return new TemporalGraph(EventLog.EMPTY, settings, NodeIndex.EMPTY, Batches.NONE, null);
  }

  /**
   * Indexes another log from the first event on in which it differs from this one. So an append
   * costs what it adds, and an edit what follows it. The check throws to stop the work.
   */
  public TemporalGraph updatedTo(EventLog later, Prefetcher helpers, Runnable checkRunning) {
    int shared = later.sharedWith(log);
    EventLog others = later.context();
    return new TemporalGraph(
        later,
        settings,
        shared == later.size() && shared == log.size()
            ? index
            : index.updatedTo(later, log, shared, true, settings, helpers, checkRunning),
        batches.extendedTo(
            later,
            shared,
            later.updates().equals(log.updates()) ? later.sharedFeaturesWith(log, shared) : 0,
            settings),
        others == null ? null : contextOrEmpty().updatedTo(others, helpers, checkRunning));
  }

  private TemporalGraph contextOrEmpty() {
    return context != null
        ? context
        : empty(
            new Settings(
                scale().ofContext(),
                settings.timeDecay(),
                Integer.MAX_VALUE,
                directedness(),
                definitions()));
  }

  /** The same events and index, with node indexes also for these ids. */
  public TemporalGraph withNodes(LongArrayList ids, LongFunction<float[]> featuresOf) {
    return over(log.withNodes(ids, featuresOf));
  }

  private TemporalGraph over(EventLog same) {
    return new TemporalGraph(
        same,
        settings,
        index,
        batches,
        context == null ? null : context.over(requireNonNull(same.context())));
  }

  /** The part for the log's first {@code end} events. It shares this index. */
  public TemporalGraph head(int end) {
    return new TemporalGraph(
        log.head(end, new BitSet()), settings, index, batches.head(end), context);
  }

  /**
   * A private graph of the first {@code end} events, in whole ties, and some that have not
   * happened. Only the nodes of the changed positions are indexed again, so an {@code end} in the
   * past costs little more than the newest. The added events complete no batch, so its factors are
   * those of this graph at {@code end}, and its node memory is at most a batch behind this graph's.
   *
   * <p>If this graph is a {@link #head}, the result must be no longer than it.
   */
  public TemporalGraph headWith(int end, EventBuffer added) {
    EventLog later = log.headWith(end, added);
    EventLog replaced = log.head(Math.min(log.size(), later.size()), new BitSet());
    int shared = Math.min(end, later.sharedWith(replaced));
    return new TemporalGraph(
        later,
        settings,
        index.updatedTo(later, replaced, shared, false, settings, Prefetcher.NONE, () -> {}),
        batches.head(definitions().settled(log, shared)),
        context);
  }

  /** Whether the other is known to index the same events. */
  public boolean sharesIndexWith(TemporalGraph other) {
    return index.equals(other.index)
        && (context == null || context.sharesIndexWith(other.context()));
  }

  public EventLog log() {
    return log;
  }

  public Settings settings() {
    return settings;
  }

  public TimeScale scale() {
    return settings.scale();
  }

  public Directedness directedness() {
    return settings.directedness();
  }

  public Definitions definitions() {
    return settings.definitions();
  }

  public boolean hasContext() {
    return context != null;
  }

  /** The index of the log's {@link EventLog#context}, which it must have. */
  public TemporalGraph context() {
    return requireNonNull(context);
  }

  public Adjacency adjacency(int node) {
    return index.of(node);
  }

  /** How many of the log's first {@code limit} events the node has a part in. */
  public int degree(int node, int limit) {
    return index.degree(node, limit);
  }

  /** Whether all of the node's events lie among the log's first {@code limit}. */
  public boolean endsBefore(int node, int limit) {
    return index.endsBefore(node, limit);
  }

  public WalkWeights walkWeights() {
    return new WalkWeights(log, settings);
  }

  /** Whether the node has been the source of an event of any kind. */
  public boolean isSource(int node, Cutoff cutoff) {
    return index.isSource(node, cutoff.events())
        || (context != null && context.isSource(node, requireNonNull(cutoff.context())));
  }

  /** Whether the node is an event's source, as both ends are on an undirected graph. */
  public boolean isSourceOf(int node, int event) {
    return log.source(event) == node
        || (directedness() == Directedness.UNDIRECTED && log.target(event) == node);
  }

  public boolean isTarget(int node, Cutoff cutoff) {
    return isTargetWithin(node, cutoff.events())
        || (context != null && context.isTarget(node, requireNonNull(cutoff.context())));
  }

  /**
   * Whether the node is a target in this log's first {@code limit} events, whatever the context.
   */
  public boolean isTargetWithin(int node, int limit) {
    return index.isTarget(node, limit);
  }

  /** Whether two nodes have had one of this log's events, in either direction. */
  public boolean areLinked(int node, int other, Cutoff cutoff) {
    return adjacency(node).latestWith(other, cutoff.events()) >= 0;
  }

  /**
   * Whether a source has one of this log's events from its cutoff until an offset. This reads the
   * future, for labels.
   */
  public boolean actsUntil(NodeAtTime source, double until) {
    Adjacency own = adjacency(source.node());
    int end = log.beforeOffset(until);
    return own.outgoingAmong(own.before(end))
        > own.outgoingAmong(own.before(source.cutoff().events()));
  }

  /** The time from an event to a cutoff, in the model's units. */
  public double gap(int event, Cutoff cutoff) {
    return (cutoff.offset() - log.offset(event)) / scale().unit();
  }

  /** How many complete batches lie within the first {@code events} events. */
  public int batchesWithin(int events) {
    return batches.within(events);
  }

  /** Two versions give the same stamp only if their first {@code count} batches are the same. */
  public long stamp(int count) {
    return batches.stamp(count);
  }

  /**
   * A hash of all that factors read of the events in the first {@code count} batches: their ends,
   * order, ties and {@link Definitions#seedOf seeds}. Features and node updates leave it unchanged.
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

  /**
   * Cuts items that are in time order into groups of at most this size whose cutoffs see the same
   * node memory.
   */
  public List<int[]> byMemory(int[] items, IntUnaryOperator eventsBefore, int most) {
    IntUnaryOperator batchAt = place -> batchesWithin(eventsBefore.applyAsInt(items[place]));
    List<int[]> groups = new ArrayList<>();
    for (int from = 0, to = 0; from < items.length; from = to) {
      int batch = batchAt.applyAsInt(from);
      to =
          Bisect.first(
              from,
              Math.min(items.length, from + most),
              place -> batchAt.applyAsInt(place) > batch);
      groups.add(Arrays.copyOfRange(items, from, to));
    }
    return groups;
  }

  /** The nodes that pass a test, in the order of the caller's ids. */
  public int[] nodesWhere(IntPredicate test) {
    int[] nodes = IntStream.range(0, log.nodes().size()).filter(test).toArray();
    IntArrays.mergeSort(nodes, (a, b) -> Long.compare(log.nodes().id(a), log.nodes().id(b)));
    return nodes;
  }
}
