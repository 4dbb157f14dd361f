package tawrmac.procedures.sources;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.neo4j.graphdb.Node;
import tawrmac.model.Prefetcher;
import tawrmac.model.UserError;
import tawrmac.model.events.EventBuffer;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.IdSet;
import tawrmac.model.events.Moment;
import tawrmac.model.network.Footprint;
import tawrmac.model.times.Times;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.MemoryLimits;
import tawrmac.procedures.values.ModelNodes;
import tawrmac.procedures.values.Nodes;
import tawrmac.procedures.values.PropertyEncoder;
import tawrmac.procedures.values.Schema;

/** Checks a reader's events and gathers them into a log. For one call, on the calling thread. */
public final class EventLoader {
  /**
   * Heap per event while a log is built: the buffer with its slack, the sort's indexes, and the
   * graph.
   */
  public static final int BYTES_PER_EVENT = 60 + Footprint.BYTES_PER_EVENT;

  private static final int CHECK_EVERY = 4096;

  private final Call call;
  private final MemoryLimits limits;
  private final EventSource source;
  private final EventReader reader;
  private final Schema schema;
  private final PropertyEncoder eventFeatures;
  private final PropertyEncoder nodeFeatures;
  private final LatestTimes latestTimes = new LatestTimes();
  private long nodesRead;
  private long untimed;
  private String firstUntimed = "";

  /** Receives each event that counts, once for each of its times. */
  @FunctionalInterface
  public interface Sink {
    void accept(RawEvent event, long source, long target, Moment time);
  }

  private EventLoader(
      Call call, MemoryLimits limits, EventSource source, EventReader reader, Schema schema) {
    this.call = call;
    this.limits = limits;
    this.source = source;
    this.reader = reader;
    this.schema = schema;
    eventFeatures = new PropertyEncoder(reader.featureNames(), schema.eventFeatures());
    nodeFeatures = new PropertyEncoder(source.nodeProperties(), schema.nodeFeatures());
  }

  /** A loader that takes the schema from the events. */
  public static EventLoader discovering(
      Call call, MemoryLimits limits, EventSource source, boolean byType) {
    EventReader reader = source.reader(call);
    reader.checkNames(true);
    source.checkKeyProperty(call.tx());
    return new EventLoader(
        call, limits, source, reader, new SchemaFinder(call, source, reader).find(byType));
  }

  /** A loader for events that must fit a model. */
  public static EventLoader fitting(
      Call call, MemoryLimits limits, EventSource source, Schema trained) {
    EventReader reader = source.reader(call);
    return new EventLoader(
        call, limits, source, reader, new SchemaFinder(call, source, reader).adapt(trained));
  }

  public EventReader reader() {
    return reader;
  }

  public Schema schema() {
    return schema;
  }

  /** The property or relationship type that fills each feature column of a node, or of an event. */
  public List<String> columnNames(boolean onNodes) {
    return onNodes
        ? nodeFeatures.columnNames()
        : Stream.concat(schema.types().stream(), eventFeatures.columnNames().stream()).toList();
  }

  /** Reads all events and node updates. Helpers cannot see the caller's uncommitted changes. */
  public EventLog load(Prefetcher prefetcher) {
    EventBuffer updates = updates();
    return EventLog.of(
        buffer(reader.events(prefetcher), null), updates, schema.nodeWidth(), this::nodeFeatures);
  }

  /** The same, with the prefetcher's threads only if the caller has changed nothing. */
  public EventLog loadForCaller(Prefetcher prefetcher) {
    return load(call.openChanges().any() ? Prefetcher.NONE : prefetcher);
  }

  /** Reads all node updates. */
  public EventBuffer updates() {
    EventBuffer updates = new EventBuffer(schema.updateWidth());
    if (source.config().has(EventKeys.NODE_EVENTS)) {
      PropertyEncoder features =
          new PropertyEncoder(List.of("features"), List.of(schema.updates()));
      LongOpenHashSet modelNodes = ModelNodes.ids(call.tx());
      float[] values = new float[schema.updateWidth()];
      scan(
          new QueryReader(call.tx(), source).updates(),
          row ->
              modelNodes.contains(row.source())
                  ? EventOrienter.Orientation.NONE
                  : EventOrienter.Orientation.AS_STORED,
          new LatestTimes(),
          (row, node, same, time) -> {
            features.write(row::feature, row::describe, values, 0);
            add(updates, row, node, node, time, values);
          });
    }
    return updates;
  }

  public LatestTimes latestTimes() {
    return latestTimes;
  }

  /** Checks the events and buffers them, from a time on if one is given. Closes the stream. */
  public EventBuffer buffer(Stream<RawEvent> events, @Nullable Moment since) {
    EventBuffer buffer = new EventBuffer(schema.eventWidth(), call::checkRunning);
    float[] values = new float[schema.eventWidth()];
    List<String> types = schema.types();
    scan(
        events,
        (event, from, to, time) -> {
          if (since != null && time.compareTo(since) < 0) {
            return;
          }
          for (int type = 0; type < types.size(); type++) {
            values[type] = types.get(type).equals(event.type()) ? 1 : 0;
          }
          eventFeatures.write(event::feature, event::describe, values, types.size());
          add(buffer, event, from, to, time, values);
        });
    return buffer;
  }

  /** Passes the events that count to the sink, and closes the stream. */
  public void scan(Stream<RawEvent> events, Sink sink) {
    scan(events, new EventOrienter(call, source, reader)::orient, latestTimes, sink);
  }

  private void scan(
      Stream<RawEvent> events,
      Function<RawEvent, EventOrienter.Orientation> orient,
      LatestTimes latest,
      Sink sink) {
    String expression = reader.timeExpression();
    try (events) {
      events.forEach(
          event -> {
            call.checkRunning();
            EventOrienter.Orientation orientation = orient.apply(event);
            if (orientation == EventOrienter.Orientation.NONE) {
              return;
            }
            boolean swapped = orientation == EventOrienter.Orientation.SWAPPED;
            for (Object value : Times.itemsOf(event.time())) {
              if (value == null || Times.isMissing(value)) {
                firstUntimed = untimed++ == 0 ? event.describe() : firstUntimed;
              } else {
                Moment time =
                    source
                        .times()
                        .read(
                            value,
                            schema.timeKind(),
                            () -> "The time of " + event.describe(),
                            expression)
                        .moment();
                latest.note(time, value, !value.equals(event.time()));
                sink.accept(
                    event,
                    swapped ? event.target() : event.source(),
                    swapped ? event.source() : event.target(),
                    time);
              }
            }
          });
    }
    if (untimed > 0 && source.config().get(EventKeys.MISSING_TIME).equals("fail")) {
      new MissingTimes(call, source, reader).check();
      throw UserError.of(
          "%d events have no time in %s, among them %s. Give them one, or set missingTime: 'skip'.",
          untimed, expression, firstUntimed);
    }
  }

  private void add(
      EventBuffer buffer, RawEvent event, long from, long to, Moment time, float[] values) {
    buffer.add(from, to, time, values, 0, event.origin());
    if (buffer.size() % CHECK_EVERY == 0) {
      limits.requireHeap(
          buffer.size() * (BYTES_PER_EVENT + 10L * values.length),
          "Reading more than " + buffer.size() + " events",
          "Select fewer events or features");
    }
  }

  /** A node's features as logs hold them. */
  public float[] nodeFeatures(long node) {
    float[] values = new float[schema.nodeWidth()];
    nodeFeatures.write(
        feature -> reader.nodeProperty(node, source.nodeProperties().get(feature)),
        () -> describe(node),
        values,
        0);
    if (++nodesRead % CHECK_EVERY == 0) {
      limits.requireHeap(
          nodesRead * 4 * values.length, "Reading the node features", "Use fewer or shorter ones");
    }
    return values;
  }

  /** The nodes with a label, but none that stores a model. */
  public LongArrayList nodesWith(String label) {
    LongArrayList nodes = reader.nodesWith(label);
    nodes.removeAll(ModelNodes.ids(call.tx()));
    return nodes;
  }

  /** Whether a node is among those. */
  public boolean isMember(long node, String label) {
    return reader.hasLabel(node, label) && !reader.hasLabel(node, ModelNodes.LABEL.name());
  }

  /** Names an event of a log by its entity or, failing that, by its ends. */
  String describe(EventLog log, int event) {
    try (Stream<RawEvent> found =
        log.origin(event) < 0 ? Stream.empty() : reader.eventsOf(LongSet.of(log.origin(event)))) {
      return found
          .findFirst()
          .map(RawEvent::describe)
          .orElseGet(
              () ->
                  "the event from "
                      + describe(log.nodes().id(log.source(event)))
                      + " to "
                      + describe(log.nodes().id(log.target(event))));
    }
  }

  private String describe(long node) {
    return "node "
        + Nodes.find(call.tx(), node).map(Node::getElementId).orElse(String.valueOf(node));
  }

  /** The number of the reader's events, counted no further than the limit. */
  public long countUpTo(int limit) {
    try (Stream<RawEvent> events = reader.events()) {
      return events.limit(limit).count();
    }
  }

  /** The same for the events of some types. */
  public long countUpTo(int limit, List<String> types) {
    EventOrienter ends = new EventOrienter(call, source, reader);
    try (Stream<RawEvent> events = reader.events()) {
      return events
          .filter(
              event ->
                  types.contains(event.type())
                      && ends.orient(event) != EventOrienter.Orientation.NONE)
          .limit(limit)
          .count();
    }
  }

  /** Counts the events, their nodes and the node updates, without keeping them. */
  public DataSize measure() {
    IdSet seen = new IdSet();
    AtomicLong events = new AtomicLong();
    scan(
        reader.events(),
        (event, from, to, time) -> {
          events.incrementAndGet();
          seen.add(from);
          seen.add(to);
        });
    long updates = 0;
    if (source.config().has(EventKeys.NODE_EVENTS)) {
      try (Stream<RawEvent> rows = new QueryReader(call.tx(), source).updates()) {
        updates = rows.count();
      }
    }
    return new DataSize(events.get(), seen.size(), updates, schema);
  }

  /** The events without a time so far. */
  public long skipped() {
    return untimed;
  }

  /** What has been read otherwise than may have been meant, so far. */
  List<String> featureWarnings() {
    List<String> declared = source.config().get(EventKeys.CATEGORICAL);
    return Stream.of(eventFeatures, nodeFeatures)
        .flatMap(features -> features.warnings(declared).stream())
        .toList();
  }

  /** What was skipped or absent so far, for {@code modelInfo}. */
  public Map<String, Object> counts() {
    return Map.of(
        "skippedEvents",
        untimed,
        "absentEventFeatures",
        eventFeatures.absentCounts(),
        "absentNodeFeatures",
        nodeFeatures.absentCounts());
  }
}
