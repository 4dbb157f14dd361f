package tawrmac.model.config;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;

/** Suggests what a misspelt name was meant to be. */
public final class Spelling {
  private static final int LONGEST_COMPARED = 100;

  private Spelling() {}

  /** A sentence to append that names the nearest known name; empty if none is known. */
  public static String suggest(String name, Collection<String> known) {
    return known.stream()
        .sorted()
        .min(Comparator.comparingInt(other -> distance(comparable(name), comparable(other))))
        .map(nearest -> " Did you mean `" + nearest + "`?")
        .orElse("");
  }

  private static String comparable(String name) {
    return name.substring(0, Math.min(name.length(), LONGEST_COMPARED)).toLowerCase(Locale.ROOT);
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
