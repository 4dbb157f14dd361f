package tawrmac.launcher;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.apache.commons.csv.QuoteMode;
import org.apache.commons.io.ByteOrderMark;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a delimited file, however a spreadsheet saved it: gzipped or not, in any marked
 * Unicode form, with any common delimiter, and with titles, blank rows and padding left out.
 *
 * @param rows the header, if there is one, and the data
 * @param notes what was assumed, for the user to check
 */
public record CsvTable(List<Row> rows, List<String> notes) {
  private static final Charset WINDOWS = Charset.forName("windows-1252");

  private static final Pattern SEPARATOR_LINE =
      Pattern.compile("\\A\"?sep=([^\"\r\n])\"?\\h*(?=\\R)", Pattern.CASE_INSENSITIVE);
  private static final Pattern PADDING =
      Pattern.compile(
          "^[\\h\\s\\x{FEFF}\\x{200B}\\x00\\x1A]+|[\\h\\s\\x{FEFF}\\x{200B}\\x00\\x1A]+$");

  /** Rows from which the delimiter and the table's width are judged. */
  private static final int SNIFFED_ROWS = 200;

  /** The fewest columns that a table of events has. */
  private static final int EVENT_WIDTH = 3;

  /** Trimmed cells, without the empty ones at the end, and the line on which the row ends. */
  public record Row(long line, List<String> cells) {
    /** Empty if the row ends before it. */
    public String cell(int column) {
      return column < cells.size() ? cells.get(column) : "";
    }
  }

  /** Either option may be null, and is then detected. */
  public static CsvTable read(Path file, @Nullable Charset encoding, @Nullable String delimiter) {
    return read(file, encoding, delimiter, EVENT_WIDTH);
  }

  /** Reads a table of at least {@code minWidth} columns. */
  public static CsvTable read(
      Path file, @Nullable Charset encoding, @Nullable String delimiter, int minWidth) {
    byte[] bytes = bytes(file);
    OtherFormats.refuse(
        file,
        new String(
            bytes, 0, Math.min(bytes.length, OtherFormats.PREFIX), StandardCharsets.ISO_8859_1));
    Charset charset = charsetOf(bytes, encoding);
    String text = decode(bytes, charset, file);
    // A byte order mark, or UTF-16, hides a text format until it is decoded.
    OtherFormats.refuse(file, text);
    Matcher declared = SEPARATOR_LINE.matcher(text);
    List<String> choices =
        delimiter != null
            ? List.of(Delimiters.given(delimiter))
            : declared.find() ? List.of(declared.group(1)) : Delimiters.COMMON;
    String body = declared.replaceFirst("");
    List<String> best =
        Delimiters.best(choices, choice -> sniff(body, choice, isAligned(body, choice)), minWidth);
    // Where no single delimiter fits, spaces and tabs may be mixed.
    boolean mixed =
        best.isEmpty()
            && choices.contains(" ")
            && Delimiters.usualWidth(sniff(body.replace('\t', ' '), " ", true)) >= minWidth;
    String chosen = mixed ? " " : (best.isEmpty() ? choices : best).get(0);
    boolean aligned = mixed || isAligned(body, chosen);
    List<Row> rows;
    try {
      rows = parse(mixed ? body.replace('\t', ' ') : body, chosen, aligned, Long.MAX_VALUE);
    } catch (UncheckedIOException e) {
      throw new Problem(
          file + " is not well-formed CSV: " + reason(e) + ". Mend the quotes there.");
    }
    int width = Delimiters.usualWidth(rows.subList(0, Math.min(rows.size(), SNIFFED_ROWS)));
    if (width < minWidth) {
      throw new Problem(
          file
              + " has no table with source, target and time columns. If it has, name its delimiter"
              + " with --delimiter.");
    }
    List<String> notes = new ArrayList<>();
    if (encoding == null && charset.equals(WINDOWS)) {
      notes.add("The file is not Unicode, and is read as windows-1252; --encoding names another");
    }
    if (best.size() > 1) {
      notes.add(
          "The delimiter '"
              + chosen.replace("\t", "tab")
              + "' is a guess; --delimiter names another");
    }
    List<Row> table =
        rows.stream()
            .dropWhile(
                row -> row.cells().stream().filter(cell -> !cell.isEmpty()).count() < minWidth)
            .toList();
    table.stream()
        .filter(row -> aligned && row.cells().size() != width)
        .findFirst()
        .ifPresent(
            row ->
                notes.add(
                    "Runs of spaces separate the cells, and line "
                        + row.line()
                        + " has not the usual "
                        + width
                        + "; quote cells that are empty or hold a space"));
    return new CsvTable(table, List.copyOf(notes));
  }

  private static byte[] bytes(Path file) {
    try {
      byte[] bytes = Files.readAllBytes(file);
      if (!startsWith(bytes, new byte[] {0x1f, (byte) 0x8b})) {
        return bytes;
      }
      try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(bytes))) {
        return in.readAllBytes();
      }
    } catch (IOException e) {
      throw new Problem(
          "Cannot read "
              + file
              + " ("
              + reason(e)
              + "). Check the path, and that the file is whole.");
    }
  }

  /** What went wrong, without the names of Java's exceptions. */
  private static String reason(Throwable failure) {
    if (failure.getCause() != null) {
      return reason(failure.getCause());
    }
    if (failure instanceof NoSuchFileException) {
      return "there is no such file";
    }
    return failure instanceof AccessDeniedException
        ? "permission is denied"
        : Objects.requireNonNullElse(failure.getMessage(), "it ends too early");
  }

  private static Charset charsetOf(byte[] bytes, @Nullable Charset given) {
    return Stream.of(
            ByteOrderMark.UTF_32LE,
            ByteOrderMark.UTF_32BE,
            ByteOrderMark.UTF_16LE,
            ByteOrderMark.UTF_16BE,
            ByteOrderMark.UTF_8)
        .filter(mark -> startsWith(bytes, mark.getBytes()))
        .map(mark -> Charset.forName(mark.getCharsetName()))
        .findFirst()
        .orElse(given != null ? given : unmarked(bytes));
  }

  private static String decode(byte[] bytes, Charset charset, Path file) {
    ByteBuffer buffer = ByteBuffer.wrap(bytes);
    try {
      return charset.newDecoder().decode(buffer).toString().replaceFirst("\\A\\x{FEFF}+", "");
    } catch (CharacterCodingException e) {
      long line = 1 + IntStream.range(0, buffer.position()).filter(i -> bytes[i] == '\n').count();
      throw new Problem(
          "Line "
              + line
              + " of "
              + file
              + " is not "
              + charset
              + " text. Name the file's encoding, as in --encoding shift_jis.");
    }
  }

  /**
   * Text without a mark is UTF-16 if every other byte of its beginning is zero, and Excel's Western
   * code page if most of its other letters are not UTF-8.
   */
  private static Charset unmarked(byte[] bytes) {
    if (bytes.length >= 4 && (bytes[0] == 0) != (bytes[1] == 0)) {
      return bytes[0] == 0 ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
    }
    String tried = new String(bytes, StandardCharsets.UTF_8);
    long broken = tried.chars().filter(letter -> letter == '\ufffd').count();
    return broken > tried.chars().filter(letter -> letter >= 128).count() - broken
        ? WINDOWS
        : StandardCharsets.UTF_8;
  }

  private static boolean startsWith(byte[] bytes, byte[] prefix) {
    return bytes.length >= prefix.length
        && Arrays.equals(bytes, 0, prefix.length, prefix, 0, prefix.length);
  }

  /**
   * Whether a run of spaces is one delimiter. It is not if the rows are more even with an empty
   * cell between every two spaces.
   */
  private static boolean isAligned(String text, String delimiter) {
    return delimiter.equals(" ")
        && Delimiters.ofUnusualWidth(sniff(text, delimiter, true))
            <= Delimiters.ofUnusualWidth(sniff(text, delimiter, false));
  }

  private static List<Row> sniff(String text, String delimiter, boolean aligned) {
    try {
      return parse(text, delimiter, aligned, SNIFFED_ROWS);
    } catch (UncheckedIOException quotesDoNotFit) {
      return List.of();
    }
  }

  private static List<Row> parse(String text, String delimiter, boolean aligned, long limit) {
    // Under this quote mode, a cell is null only if it is empty and has no quotes.
    CSVFormat format =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(delimiter)
            .setIgnoreSurroundingSpaces(delimiter.matches("\\S"))
            .setQuoteMode(QuoteMode.ALL_NON_NULL)
            .get();
    List<Row> rows = new ArrayList<>();
    try (CSVParser parser = format.parse(new StringReader(text))) {
      for (Iterator<CSVRecord> records = parser.iterator();
          rows.size() < limit && records.hasNext(); ) {
        List<String> cells =
            new ArrayList<>(
                records.next().stream()
                    .filter(cell -> cell != null || !aligned)
                    .map(cell -> cell == null ? "" : PADDING.matcher(cell).replaceAll(""))
                    .toList());
        while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
          cells.remove(cells.size() - 1);
        }
        if (!cells.isEmpty()) {
          rows.add(new Row(parser.getCurrentLineNumber(), List.copyOf(cells)));
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return rows;
  }
}
