package tawrmac.procedures.sources;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.Transaction;
import tawrmac.procedures.values.Names;
import tawrmac.procedures.values.Nodes;

/** Reads relationships through the core API, so that no name passes through Cypher. */
public final class StoreReader extends StoreNodes {
  private final List<String> properties;

  StoreReader(Transaction tx, EventSource source) {
    super(tx, source);
    properties = source.relationshipProperties();
  }

  /**
   * A relationship's ends, time and features, read at once: another transaction may delete it at
   * any moment.
   */
  public record Stored(
      Relationship relationship, long source, long target, String type, @Nullable Object[] values)
      implements RawEvent {
    @Override
    public @Nullable Object time() {
      return values[0];
    }

    @Override
    public @Nullable Object feature(int number) {
      return values[number + 1];
    }

    @Override
    public @Nullable Object property(String name) {
      return relationship.getProperty(name, null);
    }

    @Override
    public String describe() {
      return "relationship " + relationship.getElementId();
    }
  }

  @Override
  public Stream<RawEvent> events() {
    return types().stream()
        .flatMap(
            type ->
                tx.findRelationships(RelationshipType.withName(type)).stream()
                    .mapMulti((found, out) -> read(found, type, out)));
  }

  /** Those of the relationships that still exist and have one of the types. */
  public Stream<RawEvent> events(LongArrayList ids) {
    return ids.longStream()
        .mapToObj(id -> Nodes.findRelationship(tx, id))
        .flatMap(Optional::stream)
        .mapMulti((found, out) -> read(found, null, out));
  }

  private void read(Relationship relationship, @Nullable String knownType, Consumer<RawEvent> out) {
    Stored event;
    try {
      @Nullable Object[] values = new Object[properties.size()];
      for (int i = 0; i < values.length; i++) {
        values[i] = relationship.getProperty(properties.get(i), null);
      }
      String type = knownType != null ? knownType : relationship.getType().name();
      event =
          new Stored(
              relationship,
              Nodes.id(relationship.getStartNode()),
              Nodes.id(relationship.getEndNode()),
              type,
              values);
    } catch (NotFoundException deletedMeanwhile) {
      return;
    }
    boolean deleted =
        event.source() < 0
            || (event.time() == null
                && Nodes.findRelationship(tx, Nodes.id(relationship)).isEmpty());
    if (!deleted && (knownType != null || types().contains(event.type()))) {
      out.accept(event);
    }
  }

  @Override
  public List<String> types() {
    return source.types();
  }

  @Override
  public List<String> featureNames() {
    return properties.subList(1, properties.size());
  }

  @Override
  public String timeExpression() {
    return "r." + Names.quote(properties.get(0));
  }

  @Override
  public void checkNames(boolean inUse) {
    Names.require(
        "relationship type",
        types(),
        Names.of(
            inUse ? tx.getAllRelationshipTypesInUse() : tx.getAllRelationshipTypes(),
            RelationshipType::name));
    Names.requireProperties(tx, properties);
    super.checkNames(inUse);
  }
}
