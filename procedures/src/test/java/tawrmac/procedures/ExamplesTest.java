package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.neo4j.graphdb.Result;

/**
 * Runs every example script, and compares the Cypher in the README and the docs with the result
 * that follows it. -Dtawrmac.update=true rewrites those results.
 */
class ExamplesTest extends CypherTest {
  private static final Path EXAMPLES = Path.of("../cypher-examples");
  private static final Path SAMPLE = EXAMPLES.resolve("00-sample-graph.cypher");

  /** Statements, and a table with the last one's rows. */
  private static final Pattern EXAMPLE =
      Pattern.compile("```cypher\\n(.*?)```\\n\\n((?:\\|[^\\n]*\\n)*)", Pattern.DOTALL);

  /** Processors round differently, and a training carries that into its results. */
  private static final double TOLERANCE = 0.03;

  static List<Path> scripts() throws IOException {
    return filesIn(EXAMPLES).filter(file -> !file.equals(SAMPLE)).toList();
  }

  static List<Path> pages() throws IOException {
    List<Path> pages = new ArrayList<>(List.of(Path.of("../README.md")));
    for (Path page : filesIn(Path.of("../docs")).toList()) {
      if (Files.readString(page).contains("```cypher")) {
        pages.add(page);
      }
    }
    return pages;
  }

  private static Stream<Path> filesIn(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> file.toString().matches(".*\\.(md|cypher)"))
          .sorted()
          .toList()
          .stream();
    }
  }

  private static List<String> statements(String cypher) {
    return Pattern.compile(";\\h*\\R")
        .splitAsStream(cypher)
        .filter(statement -> !statement.isBlank())
        .toList();
  }

  private static void loadSample(Database database) throws IOException {
    statements(Files.readString(SAMPLE)).forEach(database::run);
  }

  @ParameterizedTest
  @MethodSource("scripts")
  @Tag("slow")
  void everyStatementRunsAndEveryReturnHasRows(Path script) throws IOException {
    loadSample(db);
    for (String statement : statements(Files.readString(script))) {
      List<Map<String, Object>> rows = db.run(briefly(statement));
      if (statement.matches("(?s).*(^|\\R)RETURN .*") && !statement.contains("listProgress")) {
        assertThat(rows).as(statement).isNotEmpty();
      }
    }
  }

  /** Whole epochs for every script would take minutes, and show nothing more. */
  private static String briefly(String statement) {
    return statement.contains("maxEpochs")
        ? statement
        : statement.replaceFirst(
            "(tawrmac\\.train\\('\\w+', \\{)",
            "$1maxEpochs: 1, questionsPerEpoch: 200, refit: false,  ");
  }

  @ParameterizedTest
  @MethodSource("pages")
  void everyExampleGivesTheResultThatFollowsIt(Path page) throws IOException {
    // A used database hands out node ids in any order. That reorders tied events, and so changes a
    // training as another seed would.
    try (Database fresh = new Database(builder -> builder)) {
      loadSample(fresh);
      compareOrUpdate(page, fresh);
    }
  }

  private static void compareOrUpdate(Path page, Database database) throws IOException {
    String text = Files.readString(page).replace("\r\n", "\n");
    boolean update = Boolean.getBoolean("tawrmac.update");
    String current =
        EXAMPLE
            .matcher(text)
            .replaceAll(
                example -> {
                  String table = "";
                  for (String statement : statements(example.group(1))) {
                    table =
                        database
                            .service()
                            .executeTransactionally(statement, Map.of(), ExamplesTest::table);
                  }
                  if (!update) {
                    assertAlike(table, example.group(2), example.group(1));
                  }
                  return Matcher.quoteReplacement(
                      "```cypher\n" + example.group(1) + "```\n\n" + table);
                });
    if (update) {
      Files.writeString(page, current);
    }
  }

  private static String table(Result result) {
    List<String> columns = result.columns();
    return Stream.concat(
            Stream.of(columns, Collections.nCopies(columns.size(), "---")),
            result.stream()
                .map(row -> columns.stream().map(column -> cell(row.get(column))).toList()))
        .map(cells -> "| " + String.join(" | ", cells) + " |\n")
        .collect(Collectors.joining());
  }

  private static String cell(Object value) {
    return value instanceof Double number
        ? String.format(Locale.ROOT, "%.2f", number)
        : String.valueOf(value);
  }

  private static void assertAlike(String actual, String shown, String cypher) {
    Pattern decimal = Pattern.compile("\\d+\\.\\d+");
    assertThat(decimal.matcher(actual).replaceAll("#"))
        .as(cypher)
        .isEqualTo(decimal.matcher(shown).replaceAll("#"));
    Function<String, double[]> numbers =
        table ->
            decimal
                .matcher(table)
                .results()
                .mapToDouble(match -> Double.parseDouble(match.group()))
                .toArray();
    double[] expected = numbers.apply(shown);
    double[] found = numbers.apply(actual);
    for (int i = 0; i < expected.length; i++) {
      assertThat(found[i])
          .as(cypher)
          .isCloseTo(expected[i], within(TOLERANCE * Math.max(1, expected[i])));
    }
  }
}
