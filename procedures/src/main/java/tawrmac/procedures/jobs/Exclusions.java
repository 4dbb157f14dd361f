package tawrmac.procedures.jobs;

import java.util.List;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.RelationshipType;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.config.Spelling;
import tawrmac.procedures.catalog.StoredModel;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.sources.EventSource;
import tawrmac.procedures.values.Names;
import tawrmac.procedures.values.Nodes;

/**
 * The pairs that a call must not predict, as relationships of some types join them. These are read
 * as they are now, with the caller's rights, and so on the calling thread.
 */
public final class Exclusions {
  public static final Key<List<String>> TYPES =
      Key.names(
          "excludeRelationshipTypes",
          "A pair that a relationship of one of these types joins now, in either direction, is left"
              + " out, and its list is filled from the rest. They need no time.");

  private static final String ADVICE =
      "To leave out the pairs that are already linked, use newLinksOnly: true, or in a backtest the"
          + " rows with links = 'new'.";

  private final List<String> types;

  /** Checks the key, before any work. */
  Exclusions(Services services, String modelName, Config config) {
    types = config.get(TYPES);
    if (types.isEmpty()) {
      return;
    }
    StoredModel model = services.catalog().read(modelName);
    List<String> chosen = model.saved().link().config().get(ModelKeys.TARGET_TYPE);
    EventSource source = model.source().overriddenBy(config);
    List<String> predicted = chosen.isEmpty() ? source.types() : chosen;
    if (!predicted.isEmpty() && types.containsAll(predicted)) {
      throw UserError.of(
          "`excludeRelationshipTypes` names all that the model predicts: `%s`. %s",
          String.join("`, `", predicted), ADVICE);
    }
    if (source.eventNode() != null && types.stream().allMatch(source::readsType)) {
      throw UserError.of(
          "`excludeRelationshipTypes` names only the types around the event nodes, which do not"
              + " join a source to a target. %s",
          ADVICE);
    }
    if (chosen.isEmpty() && types.stream().anyMatch(source::queriesType)) {
      services
          .log()
          .warn(
              "`excludeRelationshipTypes` names a type that the model's query reads. If it is the"
                  + " predicted one, a backtest has no links left to find. %s",
              ADVICE);
    }
    List<String> known =
        Names.of(services.call().tx().getAllRelationshipTypes(), RelationshipType::name);
    types.stream()
        .filter(type -> !known.contains(type))
        .forEach(
            type ->
                services
                    .log()
                    .warn(
                        "`excludeRelationshipTypes` names `%s`, which no relationship has yet.%s",
                        type, Spelling.suggest(type, known)));
  }

  /** The nodes that may not be paired with this one. */
  int[] of(OpenModel model, int node) {
    return types.isEmpty()
        ? new int[0]
        : model.node(node).stream()
            .flatMap(
                own ->
                    Nodes.relationships(own, Direction.BOTH, types).stream()
                        .map(relationship -> relationship.getOtherNode(own)))
            .mapToInt(other -> model.graph().log().nodes().indexOf(Nodes.id(other)))
            .filter(other -> other >= 0)
            .toArray();
  }
}
