package tawrmac.procedures.write;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.ResourceIterable;
import org.neo4j.graphdb.Transaction;
import tawrmac.model.UserError;
import tawrmac.model.config.Key;
import tawrmac.procedures.sources.EventSource;
import tawrmac.procedures.values.Nodes;

/**
 * Replaces one node's written predictions.
 *
 * @param perTarget whether that node is their target, and the list names sources
 */
public record PredictionWriter(
    String modelName,
    EventSource events,
    @Nullable String property,
    @Nullable String type,
    boolean perTarget) {
  private static final String MODEL = "model";

  /** A predicted target, by its id. */
  public record Target(long id, double probability) {}

  public String probabilitiesProperty() {
    return property + "Probabilities";
  }

  /** The targets come best first. */
  public BatchWriter.Counts replace(Transaction tx, Node owner, List<Target> predicted) {
    // Without the lock, two writers could each delete the old predictions and both add theirs.
    tx.acquireWriteLock(owner);
    List<Node> targets = new ArrayList<>();
    DoubleArrayList probabilities = new DoubleArrayList();
    for (Target target : predicted) {
      Nodes.find(tx, target.id())
          .ifPresent(
              node -> {
                targets.add(node);
                probabilities.add(target.probability());
              });
    }
    if (property != null) {
      owner.setProperty(property, keys(targets));
      owner.setProperty(probabilitiesProperty(), probabilities.toDoubleArray());
    }
    if (type != null) {
      replaceRelationships(owner, RelationshipType.withName(type), targets, probabilities);
    }
    return new BatchWriter.Counts(1, property == null ? 0 : 2, type == null ? 0 : targets.size());
  }

  private void replaceRelationships(
      Node owner, RelationshipType written, List<Node> targets, DoubleArrayList probabilities) {
    try (ResourceIterable<Relationship> earlier =
        owner.getRelationships(perTarget ? Direction.INCOMING : Direction.OUTGOING, written)) {
      earlier.stream()
          .filter(relationship -> modelName.equals(relationship.getProperty(MODEL, null)))
          .toList()
          .forEach(Relationship::delete);
    }
    for (int i = 0; i < targets.size(); i++) {
      Relationship relationship =
          perTarget
              ? targets.get(i).createRelationshipTo(owner, written)
              : owner.createRelationshipTo(targets.get(i), written);
      relationship.setProperty("probability", probabilities.getDouble(i));
      relationship.setProperty("rank", i + 1L);
      relationship.setProperty(MODEL, modelName);
    }
  }

  /**
   * The targets' keys as a property value, which must be an array of one type: text, if they are
   * mixed.
   */
  private Object keys(List<Node> targets) {
    List<Object> keys = targets.stream().map(events::keyOf).toList();
    if (keys.stream().allMatch(String.class::isInstance)) {
      return keys.toArray(String[]::new);
    }
    if (keys.stream()
        .allMatch(
            key -> key instanceof Number && !(key instanceof Double || key instanceof Float))) {
      return keys.stream().mapToLong(key -> ((Number) key).longValue()).toArray();
    }
    if (keys.stream().allMatch(Number.class::isInstance)) {
      return keys.stream().mapToDouble(key -> ((Number) key).doubleValue()).toArray();
    }
    if (keys.stream().allMatch(key -> key instanceof String || key instanceof Number)) {
      return keys.stream().map(Object::toString).toArray(String[]::new);
    }
    throw UserError.of(
        "`nodeKeyProperty` must hold strings or numbers, but holds %s on the" + " nodes %s.",
        Key.show(keys), Key.show(targets.stream().map(Node::getElementId).toList()));
  }
}
