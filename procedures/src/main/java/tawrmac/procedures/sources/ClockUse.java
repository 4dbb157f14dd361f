package tawrmac.procedures.sources;

import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a query's rows can change without a commit, as it reads the clock or draws random
 * numbers.
 */
final class ClockUse {
  /** The functions that make a date or a time, with their aliases in Cypher 25. */
  private static final String TEMPORAL = "\\b(date|(local_?|zoned_)?(date)?time)";

  /** Stands for a map that has no key but `timezone`. Normal code has no capital letters. */
  private static final String ZONE = "ZONE";

  /** Without a time to truncate, or with no more than a zone, those functions take the present. */
  private static final Pattern CALL =
      Pattern.compile(
          String.join(
              "|",
              "\\b(timestamp|rand|randomuuid|uuid)\\( ?\\)",
              TEMPORAL + "\\.(realtime|statement|transaction)\\(",
              TEMPORAL + "\\.truncate\\([^,(\\[{]*\\)",
              TEMPORAL + "\\( ?(" + ZONE + " ?)?\\)"));

  private static final Pattern ANY_TEMPORAL = Pattern.compile(TEMPORAL + "\\(");
  private static final Pattern NAMED_ZONE = Pattern.compile(ZONE + " ?as ");
  private static final Pattern INNERMOST = Pattern.compile("[(\\[{][^()\\[\\]{}]*[)\\]}]");
  private static final Pattern ZONE_MAP = Pattern.compile("\\{ ?timezone ?:[^,]*\\}");

  private ClockUse() {}

  /**
   * Brackets are replaced from the inside out, so that an argument counts as one whatever it holds.
   * For example, {@code datetime({timezone: coalesce($z, 'UTC')})} becomes {@code datetime(ZONE)}.
   */
  static boolean in(String query, Map<String, @Nullable Object> parameters) {
    String code = QueryGuard.code(query, "''");
    boolean makesTimes = ANY_TEMPORAL.matcher(code).find();
    for (String earlier = ""; !code.equals(earlier); ) {
      if (CALL.matcher(code).find() || (makesTimes && NAMED_ZONE.matcher(code).find())) {
        return true;
      }
      earlier = code;
      code =
          INNERMOST
              .matcher(code)
              .replaceAll(group -> ZONE_MAP.matcher(group.group()).matches() ? ZONE : "#");
    }
    return makesTimes && parameters.values().stream().anyMatch(ClockUse::holdsZoneMap);
  }

  private static boolean holdsZoneMap(@Nullable Object value) {
    return value instanceof Map<?, ?> map
        && (map.keySet().equals(Set.of("timezone"))
            || map.values().stream().anyMatch(ClockUse::holdsZoneMap));
  }
}
