package tawrmac.model.times;

import java.time.DayOfWeek;
import java.time.Month;
import java.time.format.TextStyle;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The names of months and weekdays in lower case, cut anywhere after three letters, each with its
 * number from 1.
 */
final class CalendarWords {
  /** In the languages of Western Europe, less the beginnings that two months share. */
  static final Map<String, Integer> MONTHS =
      beginnings(
          Stream.of("en", "de", "es", "fr", "it", "nl", "pt")
              .map(Locale::forLanguageTag)
              .map(
                  language ->
                      Stream.of(Month.values())
                          .map(month -> month.getDisplayName(TextStyle.FULL, language))
                          .toList())
              .toList());

  static final Map<String, Integer> WEEKDAYS =
      beginnings(List.of(Stream.of(DayOfWeek.values()).map(DayOfWeek::name).toList()));

  private CalendarWords() {}

  private static Map<String, Integer> beginnings(List<List<String>> languages) {
    Map<String, Integer> numbers = new HashMap<>();
    for (List<String> names : languages) {
      for (int i = 0; i < names.size(); i++) {
        String name = names.get(i).toLowerCase(Locale.ROOT);
        for (int length = 3; length <= name.length(); length++) {
          numbers.merge(
              name.substring(0, length), i + 1, (one, other) -> one.equals(other) ? one : 0);
        }
      }
    }
    numbers.values().removeIf(number -> number == 0);
    return Map.copyOf(numbers);
  }
}
