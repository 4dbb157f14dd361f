package tawrmac.procedures.serving;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.event.LabelEntry;
import org.neo4j.graphdb.event.PropertyEntry;
import org.neo4j.graphdb.event.TransactionData;
import tawrmac.procedures.sources.EventSource;
import tawrmac.procedures.values.Nodes;

/**
 * What commits did to one event source. Only ids: the data is read later, with a caller's rights.
 */
final class Changes {
  /** Past this many ids, reading everything again is no slower and takes less memory meanwhile. */
  private static final int MAX_IDS = 1_000_000;

  /** New relationships of an event type. */
  final LongArrayList created = new LongArrayList();

  /** Nodes that were deleted or whose features changed. */
  final LongArrayList touchedNodes = new LongArrayList();

  /** Whether a node with a source or target label came or went. */
  boolean membersChanged;

  /** Whether something changed that only a full read can follow. */
  boolean stale;

  static Changes unknown() {
    Changes changes = new Changes();
    changes.stale = true;
    return changes;
  }

  static Changes of(TransactionData data, EventSource source) {
    Changes changes = new Changes();
    Set<String> types = Set.copyOf(source.types());
    Predicate<Relationship> isEvent = relationship -> types.contains(relationship.getType().name());
    for (Relationship relationship : data.createdRelationships()) {
      if (isEvent.test(relationship)) {
        changes.created.add(Nodes.id(relationship));
      }
    }
    for (Relationship relationship : data.deletedRelationships()) {
      changes.stale |= isEvent.test(relationship);
    }
    LongOpenHashSet created = new LongOpenHashSet(changes.created);
    List<String> properties = source.relationshipProperties();
    for (Iterable<PropertyEntry<Relationship>> entries :
        List.of(data.assignedRelationshipProperties(), data.removedRelationshipProperties())) {
      for (PropertyEntry<Relationship> entry : entries) {
        changes.stale |=
            properties.contains(entry.key())
                && !created.contains(Nodes.id(entry.entity()))
                && isEvent.test(entry.entity());
      }
    }
    data.deletedNodes().forEach(node -> changes.touchedNodes.add(Nodes.id(node)));
    changes.noteFeatures(data, source.nodeProperties());
    changes.noteLabels(data, source.labels());
    return changes;
  }

  private void noteFeatures(TransactionData data, List<String> features) {
    if (features.isEmpty()) {
      return;
    }
    for (Iterable<PropertyEntry<Node>> entries :
        List.of(data.assignedNodeProperties(), data.removedNodeProperties())) {
      for (PropertyEntry<Node> entry : entries) {
        if (features.contains(entry.key())) {
          touchedNodes.add(Nodes.id(entry.entity()));
        }
      }
    }
  }

  /** A label on a node that already existed may let old relationships in or out. */
  private void noteLabels(TransactionData data, List<String> labels) {
    if (labels.isEmpty()) {
      return;
    }
    LongOpenHashSet createdNodes = new LongOpenHashSet();
    data.createdNodes().forEach(node -> createdNodes.add(Nodes.id(node)));
    for (Iterable<LabelEntry> entries : List.of(data.assignedLabels(), data.removedLabels())) {
      for (LabelEntry entry : entries) {
        if (labels.contains(entry.label().name())) {
          membersChanged = true;
          stale |= !createdNodes.contains(Nodes.id(entry.node())) && !data.isDeleted(entry.node());
        }
      }
    }
  }

  void add(Changes later) {
    stale |=
        later.stale
            || (long) created.size()
                    + later.created.size()
                    + touchedNodes.size()
                    + later.touchedNodes.size()
                > MAX_IDS;
    membersChanged |= later.membersChanged;
    if (!stale) {
      created.addAll(later.created);
      touchedNodes.addAll(later.touchedNodes);
    }
  }
}
