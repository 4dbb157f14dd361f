package tawrmac.benchmarks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** A Markdown table. */
final class Table {
  private final List<List<String>> rows = new ArrayList<>();

  Table(String... header) {
    this(List.of(header));
  }

  Table(List<String> header) {
    rows.add(header);
    rows.add(Collections.nCopies(header.size(), "---"));
  }

  Table add(String... cells) {
    return add(List.of(cells));
  }

  /** Adds a row, and shows it as progress. */
  Table add(List<String> cells) {
    rows.add(cells);
    System.err.println(String.join(" | ", cells));
    return this;
  }

  Table addAll(List<String[]> more) {
    more.forEach(this::add);
    return this;
  }

  @SuppressWarnings("AnnotateFormatMethod")
  static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }

  /** The value below which this share of the values lie. */
  static double quantile(double[] values, double share) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    return sorted[(int) Math.min(sorted.length - 1, Math.floor(share * sorted.length))];
  }

  @Override
  public String toString() {
    return rows.stream()
        .map(row -> "| " + String.join(" | ", row) + " |\n")
        .collect(Collectors.joining());
  }

  static String seconds(double seconds) {
    return seconds < 1 ? format("%.1f ms", 1000 * seconds) : format("%.1f s", seconds);
  }
}
