package tawrmac.procedures.sources;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.events.Directedness;
import tawrmac.model.times.Times;
import tawrmac.procedures.changes.Interest;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.values.Names;
import tawrmac.procedures.values.Nodes;
import tawrmac.procedures.values.PropertyEncoder;

/** Where events come from: a consistent set of {@link EventKeys}. */
public final class EventSource {
  private static final List<Key<?>> STORE_KEYS =
      List.of(
          EventKeys.RELATIONSHIP_TYPES,
          EventKeys.TIME_PROPERTY,
          EventKeys.RELATIONSHIP_PROPERTIES,
          EventKeys.EVENT_GRAPH,
          EventKeys.EVENT_NODE);

  /** The parameter by which a query learns where the tail begins. */
  static final String SINCE = "since";

  private final Config config;
  private final Times times;

  public EventSource(Config given) {
    config = given.only(EventKeys.REMEMBERED);
    if (config.has(EventKeys.EVENT_QUERY)) {
      for (Key<?> key : STORE_KEYS) {
        Object value = config.find(key);
        if (value != null && !value.equals(List.of())) {
          throw UserError.of("`eventQuery` takes the place of `%s`. Give one of them.", key.name());
        }
      }
    } else if (eventNode() != null && (!types().isEmpty() || graph() != null)) {
      throw new UserError(
          "`eventNode` takes the place of `relationshipTypes` and `eventGraph`. Give one of them.");
    } else if (types().isEmpty() && graph() == null && eventNode() == null) {
      throw new UserError(
          "Say where the events are: give `relationshipTypes` and `timeProperty`, `eventNode` and"
              + " `timeProperty`, or an `eventQuery`.");
    } else if (!config.has(EventKeys.TIME_PROPERTY)) {
      throw new UserError(
          "`timeProperty` is required: name the property that holds each event's" + " time.");
    }
    if (config.get(EventKeys.APPEND_ONLY) && givenParameters().get(SINCE) != null) {
      throw new UserError(
          "`appendOnly` sets the parameter `$since` itself. Give yours in `queryParameters` another"
              + " name.");
    }
    times = new Times(config.find(EventKeys.TIME_FORMAT));
  }

  /** This source with a call's keys on top. Naming another kind of source replaces this one's. */
  public EventSource overriddenBy(Config call) {
    Config base = config;
    if (call.has(EventKeys.EVENT_QUERY)) {
      base = base.without(STORE_KEYS);
    } else if (call.has(EventKeys.RELATIONSHIP_TYPES) || call.has(EventKeys.EVENT_GRAPH)) {
      base =
          base.without(List.of(EventKeys.EVENT_QUERY, EventKeys.EVENT_GRAPH, EventKeys.EVENT_NODE));
    } else if (call.has(EventKeys.EVENT_NODE)) {
      base =
          base.without(
              List.of(EventKeys.EVENT_QUERY, EventKeys.EVENT_GRAPH, EventKeys.RELATIONSHIP_TYPES));
    }
    return new EventSource(call.over(base));
  }

  public Config config() {
    return config;
  }

  public Times times() {
    return times;
  }

  /** Sorted, so that their order in the call does not matter. */
  public List<String> types() {
    return config.get(EventKeys.RELATIONSHIP_TYPES).stream().sorted().toList();
  }

  public @Nullable String query() {
    return config.find(EventKeys.EVENT_QUERY);
  }

  public @Nullable String graph() {
    return config.find(EventKeys.EVENT_GRAPH);
  }

  /** The event query and the node-event query, where given. */
  public List<String> queries() {
    return present(EventKeys.EVENT_QUERY, EventKeys.NODE_EVENTS);
  }

  /** The user's, and `$since` as null unless they have it. */
  Map<String, @Nullable Object> parameters() {
    Map<String, @Nullable Object> parameters = new HashMap<>(givenParameters());
    parameters.putIfAbsent(SINCE, null);
    return parameters;
  }

  private Map<String, Object> givenParameters() {
    return Objects.requireNonNullElse(config.find(EventKeys.QUERY_PARAMETERS), Map.of());
  }

  public @Nullable EventNode eventNode() {
    Map<String, Object> given = config.find(EventKeys.EVENT_NODE);
    return given == null ? null : EventNode.of(given);
  }

  /** Equal for two sources that give the same events. */
  public Map<String, Object> identity() {
    Map<String, Object> keys = config.toMap(EventKeys.ALL);
    keys.put(EventKeys.RELATIONSHIP_TYPES.name(), types());
    return keys;
  }

  /** Whether the keys name this as a type of relationship that is read. */
  public boolean readsType(String type) {
    EventNode node = eventNode();
    return (node == null ? types() : node.types()).contains(type);
  }

  /** Whether the keys name this as a node property that is read. */
  public boolean readsNodeProperty(String name) {
    return nodeProperties().contains(name)
        || alternatives(EventKeys.NODE_KEY).contains(name)
        || (eventNode() != null && relationshipProperties().contains(name));
  }

  /** Whether a query's text names the relationship type. */
  public boolean queriesType(String type) {
    return mentions(":|", type);
  }

  /** Whether a query's text names the property. */
  public boolean queriesProperty(String name) {
    return mentions(".{,", name);
  }

  /** Whether a query has the name, plain or quoted, after one of the given characters. */
  private boolean mentions(String leaders, String name) {
    Pattern use =
        Pattern.compile(
            "["
                + leaders
                + "]\\s*("
                + Pattern.quote(name)
                + "(?!\\w)|"
                + Pattern.quote("`" + name.replace("`", "``") + "`")
                + ")",
            Pattern.UNICODE_CHARACTER_CLASS);
    return queries().stream().anyMatch(query -> use.matcher(query).find());
  }

  /** The changes that could give the queries other rows. */
  public Interest queryInterest(Transaction tx) {
    return queries().stream()
        .map(query -> QueryInterest.of(tx, query, parameters()))
        .reduce(Interest.NONE, Interest::or);
  }

  /** Whether a query can give other rows as time passes. */
  public boolean readsClock() {
    return queries().stream().anyMatch(query -> ClockUse.in(query, parameters()));
  }

  public List<String> labels() {
    return present(EventKeys.SOURCE_LABEL, EventKeys.TARGET_LABEL);
  }

  /** The time properties, followed by the event features. Empty for a query. */
  public List<String> relationshipProperties() {
    return Stream.concat(timeProperties().stream(), eventFeatures().stream()).toList();
  }

  public List<String> timeProperties() {
    return alternatives(EventKeys.TIME_PROPERTY);
  }

  List<String> eventFeatures() {
    return config.get(EventKeys.RELATIONSHIP_PROPERTIES);
  }

  private List<String> alternatives(Key<Object> key) {
    Object value = config.find(key);
    return value == null
        ? List.of()
        : PropertyEncoder.itemsOf(value).stream().map(String::valueOf).toList();
  }

  public List<String> nodeProperties() {
    return config.get(EventKeys.FEATURE_PROPERTIES);
  }

  public Directedness directedness() {
    if (!config.get(EventKeys.ORIENTATION).equals("UNDIRECTED")) {
      return Directedness.DIRECTED;
    }
    return Objects.equals(config.find(EventKeys.SOURCE_LABEL), config.find(EventKeys.TARGET_LABEL))
        ? Directedness.UNDIRECTED
        : Directedness.TWO_SIDED;
  }

  /** A node's stable key. */
  public Object keyOf(Node node) {
    List<String> names = alternatives(EventKeys.NODE_KEY);
    Object key = names.isEmpty() ? node.getElementId() : Nodes.firstProperty(node, names);
    if (key == null) {
      // A node that is being deleted loses its properties too, and this then says so.
      node.getPropertyKeys();
      throw UserError.of(
          "Node %s has no `%s`, which is the `nodeKeyProperty`. Give it one, or choose another"
              + " key.",
          node.getElementId(), String.join("` or `", names));
    }
    return key;
  }

  public boolean hasKey(Node node) {
    List<String> names = alternatives(EventKeys.NODE_KEY);
    return names.isEmpty() || names.stream().anyMatch(node::hasProperty);
  }

  /** A node's stable key as text. Customer 7 and product 7 differ, if their keys' names do. */
  public String keyTextOf(Node node) {
    Object key = keyOf(node);
    List<String> names = alternatives(EventKeys.NODE_KEY);
    String prefix =
        names.size() < 2
            ? ""
            : names.stream().filter(node::hasProperty).findFirst().orElse("") + " ";
    return prefix + Objects.<Object>requireNonNullElse(Key.items(key), key).toString();
  }

  /** What a sentence calls a node: the first that it has of a key, a name, a title and its id. */
  public String nameOf(Node node) {
    Object name =
        Nodes.firstProperty(
            node,
            Stream.concat(alternatives(EventKeys.NODE_KEY).stream(), Stream.of("name", "title"))
                .toList());
    return name == null
        ? node.getElementId()
        : Objects.<Object>requireNonNullElse(Key.items(name), name).toString();
  }

  /** Whether labels divide the graph into sides, and the node has the first. */
  public boolean isSourceSide(Node node) {
    List<String> labels = labels();
    return !labels.isEmpty()
        && labels.stream().distinct().count() == labels.size()
        && node.hasLabel(Label.label(labels.get(0)));
  }

  public void checkKeyProperty(Transaction tx) {
    Names.requireAnyProperty(tx, alternatives(EventKeys.NODE_KEY));
  }

  /** Fails if a query could do more than read the graph. */
  public void checkQueries(Transaction tx) {
    queries().forEach(query -> QueryGuard.check(tx, query, parameters()));
  }

  /**
   * A reader with the caller's rights. Queries are checked here, each time, wherever they came
   * from.
   */
  public EventReader reader(Call call) {
    checkQueries(call.tx());
    if (graph() != null) {
      return Gds.reader(call, this);
    }
    if (eventNode() != null) {
      return new EventNodeReader(call, this, requireNonNull(eventNode()));
    }
    return query() == null ? new StoreReader(call, this) : new QueryReader(call.tx(), this);
  }

  private List<String> present(Key<String> first, Key<String> second) {
    return Stream.concat(
            Stream.ofNullable(config.find(first)), Stream.ofNullable(config.find(second)))
        .toList();
  }
}
