package tawrmac.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

@Isolated("Replaces System.out")
class DemoCommandTest {
  private static final String PURCHASES = "user,item,time\n1,2.0,5\n2,1.0,6\n";

  @TempDir Path folder;

  /** What --check prints for a file with this text. */
  private String check(String text, String... options) throws IOException, InterruptedException {
    List<String> arguments = new ArrayList<>(List.of(options));
    arguments.add("--check");
    arguments.add(Files.writeString(folder.resolve("events.csv"), text).toString());
    DemoCommand command =
        CommandLine.populateCommand(new DemoCommand(), arguments.toArray(String[]::new));
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    PrintStream original = System.out;
    try (PrintStream out = new PrintStream(printed, true, UTF_8)) {
      System.setOut(out);
      assertThat(command.call()).isZero();
    } finally {
      System.setOut(original);
    }
    return printed.toString(UTF_8);
  }

  @Test
  void noBipartiteMakesSourcesAndTargetsOneKindOfNode() throws Exception {
    assertThat(check(PURCHASES)).contains("as a bipartite graph", "--no-bipartite", "1 -> 2.0 at");
    assertThat(check(PURCHASES, "--no-bipartite"))
        .contains("1 -> 2 at", "2 -> 1 at")
        .doesNotContain("bipartite");
  }

  @Test
  void bipartiteMakesThemTwoKinds() throws Exception {
    String messages = "from,to,time\n1,2,5\n";
    assertThat(check(messages)).doesNotContain("bipartite");
    assertThat(check(messages, "--bipartite")).contains("as a bipartite graph");
  }

  @Test
  void theTwoOptionsExcludeEachOther() {
    assertThatThrownBy(() -> check(PURCHASES, "--bipartite", "--no-bipartite"))
        .isInstanceOf(Problem.class)
        .hasMessage("Give only one of --bipartite and --no-bipartite.");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\"", "\n"})
  void anImpossibleDelimiterIsRefusedByItsOption(String delimiter) {
    assertThatThrownBy(() -> check(PURCHASES, "--delimiter", delimiter))
        .isInstanceOf(Problem.class)
        .hasMessageContainingAll("--delimiter cannot be empty", "leave it out");
  }

  @ParameterizedTest
  @ValueSource(strings = {"\t", "\\t", "tab"})
  void aTabMayBeSpelledOut(String tab) throws Exception {
    assertThat(check(PURCHASES.replace(',', '\t'), "--delimiter", tab)).contains("Read 2 events");
  }

  @Test
  void anUnknownEncodingIsRefusedByItsOption() throws Exception {
    assertThat(check(PURCHASES, "--encoding", "latin1")).contains("Read 2 events");
    assertThatThrownBy(() -> check(PURCHASES, "--encoding", ""))
        .isInstanceOf(Problem.class)
        .hasMessageContaining("Give --encoding a name");
  }
}
