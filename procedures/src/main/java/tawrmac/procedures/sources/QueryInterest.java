package tawrmac.procedures.sources;

import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.neo4j.graphdb.ExecutionPlanDescription;
import org.neo4j.graphdb.Result;
import org.neo4j.graphdb.Transaction;
import tawrmac.procedures.changes.Interest;

/** Finds the changes that could give a query other rows. In doubt, every change of a kind could. */
final class QueryInterest {
  private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{N}_]+");

  /** A relationship pattern, unless it begins with a plain type or a choice of plain types. */
  private static final Pattern ANY_TYPE =
      Pattern.compile(
          "-\\s*-|-\\s*\\[(?!\\s*\\w*\\s*:\\s*\\w+(\\s*\\|\\s*:?\\w+)*\\s*([\\]*{]|where\\b))");

  private static final Pattern ANY_LABEL =
      Pattern.compile("!|([:&|(]|\\bis)\\s*%|\\blabels\\s*\\(|\\$\\s*\\w*\\s*\\(");

  /** All of an entity's properties, or a subscript, which may compute a name. */
  private static final Pattern ANY_PROPERTY =
      Pattern.compile(
          "\\b(properties|keys)\\s*\\(|\\.\\s*\\*|(\\b(?!(in|return|unwind)\\b)\\w+|[)\\]}])\\s*\\[");

  /** A subquery in an expression may be no operator of the plan. */
  private static final Pattern SUBQUERY = Pattern.compile("\\b(count|exists|collect)\\s*\\{");

  private static final Pattern UNLABELLED_SCAN =
      Pattern.compile("AllNodes|NodeBy(Element)?Id|CountStore");

  private QueryInterest() {}

  static Interest of(Transaction tx, String query, Map<String, @Nullable Object> parameters) {
    // Every name and string becomes a plain word, so that nothing in one passes for syntax.
    String code =
        QueryGuard.QUOTED
            .matcher(query)
            .replaceAll(found -> found.group().startsWith("/") ? " " : " x ")
            .replaceAll("[\\p{L}&&\\P{ASCII}]", "x")
            .toLowerCase(Locale.ROOT);
    // Cypher also takes other dashes and spaces than ASCII's.
    boolean unusual = !code.matches("[\\s\\p{Print}]*");
    Set<String> words =
        WORD.matcher(query).results().map(MatchResult::group).collect(Collectors.toSet());
    Predicate<String> named =
        name ->
            WORD.matcher(name).matches()
                ? words.contains(name)
                : query.contains(name.replace("`", "``"));
    Function<Pattern, Predicate<String>> unless =
        any -> unusual || any.matcher(code).find() ? Interest.ANY_NAME : named;
    try (Result plan = tx.execute("EXPLAIN " + query, parameters)) {
      boolean anyNode =
          unusual
              || SUBQUERY.matcher(code).find()
              || scansUnlabelled(plan.getExecutionPlanDescription());
      return new Interest(
          unless.apply(ANY_TYPE),
          unless.apply(ANY_PROPERTY),
          unless.apply(ANY_LABEL),
          unless.apply(ANY_PROPERTY),
          Interest.NO_NAME,
          anyNode,
          false);
    }
  }

  private static boolean scansUnlabelled(ExecutionPlanDescription operator) {
    return UNLABELLED_SCAN.matcher(operator.getName()).find()
        || operator.getChildren().stream().anyMatch(QueryInterest::scansUnlabelled);
  }
}
