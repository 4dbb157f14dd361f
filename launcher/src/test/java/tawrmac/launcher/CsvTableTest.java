package tawrmac.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CsvTableTest {
  @TempDir Path folder;

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("events.csv"), text);
  }

  private CsvTable read(String text) throws IOException {
    return CsvTable.read(file(text), null, null);
  }

  private static List<String> lastRow(CsvTable table) {
    return table.rows().get(table.rows().size() - 1).cells();
  }

  @ParameterizedTest
  @ValueSource(strings = {";", "\t", "|", " "})
  void decimalCommasAreNotDelimiters(String delimiter) throws IOException {
    List<String> header = List.of("customer", "product", "date", "price", "total");
    List<String> row = List.of("c1", "p2", "2020-01-01", "1,50", "3,00");
    CsvTable table = read(String.join(delimiter, header) + "\n" + String.join(delimiter, row));
    assertThat(table.rows()).extracting(CsvTable.Row::cells).containsExactly(header, row);
    assertThat(table.notes()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "customer;product;date;price, net;total, gross\n",
        "Sales, Berlin, 2020\nBy day, shop, till\ncustomer;product;date;price;total\n",
        "customer;product;date;price;total;note\nc2;p1;2020-01-01;1;2;late\n"
      })
  void whatIsAboveTheRowsDoesNotHideTheDelimiter(String above) throws IOException {
    assertThat(lastRow(read(above + "c1;p2;2020-01-01;1,50;3,00\n".repeat(3))))
        .containsExactly("c1", "p2", "2020-01-01", "1,50", "3,00");
  }

  @ParameterizedTest
  @ValueSource(strings = {",", ";", "\t", "|"})
  void listsAndTextInCellsAreNotSplit(String delimiter) throws IOException {
    for (String cell : List.of("a,b,c,d,e", "a;b;c;d;e", "a|b|c|d|e", "a b c d e")) {
      if (!cell.contains(delimiter)) {
        String text = "user/item/time/tags\nu/i/5/" + cell;
        assertThat(lastRow(read(text.replace("/", delimiter))))
            .containsExactly("u", "i", "5", cell);
      }
    }
  }

  @Test
  void aTieIsReportedAndTheOptionSettlesIt() throws IOException {
    String text = "a,b,5;c;6\n";
    assertThat(read(text).notes())
        .containsExactly("The delimiter ',' is a guess; --delimiter names another");
    CsvTable table = CsvTable.read(file(text), null, ";");
    assertThat(lastRow(table)).containsExactly("a,b,5", "c", "6");
    assertThat(table.notes()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"user\":\"a\",\"item\":\"b\",\"time\":1}\n{\"user\":\"b\",\"item\":\"c\",\"time\":2}\n",
        "[\n  {\n    \"user\": \"a\"\n  }\n]",
        "\ufeff{ \"events\": [] }",
        "[[1,2,3],[4,5,6]]",
        "[1, 2, 3]\n[4, 5, 6]\n"
      })
  void jsonIsNamedWithItsFix(String text) {
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(Problem.class)
        .hasMessageContainingAll("is JSON or JSON Lines", "Convert it to CSV");
  }

  @ParameterizedTest
  @CsvSource({
    "<?xml version='1.0'?><events/>, XML",
    "PAR1\u0015x, Parquet",
    "SQLite format 3, SQLite",
    "PK\u0003\u0004x, zip",
    "\u00d0\u00cf\u0011\u00e0, workbook",
    "BZh91AY&SY, Unpack it"
  })
  void otherFormatsAreNamed(String beginning, String named) throws IOException {
    Path file = Files.writeString(folder.resolve("events"), beginning, StandardCharsets.ISO_8859_1);
    assertThatThrownBy(() -> CsvTable.read(file, null, null))
        .isInstanceOf(Problem.class)
        .hasMessageContaining(named);
  }

  @ParameterizedTest
  @ValueSource(strings = {"[user],[item],[time]", "<USER>\t<ITEM>\t<TIME>", "{4f2a},{77b0},5"})
  void bracketsInCellsAreNoOtherFormat(String line) throws IOException {
    assertThat(lastRow(read(line))).containsExactly(line.split("[,\t]", -1));
  }

  @Test
  void errorsDoNotNameJavasExceptions() {
    assertThatThrownBy(() -> read("a,b,1\n\"a\"x,b,2\n"))
        .hasMessageContainingAll("line: 2", "Mend the quotes")
        .hasMessageNotContaining("Exception");
    assertThatThrownBy(() -> CsvTable.read(folder.resolve("absent.csv"), null, null))
        .hasMessageContaining("there is no such file")
        .hasMessageNotContaining("Exception");
  }

  @ParameterizedTest
  @ValueSource(strings = {"%3d %3d %d", "%-6d%-6d%-6d", "%d  %d  %d", "%d %d\t%d", "%4d\t%4d\t%4d"})
  void runsOfSpacesAreOneDelimiter(String format) throws IOException {
    StringBuilder text = new StringBuilder();
    List<List<String>> expected = new ArrayList<>();
    for (int row = 0; row < 300; row++) {
      text.append(String.format(Locale.ROOT, format, row % 120, row % 17, row)).append('\n');
      expected.add(Stream.of(row % 120, row % 17, row).map(String::valueOf).toList());
    }
    CsvTable table = read(text.toString());
    assertThat(table.rows()).extracting(CsvTable.Row::cells).isEqualTo(expected);
    assertThat(table.notes()).isEmpty();
  }

  @Test
  void quotesKeepSpacesAndEmptyCellsInAlignedRows() throws IOException {
    String text = "user    note item time\n\"A  B\"  \"\"   7    5\n";
    assertThat(lastRow(CsvTable.read(file(text), null, " "))).containsExactly("A  B", "", "7", "5");
  }

  @Test
  void twoSpacesHoldAnEmptyCellWhereThatEvensTheRows() throws IOException {
    assertThat(lastRow(read("user note item time\na x 7 5\nb  8 6\n")))
        .containsExactly("b", "", "8", "6");
  }

  @Test
  void anAlignedRowThatLacksACellIsNamed() throws IOException {
    assertThat(read("user  note  item  time\na     x     7     5\nb           8     6\n").notes())
        .singleElement()
        .asString()
        .contains("line 3", "quote cells that are empty");
  }
}
