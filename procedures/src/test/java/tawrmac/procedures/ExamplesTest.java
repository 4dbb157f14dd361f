package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs every example script, and the Cypher in the README and the docs. */
class ExamplesTest extends CypherTest {
  private static final Path EXAMPLES = Path.of("../cypher-examples");
  private static final Path SAMPLE = EXAMPLES.resolve("00-sample-graph.cypher");
  private static final Pattern BLOCK = Pattern.compile("```cypher\\R(.*?)```", Pattern.DOTALL);

  static List<Path> scripts() throws IOException {
    List<Path> scripts = new ArrayList<>(List.of(Path.of("../README.md")));
    for (Path folder : List.of(EXAMPLES, Path.of("../docs"))) {
      try (Stream<Path> files = Files.list(folder)) {
        for (Path file :
            files.filter(file -> file.toString().matches(".*\\.(md|cypher)")).sorted().toList()) {
          if (!file.equals(SAMPLE) && !statements(file).isEmpty()) {
            scripts.add(file);
          }
        }
      }
    }
    return scripts;
  }

  private static List<String> statements(Path file) throws IOException {
    String text = Files.readString(file);
    String cypher =
        file.toString().endsWith(".md")
            ? BLOCK
                .matcher(text)
                .results()
                .map(block -> block.group(1))
                .collect(Collectors.joining())
            : text;
    return Pattern.compile(";\\h*\\R")
        .splitAsStream(cypher)
        .filter(statement -> !statement.isBlank())
        .toList();
  }

  @ParameterizedTest
  @MethodSource("scripts")
  void everyStatementRunsAndEveryQuestionGetsAnAnswer(Path script) throws IOException {
    statements(SAMPLE).forEach(db::run);
    for (String statement : statements(script)) {
      List<Map<String, Object>> rows = db.run(briefly(statement));
      if (statement.matches("(?s).*(^|\\R)RETURN .*") && !statement.contains("listProgress")) {
        assertThat(rows).as(statement).isNotEmpty();
      }
    }
  }

  /** Five epochs for every example would take minutes, and show nothing more. */
  private static String briefly(String statement) {
    return statement.contains("maxEpochs")
        ? statement
        : statement.replaceFirst(
            "(tawrmac\\.train\\('\\w+', \\{)", "$1maxEpochs: 1, questionsPerEpoch: 500, ");
  }
}
