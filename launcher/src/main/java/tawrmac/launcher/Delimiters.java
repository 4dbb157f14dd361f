package tawrmac.launcher;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import tawrmac.launcher.CsvTable.Row;

/** Finds the delimiter that gives a file's header and rows the same columns. */
final class Delimiters {
  /** In the order that breaks ties. */
  static final List<String> COMMON = List.of(",", ";", "\t", "|", " ");

  /** Those that text seldom holds, which leaves out the space. */
  private static final Pattern ANY = Pattern.compile("[,;\t|]");

  /** As 1,50 and 1.200,50 EUR. */
  private static final Pattern DECIMAL_COMMA = Pattern.compile("[^,;\t|]*\\d,\\d[^,;\t|]*");

  private Delimiters() {}

  /** The delimiter that the user means. A tab is hard to type, so it may be spelled out. */
  static String given(String option) {
    if (!option.matches("[^\"\r\n]+")) {
      throw new Problem(
          "--delimiter cannot be empty, or hold a quote or a line break. Give the text between two"
              + " cells, as in --delimiter ';' or --delimiter tab, or leave it out to detect it.");
    }
    return option.equals("\\t") || option.equalsIgnoreCase("tab") ? "\t" : option;
  }

  /**
   * The choices that fit best, in their order; none if none gives {@code minWidth} columns. Of two
   * that give the same rows, only the first counts.
   *
   * @param split the file's first rows under a delimiter
   */
  static List<String> best(List<String> choices, Function<String, List<Row>> split, int minWidth) {
    TreeMap<Long, List<String>> byMisfits = new TreeMap<>();
    Set<List<Row>> readings = new HashSet<>();
    for (String choice : choices) {
      List<Row> rows = split.apply(choice);
      long unsplit = rows.stream().filter(Delimiters::holdsDelimiter).count();
      boolean splitsText = choice.equals(" ") && unsplit > 0 && !byMisfits.isEmpty();
      if (usualWidth(rows) >= minWidth && !splitsText && readings.add(rows)) {
        byMisfits
            .computeIfAbsent(unsplit + ofWrongWidth(rows, minWidth), count -> new ArrayList<>())
            .add(choice);
      }
    }
    return byMisfits.isEmpty() ? List.of() : byMisfits.firstEntry().getValue();
  }

  /** The commonest number of cells in a row, and the greater of two that are as common. */
  static int usualWidth(List<Row> rows) {
    return rows.stream()
        .collect(
            Collectors.groupingBy(row -> row.cells().size(), TreeMap::new, Collectors.counting()))
        .descendingMap()
        .entrySet()
        .stream()
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .orElse(0);
  }

  static long ofUnusualWidth(List<Row> rows) {
    int usual = usualWidth(rows);
    return rows.stream().filter(row -> row.cells().size() != usual).count();
  }

  /** A row may be shorter than the header, as its last cells may be empty. */
  private static long ofWrongWidth(List<Row> rows, int minWidth) {
    List<Integer> widths = rows.stream().map(row -> row.cells().size()).toList();
    int header = widths.stream().filter(width -> width >= minWidth).findFirst().orElse(0);
    int widest = Math.max(header, usualWidth(rows));
    return widths.stream().filter(width -> width < minWidth || width > widest).count();
  }

  /** A wrong delimiter leaves the right one inside the cells of nearly every row. */
  private static boolean holdsDelimiter(Row row) {
    return row.cells().stream()
        .anyMatch(cell -> ANY.matcher(cell).find() && !DECIMAL_COMMA.matcher(cell).matches());
  }
}
