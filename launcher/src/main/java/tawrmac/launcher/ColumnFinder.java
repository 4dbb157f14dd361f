package tawrmac.launcher;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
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
  private final List<String> notes = new ArrayList<>();

  private ColumnFinder(List<String> names, List<CsvTable.Row> rows) {
    this.names = names;
    all = Column.all(names, rows);
  }

  /**
   * What was found.
   *
   * @param columns the source, target and time
   * @param kinds the headings that first pointed to the source and the target, and so say what kind
   *     of thing each is
   * @param clock the column with the time of day, or -1
   * @param notes the weak guesses, for the user to check
   */
  record Found(List<Integer> columns, List<String> kinds, int clock, List<String> notes) {}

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
      finder.choose(
          TIME,
          Dependencies.fullest(
              finder.best(column -> TimeRank.of(column, finder.all), TimeRank.NONE)));
    }
    Dependencies dependencies = new Dependencies(finder.all, finder.column(TIME));
    finder.findEnds(dependencies);
    if (IntStream.of(finder.columns).distinct().count() < OPTIONS.size()) {
      throw new Problem(
          "Source, target and time must be three different columns. Name them with --source,"
              + " --target and --time.");
    }
    List<String> kinds = List.of(finder.column(SOURCE).heading(), finder.column(TARGET).heading());
    List<Integer> byName = IntStream.of(finder.columns).boxed().toList();
    finder.overrule(detected, dependencies);
    finder.checkEndsDiffer(detected);
    detected.stream()
        .filter(role -> finder.columns[role] == byName.get(role) && finder.isWeakGuess(role))
        .forEach(role -> finder.note(role, ""));
    return new Found(
        IntStream.of(finder.columns).boxed().toList(),
        kinds,
        wanted.get(TIME) == null ? finder.clock() : -1,
        List.copyOf(finder.notes));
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
            .filter(column -> column.name().isClockOf(name(TIME)) && column.values().areClocks())
            .toList();
    return clocks.size() == 1 ? clocks.get(0).index() : -1;
  }

  private boolean isWeakGuess(int role) {
    Column column = column(role);
    if (role == TIME) {
      return !column.values().areDates() && TimeRank.of(column, all).compareTo(TimeRank.LIKELY) < 0;
    }
    return !EndScore.isClear(role == SOURCE ? column.name().asSource() : column.name().asTarget())
        && !name(SOURCE).mirrors(name(TARGET));
  }

  private void note(int role, String reason) {
    String option = OPTIONS.get(role);
    notes.add(
        "The "
            + option.substring(2)
            + " '"
            + column(role).heading()
            + "' is a guess"
            + reason
            + "; "
            + option
            + " names another column");
  }

  private void findEnds(Dependencies dependencies) {
    boolean targetGiven = columns[TARGET] >= 0;
    List<Column> sources =
        columns[SOURCE] >= 0
            ? List.of(column(SOURCE))
            : best(
                column ->
                    isSynonym(column, taken(), dependencies) ? 0 : EndScore.asSource(column, all));
    List<Column> source = dependencies.narrow(sources, List.of());
    List<Column> targets =
        targetGiven
            ? List.of(column(TARGET))
            : best(
                column ->
                    source.size() == 1
                            && (source.contains(column) || isSynonym(column, source, dependencies))
                        ? 0
                        : EndScore.asTarget(column, all));
    List<Column> pair = twins(sources, targets, dependencies);
    if (!pair.isEmpty()) {
      choose(SOURCE, pair.subList(0, 1));
      choose(TARGET, pair.subList(1, 2));
    } else if (columns[SOURCE] < 0 && basketIsSource(sources, targets)) {
      choose(SOURCE, baskets());
      chooseEnd(TARGET, targets, dependencies);
    } else if (sources.isEmpty() && dependencies.narrow(targets, List.of()).size() == 1) {
      chooseEnd(TARGET, targets, dependencies);
      chooseEnd(SOURCE, sources, dependencies);
      // Of product and related_product, the plain one is the source.
      if (name(SOURCE).isRole() && name(SOURCE).sharesKindWith(name(TARGET)) && !targetGiven) {
        int plain = columns[TARGET];
        columns[TARGET] = columns[SOURCE];
        columns[SOURCE] = plain;
      }
    } else {
      chooseEnd(SOURCE, sources, dependencies);
      chooseEnd(TARGET, targets, dependencies);
    }
  }

  /**
   * Two columns that are the ends in their order: user1 and user2, two of email addresses, or two
   * that alone hold ids. Empty if there are none.
   */
  private List<Column> twins(
      List<Column> sources, List<Column> targets, Dependencies dependencies) {
    boolean unnamed = sources.isEmpty() && targets.isEmpty();
    List<Column> tied =
        unnamed
            ? best(IdRank::of, IdRank.NONE)
            : targets.isEmpty() ? sources : sources.isEmpty() ? targets : List.of();
    List<Column> pair = tied.size() > 2 ? dependencies.narrow(tied, List.of()) : tied;
    return pair.size() == 2
            && baskets().stream().noneMatch(pair::contains)
            && dependencies.couldBeEnds(pair.get(0), pair.get(1))
            && (unnamed
                || pair.stream().allMatch(column -> column.values().areContacts())
                || pair.get(0).name().kind().equals(pair.get(1).name().kind()))
        ? pair
        : List.of();
  }

  /** Takes the best of the columns that are named as this end, or else of all that hold ids. */
  private void chooseEnd(int role, List<Column> named, Dependencies dependencies) {
    List<Column> taken = taken();
    List<Column> tied =
        named.isEmpty()
            ? best(
                column -> isSynonym(column, taken, dependencies) ? IdRank.NONE : IdRank.of(column),
                IdRank.NONE)
            : named;
    choose(role, dependencies.narrow(tied, taken));
  }

  private static boolean isSynonym(Column column, List<Column> ends, Dependencies dependencies) {
    return ends.stream().anyMatch(end -> dependencies.areSynonyms(column, end));
  }

  /** Replaces the detected ends for which the values point to a better column. */
  private void overrule(List<Integer> detected, Dependencies dependencies) {
    if (name(SOURCE).mirrors(name(TARGET))) {
      return;
    }
    if (detected.contains(TARGET)) {
      replace(TARGET, dependencies.fuller(column(TARGET), column(SOURCE)), "is fuller than");
      if (!isBeyondDoubt(TARGET)) {
        replace(TARGET, dependencies.item(column(TARGET), column(SOURCE)), "determines");
      }
    }
    if (detected.contains(SOURCE)) {
      if (!isBeyondDoubt(SOURCE)) {
        replace(
            SOURCE,
            dependencies.actor(column(SOURCE), column(TARGET)),
            "varies for one target, unlike");
      }
      if (name(SOURCE).isBasket()) {
        replace(
            SOURCE, dependencies.owner(column(SOURCE), column(TARGET)), "is the same within each");
      } else {
        replace(SOURCE, dependencies.fuller(column(SOURCE), column(TARGET)), "is fuller than");
      }
    }
  }

  /** As sender and product_id are, unlike author and vendor, which may describe an item. */
  private boolean isBeyondDoubt(int role) {
    return name(role).isDirection() || (name(role).isUsual() && !isWeakGuess(role));
  }

  private void replace(int role, Optional<Column> better, String relation) {
    better.ifPresent(
        column -> {
          String replaced = column(role).heading();
          columns[role] = column.index();
          note(role, ", as it " + relation + " '" + replaced + "'");
        });
  }

  /** Ends that map one to one are read only if the user or their names leave no doubt. */
  private void checkEndsDiffer(List<Integer> detected) {
    if (!column(SOURCE).values().mapOneToOne(column(TARGET).values())) {
      return;
    }
    String fault =
        "'"
            + column(SOURCE).heading()
            + "' and '"
            + column(TARGET).heading()
            + "' map one to one, so there is nothing to predict";
    if (detected.stream().anyMatch(role -> role != TIME && isWeakGuess(role))) {
      throw new Problem(fault + ". Name two other columns with --source and --target.");
    }
    notes.add(fault + "; --source and --target name other columns");
  }

  /** Whether there is a basket, and no column points to a better source. */
  private boolean basketIsSource(List<Column> sources, List<Column> targets) {
    return !baskets().isEmpty()
        && sources.stream().noneMatch(source -> EndScore.isOwnContact(source, all))
        && sources.stream()
            .map(Column::name)
            .noneMatch(name -> name.isId() || name.plural() || EndScore.isClear(name.asSource()))
        && targets.stream()
            .map(Column::name)
            .allMatch(target -> target.isItem() && !hasCounterpart(target));
  }

  /** As product has in related_product. */
  private boolean hasCounterpart(ColumnName target) {
    return all.stream()
        .map(Column::name)
        .anyMatch(name -> name.isRole() && name.sharesKindWith(target));
  }

  /** The free columns that group rows into baskets. */
  private List<Column> baskets() {
    return best(
        column ->
            column.name().isBasket() && column.values().couldBeIds() && column.values().repeat()
                ? 1
                : 0);
  }

  /** The free columns with the highest score above 0. */
  private List<Column> best(Function<Column, Integer> score) {
    return best(score, 0);
  }

  /** The free columns with the highest rank above {@code none}. */
  private <R extends Comparable<R>> List<Column> best(Function<Column, R> rank, R none) {
    List<R> ranks =
        all.stream()
            .map(
                column ->
                    IntStream.of(columns).anyMatch(taken -> taken == column.index())
                        ? none
                        : rank.apply(column))
            .toList();
    R top = Collections.max(ranks);
    return all.stream()
        .filter(column -> top.compareTo(none) > 0 && ranks.get(column.index()).equals(top))
        .toList();
  }

  private void choose(int role, List<Column> found) {
    if (found.size() != 1) {
      throw new Problem(
          "Cannot tell which column is the "
              + OPTIONS.get(role).substring(2)
              + ". Give "
              + OPTIONS.get(role)
              + " one of: "
              + String.join(
                  ", ", found.isEmpty() ? names : found.stream().map(Column::heading).toList()));
    }
    columns[role] = found.get(0).index();
  }

  /** The ends that are known so far. */
  private List<Column> taken() {
    return IntStream.of(SOURCE, TARGET)
        .filter(role -> columns[role] >= 0)
        .mapToObj(this::column)
        .toList();
  }

  private Column column(int role) {
    return all.get(columns[role]);
  }

  private ColumnName name(int role) {
    return column(role).name();
  }
}
