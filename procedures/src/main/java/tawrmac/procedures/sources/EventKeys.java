package tawrmac.procedures.sources;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.config.Key;
import tawrmac.model.config.Periods;
import tawrmac.model.format.Values;

/** The keys that say where events come from. */
public final class EventKeys {
  public static final Key<List<String>> RELATIONSHIP_TYPES =
      Key.names(
          "relationshipTypes",
          "Each relationship of these types is an event. With several, the type is an input"
              + " feature.");
  public static final Key<Object> TIME_PROPERTY =
      Key.alternatives(
          "timeProperty",
          "The property that holds the time, or a list of times. Of several names, the first that"
              + " the event has.");
  public static final Key<String> TIME_FORMAT =
      Key.text(
          "timeFormat",
          "A java.time pattern for dates whose spelling could mean two things, such as 'd/M/yyyy'."
              + " One of digits only, such as 'yyyyMMdd', also reads whole numbers, unless the"
              + " model was trained on plain numbers. English names; UTC unless it has a zone.");
  public static final Key<String> MISSING_TIME =
      Key.choice("missingTime", List.of("fail", "skip"), "What to do about events without a time.");
  public static final Key<String> SOURCE_LABEL =
      Key.text(
          "sourceNodeLabel",
          "Only events from nodes with this label count, and these nodes are the sources.");
  public static final Key<String> TARGET_LABEL =
      Key.text(
          "targetNodeLabel",
          "Only events to nodes with this label count, and these nodes are the targets.");
  public static final Key<String> ORIENTATION =
      Key.choice(
          "orientation",
          List.of("NATURAL", "REVERSE", "UNDIRECTED"),
          "Which end is the source. Labels apply afterwards. 'UNDIRECTED' makes scores symmetric.");
  public static final Key<List<String>> RELATIONSHIP_PROPERTIES =
      Key.names(
          "relationshipProperties",
          "Event features: numbers, booleans, dates and times, Durations (as seconds), Points (as"
              + " coordinates), text, or lists of them. A list may not mix text with the others.");
  public static final Key<List<String>> FEATURE_PROPERTIES =
      Key.names("featureProperties", "Node features, of the same kinds.");
  public static final Key<List<String>> CATEGORICAL =
      Key.names(
          "categoricalProperties",
          "Those of the features whose values are names, though they look like numbers. Text is a"
              + " category without this.");
  public static final Key<String> EVENT_QUERY =
      Key.text(
          "eventQuery",
          "In place of types and time property: a read-only query that returns `source`, `target`,"
              + " `time` and optionally `features` and `type`.");
  public static final Key<Map<String, Object>> QUERY_PARAMETERS =
      new Key<>(
          "queryParameters",
          "a map of numbers, strings, booleans, dates, date-times, lists and maps",
          null,
          "Parameters of `eventQuery` and `nodeEvents`.",
          EventKeys::parameters);
  public static final Key<String> EVENT_GRAPH =
      Key.text("eventGraph", "A GDS projection to read in place of the store.");
  public static final Key<Map<String, Object>> EVENT_NODE =
      new Key<>(
          "eventNode",
          "a map {label, toSource, toTarget} of three strings",
          null,
          "In place of types, where each event is a node with this label. The other two are"
              + " relationship types, followed either way unless written '<PLACED' or 'CONTAINS>',"
              + " as the event node sees them. Each pair of a source and a target is an event. The"
              + " time is the node's; a feature is the relationship's to the target, else the"
              + " node's.",
          EventNode::parse);
  public static final Key<Boolean> APPEND_ONLY =
      Key.flag(
          "appendOnly",
          false,
          "Your word that events are only added, and in order of time. Where changes cannot be"
              + " followed one by one, only the tail is then read again: a query gets `$since`,"
              + " null at first, and returns the events at or after it.");
  public static final Key<String> NODE_EVENTS =
      Key.text(
          "nodeEvents",
          "A read-only query that returns `node`, `time` and `features`: updates of node"
              + " features.");

  public static final List<Key<?>> ALL =
      List.of(
          RELATIONSHIP_TYPES,
          TIME_PROPERTY,
          TIME_FORMAT,
          MISSING_TIME,
          SOURCE_LABEL,
          TARGET_LABEL,
          ORIENTATION,
          RELATIONSHIP_PROPERTIES,
          FEATURE_PROPERTIES,
          CATEGORICAL,
          EVENT_QUERY,
          QUERY_PARAMETERS,
          EVENT_GRAPH,
          EVENT_NODE,
          NODE_EVENTS,
          APPEND_ONLY);

  public static final Key<Object> NODE_KEY =
      Key.alternatives(
          "nodeKeyProperty",
          "The property that identifies a node: it names predicted targets and seeds embeddings."
              + " Of several names, the first that the node has. The element id by default.");

  public static final Key<Double> MAX_STALENESS =
      new Key<>(
          "maxStaleness",
          "seconds or a Duration, not negative",
          0.0,
          "A call may use factors that changes outdated at most this long ago, while new ones are"
              + " derived. Where changes cannot be followed one by one, it may also use events read"
              + " at most this long ago. A change of the caller's rights still counts at once.",
          value ->
              Optional.ofNullable(Periods.amount(value))
                  .filter(seconds -> seconds >= 0)
                  .orElse(null));

  /** What a model remembers, and any call that uses it may override. */
  public static final List<Key<?>> REMEMBERED =
      Stream.concat(ALL.stream(), Stream.of(NODE_KEY, MAX_STALENESS)).toList();

  private EventKeys() {}

  @SuppressWarnings("unchecked") // Cypher's maps have string keys.
  private static @Nullable Map<String, Object> parameters(Object value) {
    return value instanceof Map<?, ?> map && Values.isStorable(map)
        ? (Map<String, Object>) map
        : null;
  }
}
