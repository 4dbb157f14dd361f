package tawrmac.procedures.changes;

import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.neo4j.collection.diffset.LongDiffSets;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.Transaction;
import org.neo4j.internal.kernel.api.TokenRead;
import org.neo4j.storageengine.api.RelationshipVisitor;
import org.neo4j.storageengine.api.txstate.EntityState;
import org.neo4j.storageengine.api.txstate.NodeState;
import org.neo4j.storageengine.api.txstate.ReadableTransactionState;
import org.neo4j.storageengine.api.txstate.RelationshipState;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.OpenChanges;
import tawrmac.procedures.values.Names;

/** Reads what the caller's own transaction has changed so far, from Neo4j's internal state. */
public final class Uncommitted {
  private final Transaction tx;
  private final ReadableTransactionState state;
  private final TokenRead tokens;
  private final Set<Object> details = new HashSet<>();

  private Uncommitted(Transaction tx, ReadableTransactionState state, TokenRead tokens) {
    this.tx = tx;
    this.state = state;
    this.tokens = tokens;
  }

  /** Empty if the transaction has changed nothing. */
  public static Optional<Uncommitted> of(Call call) {
    OpenChanges open = call.openChanges();
    return open.any()
        ? Optional.of(new Uncommitted(call.tx(), open.state(), open.tokens()))
        : Optional.empty();
  }

  /**
   * Equal for two readings only if the changes that they were asked for are the same, values and
   * all.
   */
  public Set<Object> details() {
    return details;
  }

  public Changes changes(Interest interest) {
    Changes changes = new Changes();
    if (!interest.equals(Interest.NONE)) {
      relationships(interest, changes);
      nodes(interest, changes);
    }
    return changes;
  }

  private void relationships(Interest interest, Changes changes) {
    RelationshipVisitor<RuntimeException> note =
        (id, type, start, end) -> changes.relationship(id, start, end, interest);
    IntOpenHashSet types = new IntOpenHashSet();
    for (RelationshipType type : tx.getAllRelationshipTypes()) {
      if (interest.types().test(type.name())) {
        types.add(tokens.relationshipType(type.name()));
        LongDiffSets changed =
            state.relationshipsWithTypeChanged(tokens.relationshipType(type.name()));
        for (long id : ids(changed, type.name())) {
          RelationshipState relationship = state.getRelationshipStateEvenDeleted(id);
          if (relationship == null || !relationship.accept(note)) {
            changes.add(Changes.missed());
          }
        }
      }
    }
    Map<String, Integer> keys = keys(interest.relationshipProperties());
    for (RelationshipState relationship : state.modifiedRelationships()) {
      if (types.contains(relationship.getType())) {
        changedKeys(
            relationship, List.of(relationship.getId()), keys, name -> relationship.accept(note));
      }
    }
  }

  private void nodes(Interest interest, Changes changes) {
    LongDiffSets passing = state.addedAndRemovedNodes();
    if (interest.anyNode()) {
      changes.relabelled.addAll(LongArrayList.wrap(ids(passing, "")));
    }
    // The state does not say which labels and properties a deleted node had.
    for (long node : passing.getRemoved().toArray()) {
      details.add(node);
      if (!interest.labels().equals(Interest.NO_NAME)) {
        changes.label(node, false);
      }
      if (!interest.features().equals(Interest.NO_NAME)) {
        changes.refeatured.add(node);
      }
    }
    for (Label label : tx.getAllLabels()) {
      if (interest.labels().test(label.name())) {
        for (long node :
            ids(state.nodesWithLabelChanged(tokens.nodeLabel(label.name())), ":" + label.name())) {
          changes.label(node, !passing.isAdded(node));
        }
      }
    }
    Map<String, Integer> keys = keys(interest.features().or(interest.decidingProperties()));
    for (NodeState node : state.modifiedNodes()) {
      changedKeys(
          node,
          node.getId(),
          keys,
          name ->
              changes.nodeProperty(node.getId(), name, !passing.isAdded(node.getId()), interest));
    }
  }

  private long[] ids(LongDiffSets changed, String what) {
    long[] ids =
        LongStream.concat(
                LongStream.of(changed.getAdded().toArray()),
                LongStream.of(changed.getRemoved().toArray()))
            .toArray();
    LongStream.of(ids).forEach(id -> details.add(List.of(what, id, changed.isAdded(id))));
    return ids;
  }

  private void changedKeys(
      EntityState entity, Object id, Map<String, Integer> keys, Consumer<String> changed) {
    keys.forEach(
        (name, key) -> {
          if (entity.isPropertyAdded(key) || entity.isPropertyChangedOrRemoved(key)) {
            details.add(Arrays.asList(id, key, entity.propertyValue(key)));
            changed.accept(name);
          }
        });
  }

  private Map<String, Integer> keys(Predicate<String> wanted) {
    return Names.of(tx.getAllPropertyKeys(), name -> name).stream()
        .filter(wanted)
        .collect(Collectors.toMap(name -> name, tokens::propertyKey));
  }
}
