package tawrmac.model.events;

import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongCollection;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Events sorted by time, in columns. An event is known by its position. */
public final class EventLog {
  private final NodeTable nodes;
  private final NodeUpdates updates;
  private final Columns columns;
  private final int size;
  private final @Nullable EventLog context;

  /** For a part of a log, the first and last {@link InlierRange} times of the whole; else empty. */
  private final List<Moment> inlierTimes;

  private @Nullable EventLog clamped;

  private EventLog(NodeTable nodes, NodeUpdates updates, Columns columns, int size) {
    this(nodes, updates, columns, size, null, List.of());
  }

  private EventLog(
      NodeTable nodes,
      NodeUpdates updates,
      Columns columns,
      int size,
      @Nullable EventLog context,
      List<Moment> inlierTimes) {
    this.context = context;
    this.inlierTimes = inlierTimes;
    this.nodes = nodes;
    this.updates = updates;
    this.columns = columns;
    this.size = size;
  }

  /** Sorts the buffers into a log. {@code featuresOf} is asked once for each node id. */
  public static EventLog of(
      EventBuffer events,
      EventBuffer updates,
      int nodeFeatureWidth,
      LongFunction<float[]> featuresOf) {
    NodeTable nodes = NodeTable.empty(nodeFeatureWidth).with(featuresOf, updates.sources);
    return new EventLog(
            nodes, new NodeUpdates(updates, nodes), new Columns(0, events.featureWidth), 0)
        .merge(events, featuresOf);
  }

  /** The log that holds these events too, whatever their times. This log stays valid. */
  public EventLog merge(EventBuffer added, LongFunction<float[]> featuresOf) {
    return edit(new BitSet(), added, featuresOf);
  }

  /** The same, less the events at some positions. Node indexes carry over. */
  public EventLog edit(BitSet removed, EventBuffer added, LongFunction<float[]> featuresOf) {
    NodeTable allNodes = nodes.with(featuresOf, added.sources, added.targets);
    int[] order = added.order();
    EventBuffer.checkSize((long) size + order.length, featureWidth());
    int total = size - removed.cardinality() + order.length;
    int kept =
        Math.min(
            removed.isEmpty() ? size : removed.nextSetBit(0),
            order.length == 0 ? size : placeOf(added, order[0], 0));
    if (kept == size && total == size) {
      return this;
    }
    Columns edited = columns.claim(kept, total);
    int from = kept;
    int at = kept;
    for (int next = 0; next < order.length; ) {
      int place = placeOf(added, order[next], from);
      at = copyExcept(removed, from, place, edited, at);
      from = place;
      int count = place == size ? order.length - next : 1;
      edited.set(
          at,
          added,
          count == order.length ? order : Arrays.copyOfRange(order, next, next + count),
          allNodes);
      at += count;
      next += count;
    }
    copyExcept(removed, from, size, edited, at);
    edited.derive(kept, total);
    return new EventLog(allNodes, updates, edited, total);
  }

  private int placeOf(EventBuffer buffer, int entry, int from) {
    return Bisect.first(
        from,
        size,
        event ->
            compare(
                    event,
                    buffer.time(entry),
                    buffer.sources.getLong(entry),
                    buffer.targets.getLong(entry),
                    buffer.features.elements(),
                    entry)
                > 0);
  }

  /** The log's order, which is {@link EventBuffer#order}. The features are a row of a table. */
  int compare(int event, Moment time, long source, long target, float[] table, int row) {
    int order = time(event).compareTo(time);
    order = order != 0 ? order : Long.compare(nodes.id(source(event)), source);
    order = order != 0 ? order : Long.compare(nodes.id(target(event)), target);
    int width = featureWidth();
    return order != 0
        ? order
        : Arrays.compare(
            features(), event * width, (event + 1) * width, table, row * width, (row + 1) * width);
  }

  /** Gives the place after the last row written. */
  private int copyExcept(BitSet removed, int from, int to, Columns target, int start) {
    int at = start;
    for (int event = from; event < to; ) {
      int next = event < removed.length() ? removed.nextSetBit(event) : to;
      int end = Math.min(to, next);
      target.copy(columns, event, at, end - event);
      at += end - event;
      event = end + 1;
    }
    return at;
  }

  /** The positions of the events that came from these origins. */
  public BitSet from(LongSet origins) {
    long least = origins.longStream().min().orElse(Long.MAX_VALUE);
    long most = origins.longStream().max().orElse(Long.MIN_VALUE);
    BitSet found = new BitSet();
    for (int event = 0; event < size && least <= most; event++) {
      long origin = columns.origins[event];
      if (origin >= least && origin <= most && origins.contains(origin)) {
        found.set(event);
      }
    }
    return found;
  }

  /** The same events, with the features of these nodes read again. */
  public EventLog withFeatures(LongCollection ids, LongFunction<float[]> featuresOf) {
    return new EventLog(nodes.reread(ids, featuresOf), updates, columns, size);
  }

  /** The same events with other node updates. */
  public EventLog withUpdates(EventBuffer others, LongFunction<float[]> featuresOf) {
    NodeTable allNodes = nodes.with(featuresOf, others.sources);
    return new EventLog(allNodes, new NodeUpdates(others, allNodes), columns, size);
  }

  /** The same events, with indexes also for these nodes. */
  public EventLog withNodes(LongArrayList ids, LongFunction<float[]> featuresOf) {
    return withTable(nodes.with(featuresOf, ids));
  }

  private EventLog withTable(NodeTable table) {
    return new EventLog(
        table,
        updates,
        columns,
        size,
        context == null ? null : context.withTable(table),
        inlierTimes);
  }

  List<Moment> inlierTimes() {
    return inlierTimes;
  }

  /** The first {@code end} events, less those that touch a hidden node. Node indexes carry over. */
  public EventLog head(int end, BitSet hiddenNodes) {
    if (hiddenNodes.isEmpty()) {
      return new EventLog(nodes, updates, columns, end, context, inlierTimes);
    }
    return where(
        event -> event < end && !hiddenNodes.get(source(event)) && !hiddenNodes.get(target(event)),
        context == null ? null : context.head(context.size, hiddenNodes),
        inlierTimes);
  }

  /**
   * The events that have a 1 in one of these feature columns, with the rest as their context. Edit
   * the whole log, never this one.
   */
  public EventLog withTargetTypes(List<Integer> typeColumns) {
    int[] wanted = typeColumns.stream().mapToInt(column -> column).toArray();
    IntPredicate isPredicted =
        event -> {
          for (int column : wanted) {
            if (features()[event * featureWidth() + column] == 1) {
              return true;
            }
          }
          return false;
        };
    InlierRange inliers = InlierRange.of(this);
    List<Moment> times =
        size == 0 ? List.of() : List.of(time(inliers.start()), time(inliers.end() - 1));
    return where(isPredicted, where(isPredicted.negate(), null, times), times);
  }

  /**
   * Events of other kinds, which are history but are not predicted. Null if there is only one kind.
   */
  public @Nullable EventLog context() {
    return context;
  }

  private EventLog where(IntPredicate wanted, @Nullable EventLog others, List<Moment> times) {
    BitSet removed = new BitSet(size);
    IntStream.range(0, size).filter(wanted.negate()).forEach(removed::set);
    Columns kept = new Columns(size - removed.cardinality(), featureWidth());
    int count = copyExcept(removed, 0, size, kept, 0);
    kept.derive(0, count);
    return new EventLog(nodes, updates, kept, count, others, times);
  }

  /** How many leading events, in whole ties, another log has in common with this one. */
  public int sharedWith(EventLog other) {
    return nodes.isRelatedTo(other.nodes) ? new Alignment(other, this).kept() : 0;
  }

  Columns columns() {
    return columns;
  }

  /** What the caller said that the event came from. */
  public long origin(int event) {
    return columns.origins[event];
  }

  public int size() {
    return size;
  }

  public NodeTable nodes() {
    return nodes;
  }

  public NodeUpdates updates() {
    return updates;
  }

  public int source(int event) {
    return columns.sources[event];
  }

  public int target(int event) {
    return columns.targets[event];
  }

  /** The end of an event that is not the given one, unless it is a self-loop. */
  public int otherEnd(int event, int node) {
    return source(event) == node ? target(event) : source(event);
  }

  /** The ends of a range of events, in order of first appearance. */
  public int[] nodesBetween(int from, int to) {
    IntLinkedOpenHashSet nodes = new IntLinkedOpenHashSet();
    for (int event = from; event < to; event++) {
      nodes.add(source(event));
      nodes.add(target(event));
    }
    return nodes.toIntArray();
  }

  public Moment time(int event) {
    return columns.time(event);
  }

  /** The event's time from an origin of the log's, for subtraction. */
  public double offset(int event) {
    return columns.offsets[event];
  }

  /** Any time from that origin. */
  public double offset(Moment time) {
    return time.minus(size == 0 ? Moment.of(0L) : columns.origin());
  }

  /** How many events lie strictly before this one in time. */
  public int tieStart(int event) {
    return columns.tieStarts[event];
  }

  /** How many events lie at or before this one in time. */
  public int tieEnd(int event) {
    return event + 1 == size || tieStart(event + 1) > event
        ? event + 1
        : Bisect.first(event + 1, size, later -> tieStart(later) > event);
  }

  /** How many events lie strictly before the time. */
  public int before(Moment time) {
    return Bisect.first(0, size, event -> time(event).compareTo(time) >= 0);
  }

  /** How many events lie at or before the time. */
  public int through(Moment time) {
    return Bisect.first(0, size, event -> time(event).compareTo(time) > 0);
  }

  /** How many events lie strictly before an {@link #offset}. */
  public int beforeOffset(double offset) {
    return Bisect.first(0, size, event -> offset(event) >= offset);
  }

  /** How many events are followed by a whole period within the first {@code limit}. */
  public int followedBy(double period, int limit) {
    return Bisect.first(0, limit, event -> offset(event) + period > offset(limit - 1));
  }

  public Cut cut(Moment time) {
    return new Cut(
        before(time),
        updates.before(time),
        offset(time),
        context == null ? null : context.cut(time));
  }

  /** The cut at an event's time, which excludes the event and its ties. */
  public Cut cutAt(int event) {
    return new Cut(
        tieStart(event),
        updates.before(time(event)),
        offset(event),
        context == null ? null : context.cut(time(event)));
  }

  /**
   * The log in which late outliers have happened at the newest inlier time, so that they count
   * without making all else look old. It is this log if there are none. Edit this log, never that
   * one.
   */
  public synchronized EventLog clamped() {
    if (clamped == null) {
      InlierRange inliers = InlierRange.of(this);
      Moment newest = inliers.newest(this);
      BitSet late = new BitSet();
      EventBuffer moved = new EventBuffer(featureWidth());
      for (int event = through(newest); event < size; event++) {
        late.set(event);
        moved.add(
            nodes.id(source(event)),
            nodes.id(target(event)),
            newest,
            features(),
            event * featureWidth(),
            origin(event));
      }
      NodeUpdates earlier = updates.clampedTo(newest);
      clamped =
          late.isEmpty() && earlier.equals(updates)
              ? this
              : new EventLog(
                  nodes,
                  earlier,
                  edit(late, moved, node -> new float[0]).columns,
                  size,
                  null,
                  List.of(time(inliers.start()), newest));
    }
    return clamped;
  }

  /** The time of the newest event of any kind, or node update; 0 if there is none. */
  public Moment newest() {
    return Stream.of(
            size == 0 ? null : time(size - 1),
            updates.size() == 0 ? null : updates.time(updates.size() - 1),
            context == null || context.size == 0 ? null : context.time(context.size - 1))
        .filter(Objects::nonNull)
        .max(Comparator.naturalOrder())
        .orElse(Moment.of(0L));
  }

  public int featureWidth() {
    return columns.featureWidth;
  }

  /** Row after row; the caller must not write to it. */
  public float[] features() {
    return columns.features;
  }
}
