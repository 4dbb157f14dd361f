package tawrmac.procedures.sources;

import java.util.List;
import org.neo4j.gds.api.GraphStore;
import org.neo4j.gds.core.loading.GraphStoreCatalog;
import tawrmac.model.UserError;
import tawrmac.model.config.Spelling;
import tawrmac.procedures.limits.Call;

/** Finds projections in the GDS catalog. */
final class Projections {
  private Projections() {}

  /** The caller's own projection of this database. */
  static GraphStore find(Call call, String name) {
    if (!GraphStoreCatalog.exists(call.user(), call.database(), name)) {
      List<String> known =
          GraphStoreCatalog.getGraphStores(call.user()).stream()
              .map(entry -> entry.config().graphName())
              .toList();
      throw UserError.of(
          "There is no GDS projection `%s`.%s Project it with gds.graph.project; a model can also"
              + " read the store, given `relationshipTypes`.",
          name, Spelling.suggest(name, known));
    }
    GraphStore graph = GraphStoreCatalog.get(call.user(), call.database(), name).graphStore();
    if (!graph.capabilities().canWriteToLocalDatabase()) {
      throw UserError.of(
          "The projection `%s` was not made from this database's nodes, but from plain integers or"
              + " by a generator, so results would land on the wrong nodes. Project the nodes"
              + " themselves.",
          name);
    }
    return graph;
  }
}
