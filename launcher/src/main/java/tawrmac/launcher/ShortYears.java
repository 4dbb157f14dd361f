package tawrmac.launcher;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tawrmac.model.times.DateText;

/** Dates such as 6/25/13 and 25-Jun-13, whose year only a whole column can tell from its day. */
final class ShortYears {
  private static final Pattern DATE =
      Pattern.compile("(\\d\\d?)([/. -])(\\d\\d?|\\p{L}{3,})\\2(\\d\\d)(?![\\d:])(.*)");

  /** As in POSIX, years from here on are of the last century. */
  static final int FIRST = 1969;

  private ShortYears() {}

  /**
   * Whether some date cannot begin with its year, or the first field varies as days do and the last
   * far less. Monthly dates with the year first all end in 01.
   */
  static boolean comeLast(List<String> cells) {
    List<Matcher> dates = cells.stream().map(DATE::matcher).filter(Matcher::matches).toList();
    return dates.stream().anyMatch(ShortYears::beginsOtherwise)
        || (distinct(dates, 1) > Math.max(12, 3 * distinct(dates, 4))
            && dates.stream().anyMatch(date -> !date.group(4).equals("01")));
  }

  /** The cell with a year of four digits, if it had one of two. */
  static String inFull(String cell) {
    Matcher date = DATE.matcher(cell);
    return date.matches()
        ? cell.substring(0, date.start(4))
            + (FIRST + Math.floorMod(Integer.parseInt(date.group(4)) - FIRST, 100))
            + date.group(5)
        : cell;
  }

  private static boolean beginsOtherwise(Matcher date) {
    return date.group(1).length() == 1
        || date.group(3).length() > 2
        || (DateText.parse("20" + date.group(), DateText.Order.UNKNOWN) == null
            && DateText.parse(inFull(date.group()), DateText.Order.MONTH_FIRST) != null);
  }

  private static long distinct(List<Matcher> dates, int field) {
    return dates.stream().map(date -> date.group(field)).distinct().count();
  }
}
