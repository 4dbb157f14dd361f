package tawrmac.model.times;

import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads a date with an optional time of day and zone in one pass, as databases, logs, mail and
 * spreadsheets spell them. The year needs four digits. Text that could mean two things is refused.
 */
public final class DateText {
  /** Which of two small numbers before the year is the day. */
  public enum Order {
    UNKNOWN,
    DAY_FIRST,
    MONTH_FIRST
  }

  private static final String SEPARATORS = " ,./-:\t\u00a0\u202f年月日";
  private static final Set<String> FILLERS = Set.of("t", "at", "of", "st", "nd", "rd", "th");
  private static final Map<String, Integer> MONTHS = beginnings(Month.values());
  private static final Map<String, Integer> WEEKDAYS = beginnings(DayOfWeek.values());

  private final String text;
  private int at;

  /** The date's numbers in the order of the text, and how many digits each has. */
  private final int[] numbers = new int[3];

  private final int[] digits = new int[3];
  private int count;
  private int namedMonth;
  private int weekday;
  private int hour = -1;
  private int minute = -1;
  private int second;
  private int nanos;

  /** 0 for AM, 12 for PM, else -1. */
  private int half = -1;

  private @Nullable ZoneOffset offset;
  private @Nullable ZoneId zone;

  private DateText(String text) {
    this.text = text;
  }

  /** Null if the text is no date, or an ambiguous one. Without a zone it is in UTC. */
  public static @Nullable Instant parse(String text, Order order) {
    try {
      DateText reader = new DateText(text);
      return !text.isEmpty() && Character.isLetterOrDigit(text.charAt(0)) && reader.scan()
          ? reader.instant(order)
          : null;
    } catch (DateTimeException outOfRange) {
      return null;
    }
  }

  private boolean scan() {
    while (at < text.length()) {
      char next = text.charAt(at);
      boolean read;
      if (isDigit(at)) {
        read = number();
      } else if (isLetter(at)) {
        read = word();
      } else if (hour >= 0 && (next == '+' || next == '-' || next == '\u2212') && isDigit(at + 1)) {
        read = offset(next == '+' ? 1 : -1);
      } else if (next == '(') {
        // A comment, which may only repeat the zone.
        return text.endsWith(")") && (offset != null || zone != null);
      } else {
        read = SEPARATORS.indexOf(next) >= 0 || (hour >= 0 && (next == '[' || next == ']'));
        at++;
      }
      if (!read) {
        return false;
      }
    }
    return true;
  }

  private boolean number() {
    int start = at;
    int value = digitsUpTo(8);
    int length = at - start;
    boolean hasDate = count + (namedMonth > 0 ? 1 : 0) == 3;
    if (isDigit(at)) {
      return false;
    }
    if (hour < 0 && length <= 2 && (is(at, ':') || (hasDate && is(at, '.'))) && isDigit(at + 1)) {
      // After a hyphen, 05:00 may as well be a date's offset.
      return !(is(start - 1, '-') && is(at, ':')) && clock(value, text.charAt(at));
    }
    if (!hasDate) {
      if (length == 8 && count == 0 && namedMonth == 0) {
        add(value / 10_000, 4);
        add(value / 100 % 100, 2);
        add(value % 100, 2);
      } else {
        add(value, length);
      }
      return true;
    }
    if (hour >= 0 || (length > 2 && length != 6) || is(start - 1, '-')) {
      return false;
    }
    hour = length == 6 ? value / 10_000 : value;
    if (length == 6) {
      minute = value / 100 % 100;
      second = value % 100;
      fraction();
    }
    return true;
  }

  private void add(int value, int length) {
    numbers[count] = value;
    digits[count++] = length;
  }

  private boolean clock(int hours, char separator) {
    hour = hours;
    at++;
    minute = digitsUpTo(2);
    if (is(at, separator) && isDigit(at + 1)) {
      at++;
      second = digitsUpTo(2);
      fraction();
    }
    return !isDigit(at);
  }

  private void fraction() {
    if ((is(at, '.') || is(at, ',') || is(at, ':')) && isDigit(at + 1)) {
      int start = ++at;
      nanos = digitsUpTo(9);
      for (int length = at - start; length < 9; length++) {
        nanos *= 10;
      }
      while (isDigit(at)) {
        at++;
      }
    }
  }

  private boolean offset(int sign) {
    // In GMT+1 the name is only a prefix.
    if (offset != null || (zone != null && !zone.equals(ZoneOffset.UTC))) {
      return false;
    }
    int start = ++at;
    int value = digitsUpTo(4);
    boolean joined = at - start > 2;
    int minutes = joined ? value % 100 : 0;
    if (!joined && is(at, ':') && isDigit(at + 1)) {
      at++;
      minutes = digitsUpTo(2);
    }
    offset = ZoneOffset.ofHoursMinutes(sign * (joined ? value / 100 : value), sign * minutes);
    return !isDigit(at) && !is(at, ':');
  }

  private boolean word() {
    int start = at;
    while (isLetter(at) || (hour >= 0 && (is(at, '_') || is(at, '/')) && isLetter(at + 1))) {
      at++;
    }
    String word = text.substring(start, at).toLowerCase(Locale.ROOT);
    if ((word.equals("a") || word.equals("p")) && text.regionMatches(true, at, ".m", 0, 2)) {
      at += 2;
      word += "m";
    }
    if (half < 0 && hour >= 0 && (word.equals("am") || word.equals("pm"))) {
      half = word.equals("am") ? 0 : 12;
    } else if (namedMonth == 0 && count < 3 && MONTHS.containsKey(word)) {
      namedMonth = MONTHS.get(word);
    } else if (weekday == 0 && WEEKDAYS.containsKey(word)) {
      weekday = WEEKDAYS.get(word);
    } else if (!FILLERS.contains(word)) {
      if (hour < 0 || zone != null) {
        return false;
      }
      zone = Zones.named(word, weekday > 0 && is(3, ','));
      // After an offset, an abbreviation adds nothing.
      return zone != null || (offset != null && word.length() <= 5);
    }
    return true;
  }

  private @Nullable Instant instant(Order order) {
    LocalDate date = date(order);
    boolean badHour = half >= 0 ? hour < 1 || hour > 12 : hour >= 0 && minute < 0;
    if (date == null || badHour || (weekday > 0 && weekday != date.getDayOfWeek().getValue())) {
      return null;
    }
    LocalDateTime local =
        date.atTime(
            half >= 0 ? hour % 12 + half : Math.max(0, hour), Math.max(0, minute), second, nanos);
    return offset != null
        ? local.toInstant(offset)
        : zone != null ? local.atZone(zone).toInstant() : local.toInstant(ZoneOffset.UTC);
  }

  private @Nullable LocalDate date(Order order) {
    if (namedMonth > 0) {
      int year = digits[0] == 4 ? 0 : 1;
      return count == 2 && digits[year] == 4 && digits[1 - year] <= 2
          ? LocalDate.of(numbers[year], namedMonth, numbers[1 - year])
          : null;
    }
    if (count < 3 || digits[1] > 2) {
      return null;
    }
    if (digits[0] == 4 && digits[2] <= 2) {
      return LocalDate.of(numbers[0], numbers[1], numbers[2]);
    }
    if (digits[0] > 2
        || digits[2] != 4
        || (order == Order.UNKNOWN
            && numbers[0] <= 12
            && numbers[1] <= 12
            && numbers[0] != numbers[1])) {
      return null;
    }
    int day = order == Order.DAY_FIRST || (order == Order.UNKNOWN && numbers[0] > 12) ? 0 : 1;
    return LocalDate.of(numbers[2], numbers[1 - day], numbers[day]);
  }

  private int digitsUpTo(int most) {
    int value = 0;
    for (int end = at + most; at < end && isDigit(at); at++) {
      value = 10 * value + text.charAt(at) - '0';
    }
    return value;
  }

  private boolean is(int place, char wanted) {
    return place >= 0 && place < text.length() && text.charAt(place) == wanted;
  }

  private boolean isDigit(int place) {
    return place < text.length() && text.charAt(place) >= '0' && text.charAt(place) <= '9';
  }

  private boolean isLetter(int place) {
    return place < text.length()
        && (text.charAt(place) | 0x20) >= 'a'
        && (text.charAt(place) | 0x20) <= 'z';
  }

  /** Each name's beginnings of three letters or more, with its number from 1. */
  private static Map<String, Integer> beginnings(Enum<?>[] names) {
    Map<String, Integer> numbers = new HashMap<>();
    for (int i = 0; i < names.length; i++) {
      String name = names[i].name().toLowerCase(Locale.ROOT);
      for (int length = 3; length <= name.length(); length++) {
        numbers.put(name.substring(0, length), i + 1);
      }
    }
    return numbers;
  }
}
