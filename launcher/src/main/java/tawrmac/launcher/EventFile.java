package tawrmac.launcher;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The events in a table. Times stay text, in the property "time", for the plugin to read.
 *
 * @param times each event's time as it will be read
 * @param columns the names of the source, target and time columns
 * @param incomplete the lines left out because one of the three was empty
 * @param notes what else was decided for the user
 */
public record EventFile(
    List<Event> events,
    List<Object> times,
    List<String> columns,
    boolean bipartite,
    List<Long> incomplete,
    List<String> notes) {
  /**
   * What the user has said of the file. A column is a name, a number from 1, or null to detect it.
   *
   * @param columns the source, target and time
   * @param bipartite null to detect it
   * @param targetTypes if there are any, the type column is detected as the one that holds them
   */
  public record Options(
      List<@Nullable String> columns,
      @Nullable String timeFormat,
      @Nullable Boolean bipartite,
      @Nullable String typeColumn,
      List<String> targetTypes) {}

  public static EventFile of(CsvTable table, Options options) {
    CsvTable.Row first = table.rows().get(0);
    // A header has no time in it, and a time has a digit.
    boolean headed =
        first.cells().stream()
                .noneMatch(cell -> cell.matches("[-+]?\\d.*|.*\\d{4}") || TimeColumn.isDate(cell))
            || first.cells().stream()
                .anyMatch(cell -> ColumnName.of(cell).isHeading() && !cell.matches(".*\\d.*"));
    List<String> names =
        headed
            ? first.cells()
            : IntStream.rangeClosed(1, first.cells().size()).mapToObj(String::valueOf).toList();
    List<CsvTable.Row> rows =
        table.rows().stream().filter(row -> !headed || !row.cells().equals(names)).toList();
    if (rows.isEmpty()) {
      throw new Problem("The file has a header and no rows below it. Export it again.");
    }
    if (headed) {
      checkWidths(rows, names.size());
    }
    ColumnFinder.Found found = ColumnFinder.find(names, rows, options.columns(), headed);
    List<Integer> columns = found.columns();
    int type = typeColumn(names, rows, options);
    Predicate<CsvTable.Row> isWhole =
        row ->
            columns.stream().noneMatch(column -> NodeIds.isMissing(row.cell(column)))
                && (type < 0 || !row.cell(type).isEmpty());
    List<CsvTable.Row> whole = rows.stream().filter(isWhole).toList();
    if (whole.isEmpty()) {
      throw new Problem(
          "The file has no row with a source, a target and a time. Name the columns with --source,"
              + " --target and --time.");
    }
    List<String> chosen = columns.stream().map(names::get).toList();
    List<String> sources = cells(whole, columns.get(0));
    List<String> targets = cells(whole, columns.get(1));
    boolean bipartite =
        Objects.requireNonNullElseGet(
            options.bipartite(),
            () ->
                Stream.of(chosen, found.kinds())
                    .anyMatch(headings -> NodeIds.areOfTwoKinds(headings, sources, targets)));
    EventFile file =
        new EventFile(
            new ArrayList<>(),
            new ArrayList<>(),
            chosen,
            bipartite,
            rows.stream().filter(isWhole.negate()).map(CsvTable.Row::line).toList(),
            new ArrayList<>(table.notes()));
    file.notes.addAll(found.notes());
    if (bipartite && options.bipartite() == null) {
      file.notes.add(
          "A source and a target with the same id are two nodes; --no-bipartite makes them one");
    }
    List<String> timeCells = cells(whole, columns.get(2));
    TimeColumn times =
        new TimeColumn(ColumnName.of(chosen.get(2)), timeCells, options.timeFormat());
    int clock = found.clock();
    List<LocalDate> days = clock < 0 ? List.of() : times.days(whole, columns.get(2));
    boolean clocked = !days.isEmpty();
    List<String> sourceKeys = NodeIds.of(sources, bipartite ? List.of() : targets);
    List<String> targetKeys = NodeIds.of(targets, bipartite ? List.of() : sources);
    for (int i = 0; i < whole.size(); i++) {
      CsvTable.Row row = whole.get(i);
      String time =
          clocked ? (days.get(i) + " " + row.cell(clock)).strip() : times.text(timeCells.get(i));
      file.times.add(times.read(time, row.line()));
      file.events.add(
          new Event(
              sourceKeys.get(i),
              targetKeys.get(i),
              type < 0
                  ? Map.of("time", time, "line", row.line())
                  : Map.of("time", time, "line", row.line(), "type", row.cell(type))));
    }
    file.notes.addAll(times.notes());
    if (clocked) {
      file.notes.add(
          "The time of day is in '" + names.get(clock) + "'; --time reads one column alone");
    }
    if (type >= 0) {
      file.notes.add("The kind of each event is in '" + names.get(type) + "'");
    }
    return file;
  }

  private static List<String> cells(List<CsvTable.Row> rows, int column) {
    return rows.stream().map(row -> row.cell(column)).toList();
  }

  private static void checkWidths(List<CsvTable.Row> rows, int width) {
    for (CsvTable.Row row : rows) {
      if (row.cells().size() > width) {
        throw new Problem(
            "Line "
                + row.line()
                + " has "
                + row.cells().size()
                + " cells, but the header has "
                + width
                + ". Quote the cells that hold the delimiter.");
      }
    }
  }

  /** -1 if types are not asked for. */
  private static int typeColumn(List<String> names, List<CsvTable.Row> rows, Options options) {
    String given = options.typeColumn();
    if (given != null || options.targetTypes().isEmpty()) {
      return given == null ? -1 : ColumnFinder.named(names, given, "--type");
    }
    String wanted = options.targetTypes().get(0);
    int[] holding =
        IntStream.range(0, names.size())
            .filter(column -> rows.stream().anyMatch(row -> row.cell(column).equals(wanted)))
            .toArray();
    if (holding.length != 1) {
      throw new Problem(
          (holding.length == 0 ? "No" : "More than one")
              + " column holds the value '"
              + wanted
              + "'. Check --target-type, and name its column with --type.");
    }
    return holding[0];
  }
}
