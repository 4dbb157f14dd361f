package tawrmac.launcher;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.times.DateText;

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
    List<Long> incomplete,
    List<String> notes) {
  /**
   * What the user has said of the file. A column is a name, a number from 1, or null to detect it.
   *
   * @param columns the source, target and time
   * @param targetTypes if there are any, the type column is detected as the one that holds them
   */
  public record Options(
      List<@Nullable String> columns,
      @Nullable String timeFormat,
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
    int[] columns = ColumnFinder.find(names, rows, options.columns(), headed);
    int type = typeColumn(names, rows, options);
    TimeColumn times =
        new TimeColumn(
            rows.stream().map(row -> row.cell(columns[2])).toList(), options.timeFormat());

    UnaryOperator<String> sourceOf = keys(rows, columns[0]);
    UnaryOperator<String> targetOf = keys(rows, columns[1]);
    EventFile file =
        new EventFile(
            new ArrayList<>(),
            new ArrayList<>(),
            IntStream.of(columns).mapToObj(names::get).toList(),
            new ArrayList<>(),
            new ArrayList<>(table.notes()));
    for (CsvTable.Row row : rows) {
      if (headed && row.cells().size() > names.size()) {
        throw new Problem(
            "Line "
                + row.line()
                + " has "
                + row.cells().size()
                + " cells, but the header has "
                + names.size()
                + ". Quote the cells that hold the delimiter.");
      }
      if (IntStream.of(columns).anyMatch(column -> isMissing(row.cell(column)))
          || (type >= 0 && row.cell(type).isEmpty())) {
        file.incomplete.add(row.line());
        continue;
      }
      String time = times.text(row.cell(columns[2]));
      file.times.add(times.read(time, row.line()));
      file.events.add(
          new Event(
              sourceOf.apply(row.cell(columns[0])),
              targetOf.apply(row.cell(columns[1])),
              type < 0
                  ? Map.of("time", time, "line", row.line())
                  : Map.of("time", time, "line", row.line(), "type", row.cell(type))));
    }
    if (file.events.isEmpty()) {
      throw new Problem(
          "The file has no row with a source, a target and a time. Name the columns with --source,"
              + " --target and --time.");
    }
    if (times.order() != DateText.Order.UNKNOWN) {
      file.notes.add(
          "Dates are read with the "
              + (times.order() == DateText.Order.DAY_FIRST ? "day" : "month")
              + " first, as some of them allow nothing else");
    }
    if (type >= 0) {
      file.notes.add("The kind of each event is in '" + names.get(type) + "'");
    }
    return file;
  }

  /** Whether the column names say that sources and targets are different kinds of thing. */
  public boolean looksBipartite() {
    // Two numberings overlap by chance, but two lists of names do not.
    Set<String> names =
        events.stream()
            .map(Event::source)
            .filter(key -> !key.matches("\\d+"))
            .collect(Collectors.toSet());
    ColumnName target = ColumnName.of(columns.get(1));
    return ColumnName.of(columns.get(0)).isOtherKindThan(target)
        && (target.asTarget() > 0
            || 2 * events.stream().map(Event::target).filter(names::contains).count()
                <= events.size());
  }

  /** As databases and data frames write it. All such rows would else be one busy node. */
  private static boolean isMissing(String cell) {
    return cell.isEmpty()
        || List.of("NULL", "null", "\\N", "NaN", "nan", "#N/A", "N/A").contains(cell);
  }

  /** A data frame writes all of a column's integers as 12.0 once one of them is missing. */
  private static UnaryOperator<String> keys(List<CsvTable.Row> rows, int column) {
    boolean floats =
        rows.stream()
            .map(row -> row.cell(column))
            .allMatch(cell -> isMissing(cell) || cell.matches("-?\\d+\\.0"));
    return cell ->
        floats
            ? cell.substring(0, cell.length() - 2)
            : Normalizer.normalize(cell, Normalizer.Form.NFC);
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
