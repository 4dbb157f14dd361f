package tawrmac.model.config;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/** Suggests what a misspelt name was meant to be. */
public final class Spelling {
  private static final int LONGEST_COMPARED = 100;

  /** A near spelling differs in one of this many letters of the two names, up to a limit. */
  private static final int LETTERS_PER_EDIT = 5;

  private static final int MOST_EDITS = 3;

  /** A shorter start or end of a name says too little. */
  private static final int SHORTEST_PART = 4;

  private Spelling() {}

  /** A sentence to append that suggests the {@link #nearest} name; empty if there is none. */
  public static String suggest(String name, Collection<String> known) {
    return nearest(name, known).map(nearest -> " Did you mean `" + nearest + "`?").orElse("");
  }

  /**
   * The nearest of the known names that are spelt nearly the same or, failing that, the only one
   * that starts or ends with the name, as `randomSeed` does with `seed`.
   */
  public static Optional<String> nearest(String name, Collection<String> known) {
    String given = comparable(name);
    List<String> longer =
        known.stream()
            .filter(
                other -> comparable(other).startsWith(given) || comparable(other).endsWith(given))
            .toList();
    return known.stream()
        .filter(other -> isNear(given, comparable(other)))
        .sorted()
        .min(Comparator.comparingInt(other -> distance(given, comparable(other))))
        .or(
            () ->
                longer.stream()
                    .findFirst()
                    .filter(only -> longer.size() == 1 && given.length() >= SHORTEST_PART));
  }

  /** One wrong, missing, added or swapped letter is near in a name of any length. */
  private static boolean isNear(String a, String b) {
    int allowed = Math.min(MOST_EDITS, (a.length() + b.length()) / LETTERS_PER_EDIT);
    return distance(a, b) <= Math.max(1, allowed)
        || (a.length() == b.length()
            && IntStream.range(0, a.length()).filter(i -> a.charAt(i) != b.charAt(i)).count() == 1);
  }

  /** In lower case, and with "properties" as "property". */
  private static String comparable(String name) {
    return name.substring(0, Math.min(name.length(), LONGEST_COMPARED))
        .toLowerCase(Locale.ROOT)
        .replaceFirst("ies$", "y");
  }

  /**
   * Edit distance in which swapping neighbours costs one and a replacement two, so that a shortened
   * name finds its full form.
   */
  private static int distance(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
        } else if (a.charAt(i - 1) == b.charAt(j - 1)) {
          cost[i][j] = cost[i - 1][j - 1];
        } else {
          boolean swapped =
              i > 1
                  && j > 1
                  && a.charAt(i - 1) == b.charAt(j - 2)
                  && a.charAt(i - 2) == b.charAt(j - 1);
          cost[i][j] =
              1 + (swapped ? cost[i - 2][j - 2] : Math.min(cost[i - 1][j], cost[i][j - 1]));
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
