package tawrmac.procedures.sources;

import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.Transaction;
import tawrmac.procedures.changes.Changes;
import tawrmac.procedures.changes.Interest;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.values.Nodes;

/** Reads relationships as events. */
final class StoreReader extends EntityReader<Relationship> {
  private final List<String> types;

  StoreReader(Call call, EventSource source) {
    super(call, source);
    types = source.types();
  }

  /**
   * A relationship as an event.
   *
   * @param tx the caller's
   */
  private record Stored(
      Transaction tx, long origin, long source, long target, String type, @Nullable Object[] values)
      implements EntityEvent {

    @Override
    public @Nullable Object property(String name) {
      return Nodes.findRelationship(tx, origin)
          .map(found -> found.getProperty(name, null))
          .orElse(null);
    }

    @Override
    public String describe() {
      return "relationship "
          + Nodes.findRelationship(tx, origin).map(Entity::getElementId).orElse("(deleted)");
    }
  }

  @Override
  Stream<Relationship> entities() {
    return types.stream()
        .flatMap(type -> tx.findRelationships(RelationshipType.withName(type)).stream());
  }

  @Override
  Optional<Relationship> find(Transaction in, long id) {
    return Nodes.findRelationship(in, id);
  }

  @Override
  void read(Transaction in, Relationship relationship, Consumer<RawEvent> out) {
    Stored event;
    try {
      @Nullable Object[] values = new Object[1 + features.size()];
      values[0] = Nodes.firstProperty(relationship, times);
      for (int i = 1; i < values.length; i++) {
        values[i] = relationship.getProperty(features.get(i - 1), null);
      }
      event =
          new Stored(
              tx,
              Nodes.id(relationship),
              Nodes.id(relationship.getStartNode()),
              Nodes.id(relationship.getEndNode()),
              relationship.getType().name(),
              values);
    } catch (NotFoundException deletedMeanwhile) {
      return;
    }
    boolean deleted =
        event.source() < 0 || (event.time() == null && find(in, event.origin()).isEmpty());
    if (!deleted && types.contains(event.type())) {
      out.accept(event);
    }
  }

  @Override
  String pattern(UnaryOperator<String> quote) {
    return "()-[e:" + types.stream().map(quote).collect(Collectors.joining("|")) + "]->()";
  }

  @Override
  public Interest interest() {
    return new Interest(
        Interest.names(types),
        Interest.names(source.relationshipProperties()),
        Interest.names(source.labels()),
        Interest.NO_NAME,
        Interest.names(source.nodeProperties()),
        false,
        false);
  }

  @Override
  void addOrigins(Changes changes, LongSet origins) {
    origins.addAll(changes.relationships);
  }

  @Override
  void addOrigins(Node node, LongSet origins) {
    Nodes.relationships(node, Direction.BOTH, types)
        .forEach(relationship -> origins.add(Nodes.id(relationship)));
  }

  @Override
  public List<String> types() {
    return types;
  }

  @Override
  public String timeExpression() {
    return timeExpression("r");
  }

  @Override
  public void checkNames(boolean inUse) {
    requireTypes(types, inUse);

    super.checkNames(inUse);
  }
}
