package tawrmac.launcher;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import tawrmac.model.times.DateText;

/**
 * What a column's cells say of its part in an event. Their form is judged from a sample. How full
 * the column is, and which others it determines, are judged from all rows, as a sample would miss
 * small baskets.
 */
final class ColumnValues {
  private static final int SAMPLE = 2000;

  /** With fewer rows, the number of distinct values says nothing. */
  private static final int TELLING = 50;

  /** A column with no more values than this is more likely a kind than a node. */
  private static final int FEW = 5;

  /** With fewer repeated values, one column could determine another by chance. */
  private static final int TELLING_REPEATS = 5;

  /** The share of repeats that must agree. The rest allows for renamed and mistyped values. */
  private static final double AGREEMENT = 0.95;

  /** A column is as full as another if it has this share of the other's filled cells. */
  private static final double AS_FULL = 0.9;

  /** An email address, or a phone number as +49 30 123456 and (555) 010-2030 are. */
  private static final Pattern CONTACT =
      Pattern.compile(
          "[^@\\s]+@[^@\\s]+\\.\\w+|\\+\\d[\\d ().-]{7,}|\\(?\\d{3}\\)?[ .-]\\d{3}[ .-]\\d{4}");

  private static final Pattern FRACTION = Pattern.compile("-?\\d+[.,]\\d*[1-9]\\d*");
  private static final Pattern CLOCK =
      Pattern.compile("(?i)\\d\\d?:\\d\\d(:\\d\\d([.,]\\d+)?)?(\\h?[ap]m)?");

  /** As 1631 and 163100 are for 16:31, 5 for 00:05, and 2400 for midnight. */
  private static final Pattern COMPACT_CLOCK =
      Pattern.compile("(([01]?\\d|2[0-3])([0-5]\\d){1,2})|[0-5]?\\d|2400");

  /** Seconds since 1970, or thousandths of them and so on, from about 1990 to 2033. */
  private static final Pattern EPOCH =
      Pattern.compile("(1\\d|[6-9])\\d{8}(\\d{3}){0,3}([.,]\\d+)?");

  /** For each row, the first row with the same value, or -1 if the value is missing. */
  private final int[] firstRows;

  private final int filledCount;
  private final int distinctCount;
  private final boolean dates;
  private final boolean times;
  private final boolean epochs;
  private final boolean clocks;
  private final boolean compactClocks;
  private final boolean fractions;
  private final boolean contacts;

  ColumnValues(List<CsvTable.Row> rows, int column) {
    Map<String, Integer> firstRowOf = new HashMap<>();
    List<String> cells = new ArrayList<>();
    firstRows = new int[rows.size()];
    for (int row = 0; row < rows.size(); row++) {
      String cell = rows.get(row).cell(column);
      if (NodeIds.isMissing(cell)) {
        firstRows[row] = -1;
      } else {
        firstRows[row] = Objects.requireNonNullElse(firstRowOf.putIfAbsent(cell, row), row);
        cells.add(cell);
      }
    }
    filledCount = cells.size();
    distinctCount = firstRowOf.size();
    int count = Math.min(SAMPLE, filledCount);
    List<String> filled =
        IntStream.range(0, count)
            .mapToObj(i -> cells.get((int) ((long) i * cells.size() / count)))
            .toList();
    dates = mostly(filled, TimeColumn::isDate);
    times = dates || mostly(filled, TimeColumn::isTime);
    epochs = mostly(filled, EPOCH.asMatchPredicate().or(DateText::isCompact));
    clocks = mostly(filled, CLOCK.asMatchPredicate());
    compactClocks =
        filled.stream().allMatch(COMPACT_CLOCK.asMatchPredicate())
            && mostly(filled, cell -> cell.length() > 2);
    fractions = mostly(filled, FRACTION.asMatchPredicate());
    contacts = mostly(filled, CONTACT.asMatchPredicate());
  }

  boolean areDates() {
    return dates;
  }

  boolean areTimes() {
    return times;
  }

  boolean areEpochs() {
    return epochs;
  }

  /** Whether they are times of day without a date. */
  boolean areClocks() {
    return clocks;
  }

  /** Whether all could be times of day without colons. */
  boolean couldBeClocks() {
    return compactClocks;
  }

  boolean areContacts() {
    return contacts;
  }

  boolean couldBeIds() {
    return filledCount > 0 && !dates && !clocks && !fractions;
  }

  /** The number of cells that are not missing. */
  int filled() {
    return filledCount;
  }

  int distinct() {
    return distinctCount;
  }

  boolean areAsFullAs(ColumnValues other) {
    return filledCount >= AS_FULL * other.filledCount;
  }

  /** Whether they recur and vary as nodes do, unlike row numbers and flags. */
  boolean recur() {
    return firstRows.length < TELLING || (repeat() && !areFew());
  }

  boolean areFew() {
    return firstRows.length >= TELLING && distinctCount <= FEW;
  }

  /** Whether a value is in several rows. */
  boolean repeat() {
    return distinctCount < filledCount;
  }

  /**
   * Whether rows with the same value here have the same value in the other column, as a product has
   * one vendor. Rows that lack either value say nothing.
   */
  boolean determine(ColumnValues other) {
    int[] expected = new int[firstRows.length];
    Arrays.fill(expected, -1);
    int repeats = 0;
    int agreeing = 0;
    for (int row = 0; row < firstRows.length; row++) {
      int value = firstRows[row];
      int otherValue = other.firstRows[row];
      if (value >= 0 && otherValue >= 0) {
        if (expected[value] < 0) {
          expected[value] = otherValue;
        } else {
          repeats++;
          agreeing += expected[value] == otherValue ? 1 : 0;
        }
      }
    }
    return repeats >= TELLING_REPEATS && agreeing >= AGREEMENT * repeats;
  }

  /** Whether each determines the other, as an id and its name do. */
  boolean mapOneToOne(ColumnValues other) {
    return determine(other) && other.determine(this);
  }

  /** Whether the other determines these and not the reverse, as a product does its vendor. */
  boolean areAttributeOf(ColumnValues other) {
    return other.determine(this) && !determine(other);
  }

  private static boolean mostly(List<String> cells, Predicate<String> test) {
    return 2 * cells.stream().filter(test).count() > cells.size();
  }
}
