package tawrmac.launcher;

import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the source, target and time columns from their names and their values together. */
final class ColumnFinder {
  private static final List<String> OPTIONS = List.of("--source", "--target", "--time");
  private static final int SOURCE = 0;
  private static final int TARGET = 1;
  private static final int TIME = 2;

  private final List<String> names;
  private final List<Column> all;
  private final int[] columns = {-1, -1, -1};

  private ColumnFinder(List<String> names, List<CsvTable.Row> rows) {
    this.names = names;
    all = Column.all(names, rows);
  }

  /**
   * What was found.
   *
   * @param columns the source, target and time
   * @param clock the column with the time of day, or -1
   * @param notes the weak guesses, for the user to check
   */
  record Found(List<Integer> columns, int clock, List<String> notes) {}

  /** Each of {@code wanted} is a name, a number from 1, or null to detect it. */
  static Found find(
      List<String> names, List<CsvTable.Row> rows, List<@Nullable String> wanted, boolean headed) {
    ColumnFinder finder = new ColumnFinder(names, rows);
    for (int role = 0; role < OPTIONS.size(); role++) {
      String given = wanted.get(role);
      finder.columns[role] =
          given != null
              ? named(names, given, OPTIONS.get(role))
              : !headed && names.size() == OPTIONS.size() ? role : -1;
    }
    List<Integer> detected =
        IntStream.range(0, OPTIONS.size())
            .filter(role -> finder.columns[role] < 0)
            .boxed()
            .toList();
    if (finder.columns[TIME] < 0) {
      finder.findTime();
    }
    finder.findEnds();
    if (IntStream.of(finder.columns).distinct().count() < OPTIONS.size()) {
      throw new Problem(
          "Source, target and time must be three different columns. Name them with --source,"
              + " --target and --time.");
    }
    return new Found(
        IntStream.of(finder.columns).boxed().toList(),
        wanted.get(TIME) == null ? finder.clock() : -1,
        detected.stream().filter(finder::isWeakGuess).map(finder::note).toList());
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

  /** The column that holds times of day and is named after that of the time; else -1. */
  private int clock() {
    List<Column> clocks =
        all.stream()
            .filter(
                column ->
                    column.name().isClockOf(name(columns[TIME])) && column.values().areClocks())
            .toList();
    return clocks.size() == 1 ? clocks.get(0).index() : -1;
  }

  private boolean isWeakGuess(int role) {
    Column column = all.get(columns[role]);
    if (role == TIME) {
      return !column.values().areDates() && TimeRank.of(column, all).compareTo(TimeRank.LIKELY) < 0;
    }
    return !EndScore.isClear(role == SOURCE ? column.name().asSource() : column.name().asTarget())
        && !name(columns[SOURCE]).mirrors(name(columns[TARGET]));
  }

  private String note(int role) {
    String option = OPTIONS.get(role);
    return "The "
        + option.substring(2)
        + " '"
        + names.get(columns[role])
        + "' is a guess; "
        + option
        + " names another column";
  }

  private void findTime() {
    choose(TIME, best(column -> TimeRank.of(column, all), TimeRank.NONE));
  }

  private void findEnds() {
    boolean targetGiven = columns[TARGET] >= 0;
    List<Integer> sources =
        columns[SOURCE] < 0
            ? best(column -> EndScore.of(column, column.name().asSource(), all))
            : List.of(columns[SOURCE]);
    List<Integer> targets =
        columns[TARGET] < 0
            ? best(
                column ->
                    sources.equals(List.of(column.index()))
                        ? 0
                        : EndScore.of(column, column.name().asTarget(), all))
            : List.of(columns[TARGET]);
    // Twins such as user1 and user2, or two columns that alone hold ids, go in their order.
    List<Integer> pair =
        targets.isEmpty()
            ? (sources.isEmpty() ? identities() : sources)
            : sources.isEmpty() ? targets : List.of();
    if (pair.size() == 2
        && baskets().stream().noneMatch(pair::contains)
        && ((sources.isEmpty() && targets.isEmpty())
            || name(pair.get(0)).kind().equals(name(pair.get(1)).kind()))) {
      columns[SOURCE] = pair.get(0);
      columns[TARGET] = pair.get(1);
    } else if (columns[SOURCE] < 0 && basketIsSource(sources, targets)) {
      choose(SOURCE, baskets());
      choose(TARGET, targets.isEmpty() ? identities() : targets);
    } else if (sources.isEmpty() && targets.size() == 1) {
      choose(TARGET, targets);
      choose(SOURCE, identities());
      // Of product and related_product, the plain one is the source.
      if (name(columns[SOURCE]).isRole()
          && name(columns[SOURCE]).sharesKindWith(name(columns[TARGET]))
          && !targetGiven) {
        columns[TARGET] = columns[SOURCE];
        columns[SOURCE] = targets.get(0);
      }
    } else {
      choose(SOURCE, sources.isEmpty() ? identities() : sources);
      choose(TARGET, targets.isEmpty() ? identities() : targets);
    }
  }

  /** Whether there is a basket, and no name points to a better source. */
  private boolean basketIsSource(List<Integer> sources, List<Integer> targets) {
    return !baskets().isEmpty()
        && sources.stream()
            .map(this::name)
            .noneMatch(name -> name.isId() || name.plural() || EndScore.isClear(name.asSource()))
        && targets.stream()
            .map(this::name)
            .allMatch(target -> target.isItem() && !hasCounterpart(target));
  }

  /** As product has in related_product. */
  private boolean hasCounterpart(ColumnName target) {
    return all.stream()
        .map(Column::name)
        .anyMatch(name -> name.isRole() && name.sharesKindWith(target));
  }

  /** The free columns that group rows into baskets. */
  private List<Integer> baskets() {
    return best(
        column ->
            column.name().isBasket() && column.values().couldBeIds() && column.values().repeat()
                ? 1
                : 0);
  }

  /** The free columns that could best name nodes. */
  private List<Integer> identities() {
    return best(IdRank::of, IdRank.NONE);
  }

  /** The free columns with the highest score above 0. */
  private List<Integer> best(Function<Column, Integer> score) {
    return best(score, 0);
  }

  /** The free columns with the highest rank above {@code none}. */
  private <R extends Comparable<R>> List<Integer> best(Function<Column, R> rank, R none) {
    List<R> ranks =
        all.stream()
            .map(
                column ->
                    IntStream.of(columns).anyMatch(taken -> taken == column.index())
                        ? none
                        : rank.apply(column))
            .toList();
    R top = Collections.max(ranks);
    return IntStream.range(0, ranks.size())
        .filter(column -> top.compareTo(none) > 0 && ranks.get(column).equals(top))
        .boxed()
        .toList();
  }

  private void choose(int role, List<Integer> found) {
    if (found.isEmpty()
        || found.stream()
            .skip(1)
            .anyMatch(other -> role == TIME || !nameTheSame(found.get(0), other))) {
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

  /** An id and its name are one reading. */
  private boolean nameTheSame(int column, int other) {
    return values(column).mapOneToOne(values(other)) && name(column).sharesKindWith(name(other));
  }

  private ColumnName name(int column) {
    return all.get(column).name();
  }

  private ColumnValues values(int column) {
    return all.get(column).values();
  }
}
