package tawrmac.procedures.sources;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.ResourceIterator;
import org.neo4j.graphdb.Transaction;
import tawrmac.procedures.values.ModelNodes;
import tawrmac.procedures.values.Names;
import tawrmac.procedures.values.Nodes;

/** The nodes and relationships that make up a stored event, as advice in an error names them. */
record EventPattern(Transaction tx, EventSource source) {
  /** The entities of each type and label that are searched for a property. */
  private static final int SEARCHED = 100;

  /** The variable of the entity that {@code timeProperty} is read from. */
  String event() {
    return source.eventNode() == null ? "r" : "n";
  }

  /**
   * An event's entities by their variables in {@link #query}, the likeliest to hold a time first.
   */
  Map<String, Entity> bind(RawEvent event) {
    Map<String, Entity> bound = new LinkedHashMap<>();
    EventNode shape = source.eventNode();
    if (shape == null) {
      Nodes.findRelationship(tx, event.origin()).ifPresent(found -> bound.put(event(), found));
    } else {
      Nodes.find(tx, event.origin())
          .ifPresent(
              node -> {
                bound.put(event(), node);
                leg(node, shape.toSource(), event.source()).ifPresent(leg -> bound.put("s", leg));
                leg(node, shape.toTarget(), event.target()).ifPresent(leg -> bound.put("t", leg));
              });
    }
    Nodes.find(tx, event.target()).ifPresent(node -> bound.put("target", node));
    Nodes.find(tx, event.source()).ifPresent(node -> bound.put("source", node));
    return bound;
  }

  private static Optional<Relationship> leg(Node node, EventNode.Leg leg, long end) {
    return leg.from(node).stream()
        .filter(found -> Nodes.id(found.getOtherNode(node)) == end)
        .findFirst();
  }

  /** An {@code eventQuery} for the same events, with this expression as their time. */
  String query(String time) {
    EventNode shape = source.eventNode();
    String path =
        shape == null
            ? source.types().stream()
                .map(Names::quote)
                .collect(Collectors.joining("|", "-[r:", "]->"))
            : arrow("s", shape.toSource().type(), shape.toSource().direction().reverse())
                + "(n:"
                + Names.quote(shape.label())
                + ")"
                + arrow("t", shape.toTarget().type(), shape.toTarget().direction());
    return "MATCH (source)"
        + path
        + "(target) RETURN source, target, "
        + time
        + " AS time"
        + (shape == null ? ", type(r) AS type" : "");
  }

  private static String arrow(String variable, String type, Direction direction) {
    return (direction == Direction.INCOMING ? "<-[" : "-[")
        + variable
        + ":"
        + Names.quote(type)
        + (direction == Direction.OUTGOING ? "]->" : "]-");
  }

  /**
   * The value of {@code eventNode} for a node that looks like an order: it has two types of
   * relationship, and points to its targets with one of them.
   */
  Optional<String> asEventNode(Entity entity) {
    if (source.eventNode() != null || !(entity instanceof Node node)) {
      return Optional.empty();
    }
    List<String> labels = Names.of(node.getLabels(), Label::name);
    List<RelationshipType> types =
        Names.of(node.getRelationshipTypes(), RelationshipType::name).stream()
            .sorted()
            .map(RelationshipType::withName)
            .sorted(Comparator.comparingInt(type -> node.getDegree(type, Direction.OUTGOING)))
            .toList();
    return labels.isEmpty()
            || types.size() != 2
            || node.getDegree(types.get(0)) != 1
            || !node.hasRelationship(Direction.OUTGOING, types.get(1))
        ? Optional.empty()
        : Optional.of(
            "{label: %s, toSource: %s, toTarget: %s}"
                .formatted(
                    literal(labels.get(0)),
                    literal(types.get(0).name()),
                    literal(types.get(1).name())));
  }

  /** A sentence to append that names a type or label with one of the properties, or nothing. */
  String elsewhere(List<String> names) {
    Stream<Entity> relationships =
        Names.of(tx.getAllRelationshipTypesInUse(), RelationshipType::name).stream()
            .flatMap(type -> first(tx.findRelationships(RelationshipType.withName(type))));
    Stream<Entity> nodes =
        Names.of(tx.getAllLabelsInUse(), Label::name).stream()
            .filter(label -> !label.equals(ModelNodes.LABEL.name()))
            .flatMap(label -> first(tx.findNodes(Label.label(label))));
    return Stream.concat(relationships, nodes)
        .flatMap(
            entity -> names.stream().filter(entity::hasProperty).map(name -> place(name, entity)))
        .findFirst()
        .orElse("");
  }

  private static Stream<? extends Entity> first(ResourceIterator<? extends Entity> entities) {
    return entities.stream().limit(SEARCHED);
  }

  /** A sentence to append, which says that entities like this one have the property. */
  static String place(String property, Entity entity) {
    String kind =
        entity instanceof Relationship relationship
            ? Names.quote(relationship.getType().name()) + " relationships"
            : (String.join(
                        ":",
                        Names.of(((Node) entity).getLabels(), label -> Names.quote(label.name())))
                    + " nodes")
                .strip();
    return " `" + property + "` is on the " + kind + ".";
  }

  /** The text as a Cypher string. */
  static String literal(String text) {
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'";
  }
}
