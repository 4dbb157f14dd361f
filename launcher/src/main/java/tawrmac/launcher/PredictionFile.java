package tawrmac.launcher;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.jspecify.annotations.Nullable;

/** The demo's predictions as a CSV file, under the ids of the user's own. */
final class PredictionFile {
  /** What a spreadsheet would run as a formula. A plain number is none. */
  private static final Pattern FORMULA =
      Pattern.compile("(?s)(?![-+]?\\d+(\\.\\d+)?$)[=+\\-@\\t\\r].*");

  private PredictionFile() {}

  /** Fails before any work if the file could not be written, or is the input. */
  static void check(Path output, @Nullable Path input) throws IOException {
    if (Files.isDirectory(output)
        || !Files.isWritable(requireNonNull(output.toAbsolutePath().getParent()))) {
      throw new Problem(
          "Cannot write " + output + ". Give --output a file in a folder that exists.");
    }
    if (input != null && Files.exists(output) && Files.isSameFile(input, output)) {
      throw new Problem(output + " holds the events. Give --output another file.");
    }
  }

  /**
   * Rows are source, target, probability and rank. An earlier file goes only once this one is
   * whole.
   */
  static void write(Path output, List<String> header, Iterator<List<Object>> rows)
      throws IOException {
    Path partial = output.resolveSibling(output.getFileName() + ".partial");
    try (Writer out = Files.newBufferedWriter(partial);
        CSVPrinter printer = new CSVPrinter(out, CSVFormat.DEFAULT)) {
      // Without the mark, Excel reads UTF-8 as its own code page.
      out.write('\ufeff');
      printer.printRecord(header.stream().map(PredictionFile::asText));
      while (rows.hasNext()) {
        printer.printRecord(
            rows.next().stream().map(cell -> cell instanceof String text ? asText(text) : cell));
      }
    }
    Files.move(partial, output, StandardCopyOption.ATOMIC_MOVE);
  }

  private static String asText(String cell) {
    return FORMULA.matcher(cell).matches() ? "'" + cell : cell;
  }
}
