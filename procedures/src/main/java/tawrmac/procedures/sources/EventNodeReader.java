package tawrmac.procedures.sources;

import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;
import tawrmac.procedures.changes.Changes;
import tawrmac.procedures.changes.Interest;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.values.Nodes;

/** Reads nodes as events: one for each pair of a relationship to a source and one to a target. */
final class EventNodeReader extends EntityReader<Node> {
  private final EventNode shape;
  private final Label label;

  EventNodeReader(Call call, EventSource source, EventNode shape) {
    super(call, source);
    this.shape = shape;
    label = Label.label(shape.label());
  }

  /**
   * @param tx the caller's
   * @param line the relationship to the target
   */
  private record Pair(
      Transaction tx, long origin, long line, long source, long target, @Nullable Object[] values)
      implements EntityEvent {
    @Override
    public String type() {
      return "";
    }

    @Override
    public @Nullable Object property(String name) {
      return Nodes.find(tx, origin)
          .flatMap(
              node -> Nodes.findRelationship(tx, line).map(found -> valueOf(found, node, name)))
          .orElse(null);
    }

    @Override
    public String describe() {
      return "node " + Nodes.find(tx, origin).map(Entity::getElementId).orElse("(deleted)");
    }
  }

  private static @Nullable Object valueOf(Relationship line, Node node, String name) {
    Object value = line.getProperty(name, null);
    return value == null ? node.getProperty(name, null) : value;
  }

  @Override
  Stream<Node> entities() {
    return tx.findNodes(label).stream();
  }

  @Override
  Optional<Node> find(Transaction in, long id) {
    return Nodes.find(in, id);
  }

  @Override
  void read(Transaction in, Node node, Consumer<RawEvent> out) {
    List<RawEvent> pairs = new ArrayList<>();
    try {
      if (!node.hasLabel(label)) {
        return;
      }
      Object time = Nodes.firstProperty(node, times);
      List<Relationship> toSources = shape.toSource().from(node);
      for (Relationship line : shape.toTarget().from(node)) {
        @Nullable Object[] values = new Object[1 + features.size()];
        values[0] = time;
        for (int i = 1; i < values.length; i++) {
          values[i] = valueOf(line, node, features.get(i - 1));
        }
        for (Relationship toSource : toSources) {
          if (!toSource.equals(line)) {
            pairs.add(
                new Pair(
                    tx,
                    Nodes.id(node),
                    Nodes.id(line),
                    Nodes.id(toSource.getOtherNode(node)),
                    Nodes.id(line.getOtherNode(node)),
                    values));
          }
        }
      }
    } catch (NotFoundException deletedMeanwhile) {
      return;
    }
    pairs.forEach(out);
  }

  @Override
  String pattern(UnaryOperator<String> quote) {
    return "(e:" + quote.apply(shape.label()) + ")";
  }

  @Override
  public Interest interest() {
    return new Interest(
        Interest.names(shape.types()),
        Interest.names(featureNames()),
        Interest.names(source.labels()).or(shape.label()::equals),
        Interest.names(source.relationshipProperties()),
        Interest.names(source.nodeProperties()),
        false,
        true);
  }

  /** Either end may be an event node. One that is none has no events to lose or give. */
  @Override
  void addOrigins(Changes changes, LongSet origins) {
    origins.addAll(changes.ends);
    origins.addAll(changes.regrouped);
  }

  @Override
  void addOrigins(Node node, LongSet origins) {
    Nodes.relationships(node, Direction.BOTH, shape.types())
        .forEach(relationship -> origins.add(Nodes.id(relationship.getOtherNode(node))));
  }

  @Override
  public List<String> types() {
    return List.of();
  }

  @Override
  public String timeExpression() {
    return timeExpression("n");
  }

  @Override
  public void checkNames(boolean inUse) {
    requireLabels(List.of(shape.label()), inUse);
    requireTypes(shape.types(), inUse);

    super.checkNames(inUse);
  }
}
