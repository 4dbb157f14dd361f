package tawrmac.procedures.values;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.util.List;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.ResourceIterator;
import org.neo4j.graphdb.Transaction;

/** The nodes that store models. They are never sources, targets or ends of events. */
public final class ModelNodes {
  public static final Label LABEL = Label.label("__TawrmacModel");

  private ModelNodes() {}

  public static List<Node> all(Transaction tx) {
    try (ResourceIterator<Node> nodes = tx.findNodes(LABEL)) {
      return nodes.stream().toList();
    }
  }

  public static LongOpenHashSet ids(Transaction tx) {
    return LongOpenHashSet.toSet(all(tx).stream().mapToLong(Nodes::id));
  }
}
