package tawrmac.launcher;

import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the source, target and time columns from their names and their values together. */
final class ColumnFinder {
  private static final List<String> OPTIONS = List.of("--source", "--target", "--time");
  private static final int SOURCE = 0;
  private static final int TARGET = 1;
  private static final int TIME = 2;

  /** Rows whose values are looked at. */
  private static final int SAMPLE = 2000;

  private final List<String> names;
  private final List<CsvTable.Row> sample;
  private final int[] columns = {-1, -1, -1};

  private ColumnFinder(List<String> names, List<CsvTable.Row> rows) {
    this.names = names;
    int count = Math.min(SAMPLE, rows.size());
    sample =
        IntStream.range(0, count)
            .mapToObj(i -> rows.get((int) ((long) i * rows.size() / count)))
            .toList();
  }

  /** The three columns. Each of {@code wanted} is a name, a number from 1, or null to detect it. */
  static int[] find(
      List<String> names, List<CsvTable.Row> rows, List<@Nullable String> wanted, boolean headed) {
    ColumnFinder finder = new ColumnFinder(names, rows);
    for (int role = 0; role < OPTIONS.size(); role++) {
      String given = wanted.get(role);
      finder.columns[role] =
          given != null
              ? named(names, given, OPTIONS.get(role))
              : !headed && names.size() == OPTIONS.size() ? role : -1;
    }
    finder.detect();
    if (IntStream.of(finder.columns).distinct().count() < OPTIONS.size()) {
      throw new Problem(
          "Source, target and time must be three different columns. Name them with --source,"
              + " --target and --time.");
    }
    return finder.columns;
  }

  /** The column that the user gave to an option. */
  static int named(List<String> names, String given, String option) {
    int[] byName =
        IntStream.range(0, names.size())
            .filter(column -> given.equalsIgnoreCase(names.get(column)))
            .toArray();
    if (byName.length == 0
        && given.matches("[1-9]\\d{0,5}")
        && Integer.parseInt(given) <= names.size()) {
      return Integer.parseInt(given) - 1;
    }
    if (byName.length != 1) {
      throw new Problem(
          "There is no single column '"
              + given
              + "'. Give "
              + option
              + " one of: "
              + String.join(", ", names));
    }
    return byName[0];
  }

  private void detect() {
    if (columns[TIME] < 0) {
      choose(
          TIME,
          best(
              column ->
                  (mostly(column, TimeColumn::isDate) ? 3 : 0)
                      + (name(column).asTime() == 0
                          ? 0
                          : name(column).asTime() + (mostly(column, TimeColumn::isTime) ? 2 : 0))));
    }
    List<Integer> sources =
        columns[SOURCE] < 0
            ? best(column -> endScore(column, name(column).asSource()))
            : List.of(columns[SOURCE]);
    List<Integer> targets =
        columns[TARGET] < 0
            ? best(
                column ->
                    sources.equals(List.of(column)) ? 0 : endScore(column, name(column).asTarget()))
            : List.of(columns[TARGET]);
    // Twins such as user1 and user2, or two columns that alone hold ids, go in their order.
    List<Integer> pair =
        targets.isEmpty()
            ? (sources.isEmpty() ? identities() : sources)
            : sources.isEmpty() ? targets : List.of();
    if (pair.size() == 2
        && ((sources.isEmpty() && targets.isEmpty())
            || name(pair.get(0)).kind().equals(name(pair.get(1)).kind()))) {
      columns[SOURCE] = pair.get(0);
      columns[TARGET] = pair.get(1);
    } else if (sources.isEmpty() && targets.size() == 1) {
      choose(TARGET, targets);
      choose(SOURCE, identities());
    } else {
      choose(SOURCE, sources.isEmpty() ? identities() : sources);
      choose(TARGET, targets.isEmpty() ? identities() : targets);
    }
  }

  /** A name that only mentions an end, such as user_session, is none. */
  private int endScore(int column, int byName) {
    return byName > 1 && !mostly(column, TimeColumn::isDate) ? byName : 0;
  }

  /**
   * The free columns that could name nodes: neither details, nor dates, nor fractions, nor row
   * numbers.
   */
  private List<Integer> identities() {
    return best(
        column ->
            !name(column).isDetail()
                    && !mostly(
                        column,
                        cell -> TimeColumn.isDate(cell) || cell.matches("-?\\d+[.,]\\d*[1-9]\\d*"))
                    && (sample.size() < 50
                        || sample.stream().map(row -> row.cell(column)).distinct().count()
                            < sample.size())
                ? 1
                : 0);
  }

  /** The free columns with the highest score above 0. */
  private List<Integer> best(IntUnaryOperator score) {
    int[] scores =
        IntStream.range(0, names.size())
            .map(
                column ->
                    IntStream.of(columns).anyMatch(taken -> taken == column)
                        ? 0
                        : score.applyAsInt(column))
            .toArray();
    int top = IntStream.of(scores).reduce(1, Math::max);
    return IntStream.range(0, scores.length)
        .filter(column -> scores[column] == top)
        .boxed()
        .toList();
  }

  private void choose(int role, List<Integer> found) {
    if (found.size() != 1) {
      throw new Problem(
          "Cannot tell which column is the "
              + OPTIONS.get(role).substring(2)
              + ". Give "
              + OPTIONS.get(role)
              + " one of: "
              + String.join(
                  ", ", found.isEmpty() ? names : found.stream().map(names::get).toList()));
    }
    columns[role] = found.get(0);
  }

  private boolean mostly(int column, Predicate<String> test) {
    List<String> cells =
        sample.stream().map(row -> row.cell(column)).filter(cell -> !cell.isEmpty()).toList();
    return 2 * cells.stream().filter(test).count() > cells.size();
  }

  private ColumnName name(int column) {
    return ColumnName.of(names.get(column));
  }
}
