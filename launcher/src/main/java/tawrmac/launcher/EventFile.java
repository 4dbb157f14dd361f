package tawrmac.launcher;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The events in a table. Times stay text, in the property {@code time}, for the plugin to read.
 *
 * @param columns the names of the source, target and time columns
 * @param incomplete the lines left out because one of the three was empty
 */
public record EventFile(List<Event> events, List<String> columns, List<Long> incomplete) {
  private static final List<String> OPTIONS = List.of("--source", "--target", "--time");
  private static final List<List<String>> USUAL_NAMES =
      List.of(
          List.of(
              "source",
              "src",
              "from",
              "sender",
              "caller",
              "payer",
              "originator",
              "user",
              "customer",
              "buyer",
              "u"),
          List.of(
              "target",
              "dst",
              "dest",
              "destination",
              "to",
              "recipient",
              "receiver",
              "callee",
              "payee",
              "beneficiary",
              "item",
              "product",
              "i"),
          List.of("time", "timestamp", "ts", "datetime", "date", "at", "when", "t"));
  private static final Pattern DECIMAL_COMMA = Pattern.compile("-?\\d+,\\d+");

  /**
   * {@code wanted} has the source, target and time columns, each by name, by number from 1, or null
   * to detect it.
   */
  public static EventFile of(CsvTable table, List<@Nullable String> wanted) {
    CsvTable.Row first = table.rows().get(0);
    // A header has no time in it, and a time has a digit.
    boolean headed =
        first.cells().stream().noneMatch(cell -> cell.matches("[-+]?\\d.*|.*\\d{4}"))
            || named(first.cells(), 0).size() == 1;
    List<String> names =
        headed
            ? first.cells()
            : IntStream.rangeClosed(1, first.cells().size()).mapToObj(String::valueOf).toList();
    int[] columns = columns(names, wanted, headed);
    List<CsvTable.Row> rows =
        table.rows().stream().filter(row -> !headed || !row.cells().equals(names)).toList();
    UnaryOperator<String> timeOf = decimalMark(rows, columns[2]);
    List<Event> events = new ArrayList<>();
    List<Long> incomplete = new ArrayList<>();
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
      if (IntStream.of(columns).anyMatch(column -> row.cell(column).isEmpty())) {
        incomplete.add(row.line());
      } else {
        events.add(
            new Event(
                key(row.cell(columns[0])),
                key(row.cell(columns[1])),
                Map.of("time", timeOf.apply(row.cell(columns[2])), "line", row.line())));
      }
    }
    if (events.isEmpty()) {
      throw new Problem(
          "The file has no row with a source, a target and a time. Name the columns with --source,"
              + " --target and --time.");
    }
    return new EventFile(events, IntStream.of(columns).mapToObj(names::get).toList(), incomplete);
  }

  /** Whether the column names say that sources and targets are different kinds of thing. */
  public boolean looksBipartite() {
    return words(columns.get(1)).stream().anyMatch(Set.of("item", "product")::contains);
  }

  private static String key(String cell) {
    return Normalizer.normalize(cell, Normalizer.Form.NFC);
  }

  /**
   * 12,5 is a decimal. If every comma has three digits after it, it may as well mark thousands, and
   * stays.
   */
  private static UnaryOperator<String> decimalMark(List<CsvTable.Row> rows, int column) {
    boolean comma =
        rows.stream()
            .map(row -> row.cell(column))
            .anyMatch(
                time ->
                    DECIMAL_COMMA.matcher(time).matches() && !time.matches("-?\\d{1,3},\\d{3}"));
    return time -> comma && DECIMAL_COMMA.matcher(time).matches() ? time.replace(',', '.') : time;
  }

  private static int[] columns(List<String> names, List<@Nullable String> wanted, boolean headed) {
    int[] columns = new int[OPTIONS.size()];
    for (int role = 0; role < columns.length; role++) {
      String given = wanted.get(role);
      List<Integer> found =
          given != null
              ? matching(names, given)
              : headed
                  ? named(names, role)
                  : names.size() == columns.length ? List.of(role) : List.of();
      if (found.size() != 1) {
        throw new Problem(
            (given == null
                    ? "Cannot tell which column is the " + OPTIONS.get(role).substring(2)
                    : "There is no single column '" + given + "'")
                + ". Give "
                + OPTIONS.get(role)
                + " one of: "
                + String.join(", ", names));
      }
      columns[role] = found.get(0);
    }
    if (IntStream.of(columns).distinct().count() < columns.length) {
      throw new Problem(
          "Source, target and time must be three different columns. Name them with --source,"
              + " --target and --time.");
    }
    return columns;
  }

  private static List<Integer> matching(List<String> names, String given) {
    List<Integer> byName = where(names, given::equalsIgnoreCase);
    return byName.isEmpty()
            && given.matches("[1-9]\\d{0,5}")
            && Integer.parseInt(given) <= names.size()
        ? List.of(Integer.parseInt(given) - 1)
        : byName;
  }

  /** The columns with a usual name for the role or, failing that, with one among their words. */
  private static List<Integer> named(List<String> names, int role) {
    List<String> usual = USUAL_NAMES.get(role);
    List<Integer> exact = where(names, name -> usual.contains(String.join("", words(name))));
    return exact.isEmpty()
        ? where(names, name -> words(name).stream().anyMatch(usual::contains))
        : exact;
  }

  private static List<Integer> where(List<String> names, Predicate<String> test) {
    return IntStream.range(0, names.size())
        .filter(column -> test.test(names.get(column)))
        .boxed()
        .toList();
  }

  private static List<String> words(String name) {
    return Pattern.compile("[^\\p{L}]+|(?<=\\p{Ll})(?=\\p{Lu})")
        .splitAsStream(name)
        .filter(word -> !word.isEmpty())
        .map(word -> word.toLowerCase(Locale.ROOT))
        .toList();
  }
}
