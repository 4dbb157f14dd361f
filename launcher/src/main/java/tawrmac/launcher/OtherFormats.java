package tawrmac.launcher;

import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** Recognises files that are not delimited text by how they begin, and says how to convert them. */
final class OtherFormats {
  /** The number of characters at a file's beginning that tell its format. */
  static final int PREFIX = 1000;

  private static final String EXPORT = "Export the events as CSV, one to a row.";

  private record Format(String name, String beginning, String fix) {}

  private static final List<Format> ALL =
      List.of(
          new Format("a workbook or a zip archive", "PK\\x03\\x04", "Save the sheet as CSV."),
          new Format("a workbook", "\\xD0\\xCF\\x11\\xE0", "Save the sheet as CSV."),
          new Format(
              "compressed, but not with gzip",
              "BZh\\d1AY|\\xFD7zXZ|\\x28\\xB5\\x2F\\xFD|7z\\xBC\\xAF",
              "Unpack it first."),
          new Format("a Parquet file", "PAR1\\x15", EXPORT),
          new Format("an Arrow file", "ARROW1\\x00", EXPORT),
          new Format("an SQLite database", "SQLite format 3", EXPORT),
          new Format(
              "XML or HTML", "(?i)\\s*<(\\?xml|!doctype|html|table|\\w[^>]*>\\s*\\R\\s*<)", EXPORT),
          // A heading such as [user] and an id such as {4f2a} are not JSON.
          new Format(
              "JSON or JSON Lines",
              "\\s*(\\{\\s*[\"'}]|\\[\\s*([\\[\\]{\"]|-?[\\d.]+\\s*,))",
              "Convert it to CSV with one event to a row, for example with jq's @csv."));

  private OtherFormats() {}

  /**
   * Fails if the file is in one of these formats.
   *
   * @param beginning the file's text, or its first bytes as one character each
   */
  static void refuse(Path file, String beginning) {
    for (Format format : ALL) {
      if (Pattern.compile(format.beginning()).matcher(beginning).lookingAt()) {
        throw new Problem(file + " is " + format.name() + ". " + format.fix());
      }
    }
  }
}
