package tawrmac.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@SuppressWarnings("StringConcatToTextBlock") // Line ends and padding are what is tested.
class EventFileTest {
  private static final String PLAIN = "source,target,time\nZoë,\"Bo, Jr\",1.5\nBo,Zoë,2\n";
  private static final List<String> EXPECTED = List.of("Zoë>Bo, Jr@1.5", "Bo>Zoë@2");

  @TempDir Path folder;

  private EventFile read(byte[] bytes, Charset encoding, String... columns) throws IOException {
    return EventFile.of(
        CsvTable.read(Files.write(folder.resolve("events.csv"), bytes), encoding, null),
        Arrays.asList(Arrays.copyOf(columns, 3)));
  }

  private EventFile read(String text, String... columns) throws IOException {
    return read(text.getBytes(StandardCharsets.UTF_8), null, columns);
  }

  private static List<String> shown(EventFile file) {
    return file.events().stream()
        .map(event -> event.source() + ">" + event.target() + "@" + event.properties().get("time"))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        PLAIN,
        "Zoë,\"Bo, Jr\",1.5\nBo,Zoë,2",
        "sep=;\r\nFrom;To;Timestamp\r\nZoë;Bo, Jr;1,5\r\nBo;Zoë;2\r\n;;\r\n",
        "Messages, all\n\n sentAt \t recipient_id \t senderId \n1.5\tBo, Jr\tZoë\n2\tZoë\tBo\n",
        "Export of 2025\n\n"
            + "note|time|src|dst|\n"
            + "x|1.5|Zoë|Bo, Jr|\n"
            + "note|time|src|dst|\n"
            + "|2|Bo|Zoe\u0308|\n"
      })
  void spreadsheetsWaysOfSavingGiveTheSameEvents(String text) throws IOException {
    assertThat(shown(read(text))).isEqualTo(EXPECTED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void aByteOrderMarkNamesTheEncoding(String encoding) throws IOException {
    assertThat(shown(read(("\ufeff" + PLAIN).getBytes(encoding), null))).isEqualTo(EXPECTED);
  }

  @Test
  void gzipIsRead() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(PLAIN.getBytes(StandardCharsets.UTF_8));
    }
    assertThat(shown(read(bytes.toByteArray(), null))).isEqualTo(EXPECTED);
  }

  @Test
  void aCodePageIsNotGuessed() throws IOException {
    byte[] bytes = PLAIN.getBytes(StandardCharsets.ISO_8859_1);
    assertThatThrownBy(() -> read(bytes, null)).hasMessageContainingAll("Line 2", "--encoding");
    assertThat(shown(read(bytes, StandardCharsets.ISO_8859_1))).isEqualTo(EXPECTED);
  }

  @Test
  void unclearColumnsMustBeNamed() throws IOException {
    String text = "a,b,begin_date,end_date\nx,y,1,2\nx,,3,4\n";
    assertThatThrownBy(() -> read(text, "a", "b"))
        .hasMessageContainingAll("--time", "begin_date, end_date");
    EventFile file = read(text, "A", "2", "end_date");
    assertThat(shown(file)).containsExactly("x>y@2");
    assertThat(file.incomplete()).containsExactly(3L);
  }

  @Test
  void aRowWithTooManyCellsIsNamed() {
    assertThatThrownBy(() -> read(PLAIN + "Bo, Jr,Zoë,3\n"))
        .hasMessageContaining("Line 4 has 4 cells");
  }

  @Test
  void usersAndItemsAreTwoKindsOfNode() throws IOException {
    assertThat(read("user_id,item_id,timestamp\n1,1,5\n").looksBipartite()).isTrue();
    assertThat(read(PLAIN).looksBipartite()).isFalse();
  }
}
