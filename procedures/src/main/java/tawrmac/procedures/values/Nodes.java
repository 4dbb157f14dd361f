package tawrmac.procedures.values;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.ResourceIterable;
import org.neo4j.graphdb.Transaction;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;

/** Nodes between Cypher's values and the numeric ids that event logs hold. */
@SuppressWarnings("removal") // Numeric ids take 8 bytes, and the cache deals with their reuse.
public final class Nodes {
  private Nodes() {}

  /** A key for a node or a list of nodes, each as a node or an element id. */
  public static Key<List<Object>> key(String name, String description) {
    return key(name, Node.class, "a node", description);
  }

  /** The same for any kind of entity, which an error calls {@code one}. */
  public static Key<List<Object>> key(
      String name, Class<? extends Entity> kind, String one, String description) {
    return new Key<>(
        name,
        one + ", an element id or a list of these",
        null,
        description,
        value -> {
          List<?> items = Objects.requireNonNullElse(Key.items(value), List.of(value));
          return items.stream().allMatch(item -> kind.isInstance(item) || item instanceof String)
              ? List.<Object>copyOf(items)
              : null;
        });
  }

  public static long id(Entity entity) {
    return entity.getId();
  }

  /** The first of some properties that the entity has, or null. */
  public static @Nullable Object firstProperty(Entity entity, List<String> names) {
    for (String name : names) {
      Object value = entity.getProperty(name, null);
      if (value != null) {
        return value;
      }
    }
    return null;
  }

  /** The node, unless it has been deleted. */
  public static Optional<Node> find(Transaction tx, long id) {
    try {
      return Optional.of(tx.getNodeById(id));
    } catch (NotFoundException e) {
      return Optional.empty();
    }
  }

  /** Something of a node, unless that is null or another transaction deletes the node meanwhile. */
  public static <T> Optional<T> read(Transaction tx, long id, Function<Node, @Nullable T> reader) {
    try {
      return find(tx, id).map(reader);
    } catch (NotFoundException deletedMeanwhile) {
      return Optional.empty();
    }
  }

  /** The relationship, unless it has been deleted. */
  public static Optional<Relationship> findRelationship(Transaction tx, long id) {
    try {
      return Optional.of(tx.getRelationshipById(id));
    } catch (NotFoundException e) {
      return Optional.empty();
    }
  }

  /** A node's relationships of some types; none if it has been deleted. */
  public static List<Relationship> relationships(
      Node node, Direction direction, List<String> types) {
    try (ResourceIterable<Relationship> found =
        node.getRelationships(
            direction,
            types.stream().map(RelationshipType::withName).toArray(RelationshipType[]::new))) {
      return found.stream().toList();
    } catch (NotFoundException deletedMeanwhile) {
      return List.of();
    }
  }

  /** The node that a user named. {@code where} says in which argument. */
  public static Node resolve(Transaction tx, @Nullable Object value, String where) {
    if (!(value instanceof Node || value instanceof String)) {
      throw UserError.of("%s must be a node or an element id, but is %s.", where, Key.show(value));
    }
    Node node;
    try {
      node =
          value instanceof Node given
              ? tx.getNodeById(given.getId())
              : tx.getNodeByElementId((String) value);
    } catch (NotFoundException | IllegalArgumentException e) {
      throw UserError.of(
          "%s names %s, which is no node of this database. Pass a node, or what elementId() gives"
              + " for it.",
          where, Key.show(value));
    }
    if (node.hasLabel(ModelNodes.LABEL)) {
      throw UserError.of(
          "%s names a node that stores a model. Leave out nodes labelled %s.",
          where, ModelNodes.LABEL.name());
    }
    return node;
  }

  /**
   * The distinct ids of the nodes that a key names, in order, or null if the key is absent. A node
   * that was matched and has been deleted since is left out.
   */
  public static @Nullable LongArrayList ids(Transaction tx, Config config, Key<List<Object>> key) {
    List<Object> named = config.find(key);
    return named == null
        ? null
        : LongArrayList.toList(
            named.stream()
                .filter(
                    value -> !(value instanceof Node node) || find(tx, node.getId()).isPresent())
                .mapToLong(value -> resolve(tx, value, "`" + key.name() + "`").getId())
                .distinct());
  }
}
