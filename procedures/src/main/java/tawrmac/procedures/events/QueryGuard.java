package tawrmac.procedures.events;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.neo4j.graphdb.ExecutionPlanDescription;
import org.neo4j.graphdb.QueryExecutionException;
import org.neo4j.graphdb.QueryExecutionType;
import org.neo4j.graphdb.Result;
import org.neo4j.graphdb.Transaction;
import tawrmac.model.UserError;
import tawrmac.model.config.Key;

/**
 * Refuses queries that could do more than read the graph. A model's queries run again with the
 * rights of whoever uses the model, and a model may be imported. The judgement is made on Neo4j's
 * plan, which no comment, case or escape can disguise.
 */
final class QueryGuard {
  private static final Pattern COMMAND =
      Pattern.compile("Show|Terminate|Transaction|Administration");

  private QueryGuard() {}

  static void check(Transaction tx, String query, Map<String, Object> parameters) {
    try (Result plan = tx.execute("EXPLAIN " + query, parameters)) {
      List<ExecutionPlanDescription> operators = new ArrayList<>();
      collect(plan.getExecutionPlanDescription(), operators);
      for (ExecutionPlanDescription operator : operators) {
        refuseIf(operator.getName().startsWith("LoadCSV"), "uses LOAD CSV", query);
        refuseIf(operator.getName().startsWith("ProcedureCall"), "calls a procedure", query);
        refuseIf(
            COMMAND.matcher(operator.getName()).find(),
            "runs a command or its own transactions",
            query);
      }
      refuseIf(
          plan.getQueryExecutionType().queryType() != QueryExecutionType.QueryType.READ_ONLY,
          "could write",
          query);
      checkFunctions(tx, operators, query);
    } catch (QueryExecutionException e) {
      throw new UserError(
          "The query " + Key.show(query) + " is not a valid read-only query: " + e.getMessage(), e);
    }
  }

  /** A plugin's function can run any query or open any URL, as APOC's do. */
  private static void checkFunctions(
      Transaction tx, List<ExecutionPlanDescription> operators, String query) {
    String details =
        operators.stream()
            .map(operator -> String.valueOf(operator.getArguments().get("Details")))
            .collect(Collectors.joining(" "))
            .replace("`", "")
            .toLowerCase(Locale.ROOT);
    try (Result functions = tx.execute("SHOW USER DEFINED FUNCTIONS YIELD name")) {
      for (String name : functions.<String>columnAs("name").stream().toList()) {
        refuseIf(
            details.contains(name.toLowerCase(Locale.ROOT) + "("),
            "calls the plugin function " + name,
            query);
      }
    }
  }

  private static void collect(
      ExecutionPlanDescription operator, List<ExecutionPlanDescription> all) {
    all.add(operator);
    operator.getChildren().forEach(child -> collect(child, all));
  }

  private static void refuseIf(boolean refused, String reason, String query) {
    if (refused) {
      throw UserError.of(
          "The query %s is refused because it %s. `eventQuery` and `nodeEvents` must be read-only:"
              + " MATCH and RETURN, with built-in functions.",
          Key.show(query), reason);
    }
  }
}
