package tawrmac.model.events;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.BitSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongFunction;

/** Events sorted by time, in columns. An event is known by its position. */
public final class EventLog {
  private final NodeTable nodes;
  private final NodeUpdates updates;
  private final Columns columns;
  private final int size;
  private final int inherited;

  private EventLog(NodeTable nodes, NodeUpdates updates, Columns columns, int size, int inherited) {
    this.nodes = nodes;
    this.updates = updates;
    this.columns = columns;
    this.size = size;
    this.inherited = inherited;
  }

  /** Sorts the buffers into a log. {@code featuresOf} is asked once for each node id. */
  public static EventLog of(
      EventBuffer events,
      EventBuffer updates,
      int nodeFeatureWidth,
      LongFunction<float[]> featuresOf) {
    NodeTable nodes = NodeTable.empty(nodeFeatureWidth).with(featuresOf, updates.sources);
    return new EventLog(
            nodes, new NodeUpdates(updates, nodes), new Columns(0, events.featureWidth), 0, 0)
        .merge(events, featuresOf);
  }

  /**
   * The log that holds these events too, whatever their times. This log stays valid; the buffer is
   * used up.
   */
  public EventLog merge(EventBuffer added, LongFunction<float[]> featuresOf) {
    NodeTable allNodes = nodes.with(featuresOf, added.sources, added.targets);
    int kept = size;
    for (int entry = 0; entry < added.size() && kept > 0; entry++) {
      kept = Math.min(kept, before(added.time(entry)));
    }
    int width = featureWidth();
    for (int event = kept; event < size; event++) {
      added.add(
          nodes.id(source(event)), nodes.id(target(event)), time(event), features(), event * width);
    }
    EventBuffer.checkSize((long) kept + added.size(), width);
    int total = kept + added.size();
    Columns target = columns.claim(kept, total);
    int event = kept;
    for (int entry : added.order()) {
      target.set(
          event++,
          allNodes.indexOf(added.sources.getLong(entry)),
          allNodes.indexOf(added.targets.getLong(entry)),
          added.time(entry),
          added.features.elements(),
          entry * width);
    }
    return new EventLog(allNodes, updates, target, total, kept);
  }

  /** The same events, with indexes also for these nodes. */
  public EventLog withNodes(LongArrayList ids, LongFunction<float[]> featuresOf) {
    return new EventLog(nodes.with(featuresOf, ids), updates, columns, size, size);
  }

  /** The first {@code end} events, less those that touch a hidden node. Node indexes carry over. */
  public EventLog head(int end, BitSet hiddenNodes) {
    if (hiddenNodes.isEmpty()) {
      return new EventLog(nodes, updates, columns, end, 0);
    }
    Columns kept = new Columns(end, featureWidth());
    int count = 0;
    for (int event = 0; event < end; event++) {
      if (!hiddenNodes.get(source(event)) && !hiddenNodes.get(target(event))) {
        kept.set(
            count++, source(event), target(event), time(event), features(), event * featureWidth());
      }
    }
    return new EventLog(nodes, updates, kept, count, 0);
  }

  /** How many leading events are exactly those of the log that this one was merged from. */
  public int inherited() {
    return inherited;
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

  public Moment time(int event) {
    return columns.time(event);
  }

  /** The event's time minus the first event's. */
  public double offset(int event) {
    return columns.offsets[event];
  }

  /** The time minus the first event's. */
  public double offset(Moment time) {
    return time.minus(size == 0 ? Moment.of(0L) : time(0));
  }

  /** How many events lie strictly before this one in time. */
  public int tieStart(int event) {
    return columns.tieStarts[event];
  }

  /** How many events lie at or before this one in time. */
  public int tieEnd(int event) {
    return Bisect.first(event + 1, size, later -> tieStart(later) > event);
  }

  /** How many events lie strictly before the time. */
  public int before(Moment time) {
    return Bisect.first(0, size, event -> time(event).compareTo(time) >= 0);
  }

  /** How many events lie at or before the time. */
  public int through(Moment time) {
    return Bisect.first(0, size, event -> time(event).compareTo(time) > 0);
  }

  public Cut cut(Moment time) {
    return new Cut(before(time), updates.before(time), offset(time));
  }

  /** The cut at an event's time, which excludes the event and its ties. */
  public Cut cutAt(int event) {
    return new Cut(tieStart(event), updates.before(time(event)), offset(event));
  }

  /** One unit after the newest event or node update. */
  public Moment next(double unit) {
    Moment newest = size == 0 ? Moment.of(0L) : time(size - 1);
    int all = updates.size();
    return (all > updates.through(newest) ? updates.time(all - 1) : newest).plus(unit);
  }

  public int featureWidth() {
    return columns.featureWidth;
  }

  /** Row after row; the caller must not write to it. */
  public float[] features() {
    return columns.features;
  }

  /** Storage that logs share: each reads only its own rows, and a row is written once. */
  private static final class Columns {
    final int featureWidth;
    final int[] sources;
    final int[] targets;
    final long[] wholes;
    final int[] nanos;
    final double[] offsets;
    final int[] tieStarts;
    final float[] features;
    private final AtomicInteger claimed;

    Columns(int capacity, int featureWidth) {
      this.featureWidth = featureWidth;
      sources = new int[capacity];
      targets = new int[capacity];
      wholes = new long[capacity];
      nanos = new int[capacity];
      offsets = new double[capacity];
      tieStarts = new int[capacity];
      features = new float[capacity * featureWidth];
      claimed = new AtomicInteger(capacity);
    }

    /**
     * Columns that hold the first {@code kept} rows and in which the rest, to {@code total}, are
     * free.
     */
    Columns claim(int kept, int total) {
      if (total <= sources.length && claimed.compareAndSet(kept, total)) {
        return this;
      }
      long roomy =
          Math.min(total + total / 32L + 16, EventBuffer.MAX_ENTRIES / Math.max(1, featureWidth));
      Columns copy = new Columns((int) roomy, featureWidth);
      copy.claimed.set(total);
      System.arraycopy(sources, 0, copy.sources, 0, kept);
      System.arraycopy(targets, 0, copy.targets, 0, kept);
      System.arraycopy(wholes, 0, copy.wholes, 0, kept);
      System.arraycopy(nanos, 0, copy.nanos, 0, kept);
      System.arraycopy(offsets, 0, copy.offsets, 0, kept);
      System.arraycopy(tieStarts, 0, copy.tieStarts, 0, kept);
      System.arraycopy(features, 0, copy.features, 0, kept * featureWidth);
      return copy;
    }

    Moment time(int event) {
      return new Moment(wholes[event], nanos[event]);
    }

    void set(int event, int source, int target, Moment time, float[] values, int offset) {
      sources[event] = source;
      targets[event] = target;
      wholes[event] = time.whole();
      nanos[event] = time.nanos();
      offsets[event] = time.minus(time(0));
      tieStarts[event] = event > 0 && time.equals(time(event - 1)) ? tieStarts[event - 1] : event;
      System.arraycopy(values, offset, features, event * featureWidth, featureWidth);
    }
  }
}
