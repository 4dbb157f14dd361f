package tawrmac.procedures.changes;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.event.LabelEntry;
import org.neo4j.graphdb.event.PropertyEntry;
import org.neo4j.graphdb.event.TransactionData;
import tawrmac.procedures.values.Nodes;

/** Reads a transaction's changes just before it commits. This runs in every writer's time. */
public final class Committing {
  private Committing() {}

  public static Changes changes(TransactionData data, Interest interest) {
    Changes changes = new Changes();
    if (!interest.types().equals(Interest.NO_NAME)) {
      relationships(data, interest, changes);
    }
    if (Stream.of(interest.labels(), interest.decidingProperties(), interest.features())
            .anyMatch(names -> !names.equals(Interest.NO_NAME))
        || interest.anyNode()) {
      nodes(data, interest, changes);
    }
    return changes;
  }

  private static void relationships(TransactionData data, Interest interest, Changes changes) {
    Consumer<Relationship> note =
        relationship -> {
          if (!changes.relationships.contains(Nodes.id(relationship))
              && interest.types().test(relationship.getType().name())) {
            changes.relationship(
                Nodes.id(relationship),
                Nodes.id(relationship.getStartNode()),
                Nodes.id(relationship.getEndNode()),
                interest);
          }
        };
    data.createdRelationships().forEach(note);
    data.deletedRelationships().forEach(note);
    for (Iterable<PropertyEntry<Relationship>> entries :
        List.of(data.assignedRelationshipProperties(), data.removedRelationshipProperties())) {
      for (PropertyEntry<Relationship> entry : entries) {
        if (interest.relationshipProperties().test(entry.key())) {
          note.accept(entry.entity());
        }
      }
    }
  }

  private static void nodes(TransactionData data, Interest interest, Changes changes) {
    LongOpenHashSet passing = new LongOpenHashSet();
    data.createdNodes().forEach(node -> passing.add(Nodes.id(node)));
    data.deletedNodes().forEach(node -> passing.add(Nodes.id(node)));
    if (interest.anyNode()) {
      changes.relabelled.addAll(passing);
    }
    for (Iterable<LabelEntry> entries : List.of(data.assignedLabels(), data.removedLabels())) {
      for (LabelEntry entry : entries) {
        if (interest.labels().test(entry.label().name())) {
          long node = Nodes.id(entry.node());
          changes.label(node, !passing.contains(node));
        }
      }
    }
    for (Iterable<PropertyEntry<Node>> entries :
        List.of(data.assignedNodeProperties(), data.removedNodeProperties())) {
      for (PropertyEntry<Node> entry : entries) {
        long node = Nodes.id(entry.entity());
        changes.nodeProperty(node, entry.key(), !passing.contains(node), interest);
      }
    }
  }
}
