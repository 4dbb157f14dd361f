package tawrmac.procedures.jobs;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.events.NodeSet;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.values.Nodes;

/** The nodes that a call names under some of its keys. They are looked up once, before any work. */
final class NamedNodes {
  private final Map<String, LongArrayList> byKey = new HashMap<>();

  NamedNodes(Transaction tx, Config config, List<Key<List<Object>>> keys) {
    for (Key<List<Object>> key : keys) {
      Optional.ofNullable(Nodes.ids(tx, config, key)).ifPresent(ids -> byKey.put(key.name(), ids));
    }
  }

  /** The ids under a key, unless the call lacks that key. */
  Optional<LongArrayList> ids(Key<List<Object>> key) {
    return Optional.ofNullable(byKey.get(key.name()));
  }

  /** The ids under all keys, in a new list. */
  LongArrayList all() {
    LongArrayList all = new LongArrayList();
    byKey.values().forEach(all::addAll);
    return all;
  }

  /** The indexes of the nodes under a key; none if the call lacks that key. */
  int[] indexes(OpenModel model, Key<List<Object>> key) {
    return ids(key).map(model::indexesOf).orElse(new int[0]);
  }

  /** Fails if one of the nodes in the argument {@code where} can only be a target. */
  static void requireSources(OpenModel model, LongArrayList ids, String where, String fix) {
    misplaced(model, ids, model.sources(model.cutoff()), model.targets(model.cutoff()))
        .ifPresent(
            id -> {
              throw UserError.of(
                  "Node %s in `%s` is a target, and on this graph targets are never sources. %s",
                  id, where, fix);
            });
  }

  /** Fails if one of the nodes in the argument {@code where} can only be a source. */
  static void requireTargets(OpenModel model, LongArrayList ids, String where, String fix) {
    misplaced(model, ids, model.targets(model.cutoff()), model.sources(model.cutoff()))
        .ifPresent(
            id -> {
              throw UserError.of(
                  "Node %s in `%s` is a source, and on this graph sources are never targets. %s",
                  id, where, fix);
            });
  }

  /**
   * The element id of a node of the other side. A graph has two sides only if no node is on both.
   */
  private static Optional<String> misplaced(
      OpenModel model, LongArrayList ids, NodeSet own, NodeSet other) {
    return IntStream.of(model.only(ids).all())
        .filter(node -> other.contains(node) && !own.contains(node))
        .boxed()
        .findFirst()
        .filter(
            any ->
                IntStream.range(0, model.graph().log().nodes().size())
                    .noneMatch(node -> own.contains(node) && other.contains(node)))
        .map(node -> model.node(node).map(Node::getElementId).orElse("(deleted)"));
  }
}
