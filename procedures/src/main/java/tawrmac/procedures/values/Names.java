package tawrmac.procedures.values;

import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.StreamSupport;
import org.neo4j.graphdb.Transaction;
import tawrmac.model.UserError;
import tawrmac.model.config.Spelling;

/** Checks and quotes the names of types, labels and properties. */
public final class Names {
  private static final int MOST_LISTED = 12;

  private Names() {}

  /** Fails if one of the names is unknown, and suggests a near spelling or lists the known ones. */
  public static void require(String what, Collection<String> names, Collection<String> known) {
    for (String name : names) {
      if (!known.contains(name)) {
        String advice = Spelling.suggest(name, known);
        if (advice.isEmpty()) {
          advice =
              known.isEmpty() || known.size() > MOST_LISTED
                  ? " Check its name."
                  : known.stream()
                      .sorted()
                      .collect(Collectors.joining("`, `", " Choose from `", "`."));
        }
        throw UserError.of("There is no %s `%s`.%s", what, name, advice);
      }
    }
  }

  public static void requireProperties(Transaction tx, Collection<String> names) {
    if (!names.isEmpty()) {
      require("property", names, of(tx.getAllPropertyKeys(), name -> name));
    }
  }

  /** Fails if there are names, and no property has any of them. */
  public static void requireAnyProperty(Transaction tx, List<String> names) {
    if (!names.isEmpty()
        && Collections.disjoint(names, of(tx.getAllPropertyKeys(), name -> name))) {
      requireProperties(tx, names);
    }
  }

  public static <T> List<String> of(Iterable<T> tokens, Function<T, String> name) {
    return StreamSupport.stream(tokens.spliterator(), false).map(name).toList();
  }

  /** The name as it is written in Cypher, for messages. */
  public static String quote(String name) {
    return name.matches("[A-Za-z_]\\w*") ? name : escape(name);
  }

  /** The name in backticks. That is safe to run only if it has no backslash. */
  public static String escape(String name) {
    return "`" + name.replace("`", "``") + "`";
  }
}
