package tawrmac.procedures.jobs;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Moment;
import tawrmac.model.events.NodeSet;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.sources.EventKeys;
import tawrmac.procedures.sources.EventNode;
import tawrmac.procedures.sources.EventSource;
import tawrmac.procedures.values.Nodes;

/**
 * The events that a call asks about: those of a period, or those of given relationships or event
 * nodes.
 */
public final class EventSelection {
  public static final Key<List<Object>> EVENTS =
      Nodes.key(
          "events",
          Entity.class,
          "a relationship, an event node",
          "The events, in place of a period. They may be the transaction's own, not yet"
              + " committed.");

  private final Transaction tx;
  private final Config config;
  private final @Nullable LongArrayList sources;

  /** The element ids of the entities that {@link #EVENTS} names, by their origins. */
  private final Map<Long, String> named = new LinkedHashMap<>();

  EventSelection(Transaction tx, Config config) {
    this.tx = tx;
    this.config = config;
    if (config.has(EVENTS) && (config.has(Evaluating.FROM) || config.has(Evaluating.UNTIL))) {
      throw new UserError(
          "`events` and a period are both given. Leave out `events`, or `from` and `until`.");
    }
    sources = Nodes.ids(tx, config, NodeKeys.SOURCE_NODES);
  }

  /** The ids of the nodes that the call names. */
  LongArrayList nodes() {
    return sources == null ? new LongArrayList() : sources;
  }

  /** Finds the named entities, and fails if any is not of the kind that the model reads. */
  void resolve(EventSource source) {
    if (config.has(EVENTS)
        && source.eventNode() == null
        && (source.query() != null || source.config().has(EventKeys.EVENT_GRAPH))) {
      throw new UserError(
          "The model's events come from a query or a projection, so `events` cannot name them. Give"
              + " `from`, `until` and `sourceNodes` instead.");
    }
    for (Object value : config.has(EVENTS) ? config.get(EVENTS) : List.of()) {
      Entity entity = find(source, value);
      named.put(Nodes.id(entity), entity.getElementId());
    }
  }

  private Entity find(EventSource source, Object value) {
    String id = value instanceof Entity entity ? entity.getElementId() : (String) value;
    EventNode shape = source.eventNode();
    try {
      if (shape != null && !(value instanceof Relationship)) {
        Node node = tx.getNodeByElementId(id);
        if (node.hasLabel(Label.label(shape.label()))) {
          return node;
        }
      } else if (shape == null && !(value instanceof Node)) {
        Relationship relationship = tx.getRelationshipByElementId(id);
        if (source.types().contains(relationship.getType().name())) {
          return relationship;
        }
      }
    } catch (NotFoundException | IllegalArgumentException absent) {
      // The error below covers an id that names nothing.
    }
    throw UserError.of(
        "`events` names %s, which is not one of the model's events. Give %s of this database.",
        id,
        shape != null
            ? "nodes labelled `" + shape.label() + "`"
            : "relationships of the type `" + String.join("` or `", source.types()) + "`");
  }

  /** Their positions in the model's log, in time order. */
  int[] in(OpenModel model) {
    EventLog log = model.graph().log();
    NodeSet wanted = sources == null ? null : model.only(sources);
    NamedNodes.requireSources(model, nodes(), "sourceNodes", "Give sources.");
    boolean eitherEnd = model.graph().directedness() == Directedness.UNDIRECTED;
    return (config.has(EVENTS) ? ofNamed(log) : ofPeriod(model, log))
        .filter(
            event ->
                wanted == null
                    || wanted.contains(log.source(event))
                    || (eitherEnd && wanted.contains(log.target(event))))
        .toArray();
  }

  private IntStream ofNamed(EventLog log) {
    BitSet events = log.from(new LongOpenHashSet(named.keySet()));
    Map<Long, String> missing = new LinkedHashMap<>(named);
    events.stream().forEach(event -> missing.remove(log.origin(event)));
    if (!missing.isEmpty()) {
      throw UserError.of(
          "`events` names %s, which is not one of the model's events. An event needs a time, ends"
              + " with the model's labels and, with `targetRelationshipType`, that type. With"
              + " `maxStaleness`, a new one may not have been read yet.",
          missing.values().iterator().next());
    }
    return events.stream();
  }

  private IntStream ofPeriod(OpenModel model, EventLog log) {
    Moment from =
        config.has(Evaluating.FROM) ? model.time(config.get(Evaluating.FROM), "`from`") : null;
    Moment until =
        config.has(Evaluating.UNTIL) ? model.time(config.get(Evaluating.UNTIL), "`until`") : null;
    if (from != null && until != null && from.compareTo(until) > 0) {
      throw new UserError("`from` is later than `until`. Swap them.");
    }
    Moment learned = model.stored().saved().split().validationEnd();
    if (from == null && until != null && until.compareTo(learned) <= 0) {
      throw new UserError(
          "`until` lies before the end of the model's validation period, where `from` lies by"
              + " default. Give `from` too.");
    }
    return IntStream.range(
        from == null ? log.through(learned) : log.before(from),
        until == null ? log.size() : log.before(until));
  }

  /**
   * The relationship or event node that an event came from, unless it has none or that has been
   * deleted.
   */
  Optional<Entity> entityOf(OpenModel model, int event) {
    long origin = model.graph().log().origin(event);
    return origin < 0
        ? Optional.empty()
        : (model.source().eventNode() != null
                ? Nodes.find(tx, origin)
                : Nodes.findRelationship(tx, origin))
            .map(Entity.class::cast);
  }
}
