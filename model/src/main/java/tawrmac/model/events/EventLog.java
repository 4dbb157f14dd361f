package tawrmac.model.events;

import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongCollection;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Events sorted by time. An event is known by its position, and those with one time are a
 * <em>tie</em>. Immutable: an edit makes a new log, which shares every {@link EventPage} before the
 * first changed event.
 */
public final class EventLog {
  static final EventLog EMPTY = new EventLog(new EventPage[0], 0, FeatureTable.empty(0), 0);

  /** Offsets would be rounded if they counted from an earlier time, such as the least long. */
  private static final long EARLIEST_ORIGIN = -1_000_000_000_000L;

  /** They may hold more events than the log has. */
  final EventPage[] pages;

  final long pageBytes;
  private final FeatureTable features;
  private final int size;
  private final Moment origin;
  private final NodeTable nodes;
  private final NodeUpdates updates;
  private final @Nullable EventLog context;

  /** For a part of a log, the first and last {@link InlierRange} times of the whole; else empty. */
  private final List<Moment> inlierTimes;

  private @Nullable EventLog clamped;

  /** Events alone, whose nodes must be supplied {@link #with} a table. */
  EventLog(EventPage[] pages, long pageBytes, FeatureTable features, int size) {
    this.pages = pages;
    this.pageBytes = pageBytes;
    this.features = features;
    this.size = size;
    Moment first =
        size == 0 ? Moment.of(0L) : new Moment(pages[0].wholes.get(0), (int) pages[0].nanos.get(0));
    origin = first.whole() < EARLIEST_ORIGIN ? Moment.of(0L) : first;
    nodes = NodeTable.empty(0);
    updates = new NodeUpdates(new EventBuffer(0), nodes);
    context = null;
    inlierTimes = List.of();
  }

  private EventLog(
      EventLog events,
      int size,
      NodeTable nodes,
      NodeUpdates updates,
      @Nullable EventLog context,
      List<Moment> inlierTimes) {
    pages = events.pages;
    pageBytes = events.pageBytes;
    features = events.features;
    origin = events.origin;
    this.size = size;
    this.nodes = nodes;
    this.updates = updates;
    this.context = context;
    this.inlierTimes = inlierTimes;
  }

  private EventLog with(NodeTable table, NodeUpdates others) {
    return new EventLog(
        this,
        size,
        table,
        others,
        context == null ? null : context.with(table, others),
        inlierTimes);
  }

  /** Sorts the buffers into a log. {@code featuresOf} is asked once for each node id. */
  public static EventLog of(
      EventBuffer events,
      EventBuffer updates,
      int nodeFeatureWidth,
      LongFunction<float[]> featuresOf) {
    NodeTable nodes = NodeTable.empty(nodeFeatureWidth).with(featuresOf, updates.sources);
    return new EventLog(new EventPage[0], 0, FeatureTable.empty(events.featureWidth), 0)
        .with(nodes, new NodeUpdates(updates, nodes))
        .edit(new BitSet(), events, featuresOf);
  }

  /** The log less the events at some positions, and with others added. Node indexes carry over. */
  public EventLog edit(BitSet removed, EventBuffer added, LongFunction<float[]> featuresOf) {
    NodeTable allNodes = nodes.with(featuresOf, added.sources, added.targets);
    int[] order = added.order();
    EventBuffer.checkSize((long) size + order.length, features.width());
    if (order.length == 0 && removed.isEmpty()) {
      return this;
    }
    return LogWriter.merge(this, removed, added, order, allNodes).with(allNodes, updates);
  }

  /**
   * The first {@code end} events and some more, between nodes that the log knows. Unlike an edit,
   * this keeps the context.
   */
  EventLog headWith(int end, EventBuffer added) {
    EventLog edited = head(end, new BitSet()).edit(new BitSet(), added, id -> new float[0]);
    return new EventLog(edited, edited.size, nodes, updates, context, inlierTimes);
  }

  /** The positions of the events that came from these origins. */
  public BitSet from(LongSet origins) {
    long[] sorted = origins.longStream().sorted().toArray();
    BitSet found = new BitSet();
    for (int first = 0; first < size && sorted.length > 0; first += EventPage.SIZE) {
      page(first).findOrigins(sorted, origins, first, size, found);
    }
    return found;
  }

  /** The same events, with the features of these nodes read again. */
  public EventLog withFeatures(LongCollection ids, LongFunction<float[]> featuresOf) {
    return with(nodes.reread(ids, featuresOf), updates);
  }

  /** The same events with other node updates. */
  public EventLog withUpdates(EventBuffer others, LongFunction<float[]> featuresOf) {
    NodeTable allNodes = nodes.with(featuresOf, others.sources);
    return with(allNodes, new NodeUpdates(others, allNodes));
  }

  /** The same events, with indexes also for these nodes. */
  public EventLog withNodes(LongArrayList ids, LongFunction<float[]> featuresOf) {
    return with(nodes.with(featuresOf, ids), updates);
  }

  List<Moment> inlierTimes() {
    return inlierTimes;
  }

  /** The first {@code end} events, less those that touch a hidden node. Node indexes carry over. */
  public EventLog head(int end, BitSet hiddenNodes) {
    if (hiddenNodes.isEmpty()) {
      return new EventLog(this, end, nodes, updates, context, inlierTimes);
    }
    return where(
        null,
        0,
        event -> event < end && !hiddenNodes.get(source(event)) && !hiddenNodes.get(target(event)),
        context == null ? null : context.head(context.size, hiddenNodes),
        inlierTimes);
  }

  /**
   * The events that have a 1 in one of these feature columns, with the rest as their context. Edit
   * the whole log, never this one.
   *
   * @param earlier an earlier log, divided in the same way, whose pages are to be shared
   * @param shared how many leading events, in whole ties, both undivided logs have in common
   */
  public EventLog withTargetTypes(
      List<Integer> typeColumns, @Nullable EventLog earlier, int shared) {
    int[] wanted = typeColumns.stream().mapToInt(column -> column).toArray();
    IntPredicate isPredicted =
        event -> {
          for (int column : wanted) {
            if (features.get(event, column) == 1) {
              return true;
            }
          }
          return false;
        };
    InlierRange inliers = InlierRange.of(this);
    List<Moment> times =
        size == 0 ? List.of() : List.of(time(inliers.start()), time(inliers.end() - 1));
    EventLog others =
        where(earlier == null ? null : earlier.context, shared, isPredicted.negate(), null, times);
    return where(earlier, shared, isPredicted, others, times);
  }

  /**
   * Events of other kinds, which are history but are not predicted. Null if there is only one kind.
   */
  public @Nullable EventLog context() {
    return context;
  }

  /** An earlier selection, if given, already holds the wanted ones of the first {@code shared}. */
  private EventLog where(
      @Nullable EventLog earlier,
      int shared,
      IntPredicate wanted,
      @Nullable EventLog others,
      List<Moment> times) {
    int from = earlier == null ? 0 : shared;
    LogWriter writer =
        earlier == null || from == 0
            ? new LogWriter(this, 0)
            : new LogWriter(earlier, earlier.through(time(from - 1)));
    IntStream.range(from, size).filter(wanted).forEach(event -> writer.add(this, event));
    EventLog selected = writer.finish();
    return new EventLog(selected, selected.size, nodes, updates, others, times);
  }

  /** How many leading events, in whole ties, have the same ends and times in another log. */
  public int sharedWith(EventLog other) {
    int most = Math.min(size, other.size);
    int event = 0;
    while (event < most) {
      if (page(event) == other.page(event)) {
        event = Math.min(most, event + EventPage.SIZE);
      } else if (source(event) == other.source(event)
          && target(event) == other.target(event)
          && time(event).equals(other.time(event))
          && nodes.id(source(event)) == other.nodes.id(source(event))
          && nodes.id(target(event)) == other.nodes.id(target(event))) {
        event++;
      } else {
        break;
      }
    }
    return Math.min(tieStartOrEnd(event), other.tieStartOrEnd(event));
  }

  /** How many of those {@code shared} events, in whole ties, also have the same features. */
  public int sharedFeaturesWith(EventLog other, int shared) {
    return tieStartOrEnd(features.sharedWith(other.features, shared));
  }

  private int tieStartOrEnd(int event) {
    return event == size ? size : tieStart(event);
  }

  private EventPage page(int event) {
    return pages[event >>> EventPage.BITS];
  }

  /** The heap that the events, their nodes and their features take, about. */
  public long bytes() {
    return pageBytes
        + 4L * size * features.width()
        + nodes.size() * (32 + 4L * nodes.features().width());
  }

  /** What the caller said that the event came from. */
  public long origin(int event) {
    return page(event).origins.get(event & EventPage.MASK);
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
    return (int) page(event).sources.get(event & EventPage.MASK);
  }

  public int target(int event) {
    return (int) page(event).targets.get(event & EventPage.MASK);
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
    EventPage page = page(event);
    return new Moment(
        page.wholes.get(event & EventPage.MASK), (int) page.nanos.get(event & EventPage.MASK));
  }

  /** The event's time from an origin of the log's, for subtraction. */
  public double offset(int event) {
    return time(event).minus(origin);
  }

  /** Any time from that origin. */
  public double offset(Moment time) {
    return time.minus(origin);
  }

  /** How many events lie strictly before this one in time. */
  public int tieStart(int event) {
    return event - (int) page(event).intoTie.get(event & EventPage.MASK);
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

  public Cutoff cutoff(Moment time) {
    return new Cutoff(
        before(time),
        updates.before(time),
        offset(time),
        context == null ? null : context.cutoff(time));
  }

  /** The cutoff at an event's time, which excludes the event and its ties. */
  public Cutoff cutoffAt(int event) {
    return new Cutoff(
        tieStart(event),
        updates.before(time(event)),
        offset(event),
        context == null ? null : context.cutoff(time(event)));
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
      EventBuffer moved = new EventBuffer(features.width());
      float[] values = new float[features.width()];
      for (int event = through(newest); event < size; event++) {
        late.set(event);
        features.copy(event, values, 0);
        moved.add(
            nodes.id(source(event)), nodes.id(target(event)), newest, values, 0, origin(event));
      }
      NodeUpdates earlier = updates.clampedTo(newest);
      clamped =
          late.isEmpty() && earlier.equals(updates)
              ? this
              : new EventLog(
                  edit(late, moved, node -> new float[0]),
                  size,
                  nodes,
                  earlier,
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

  /** A row for each event. */
  public FeatureTable features() {
    return features;
  }
}
