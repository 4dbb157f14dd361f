package tawrmac.launcher;

import static tawrmac.launcher.ColumnWords.ACTORS;
import static tawrmac.launcher.ColumnWords.BOUNDS;
import static tawrmac.launcher.ColumnWords.DETAILS;
import static tawrmac.launcher.ColumnWords.FROM;
import static tawrmac.launcher.ColumnWords.IDS;
import static tawrmac.launcher.ColumnWords.NAMES;
import static tawrmac.launcher.ColumnWords.OTHER_DATES;
import static tawrmac.launcher.ColumnWords.PEOPLE;
import static tawrmac.launcher.ColumnWords.PERIODS;
import static tawrmac.launcher.ColumnWords.ROLES;
import static tawrmac.launcher.ColumnWords.THINGS;
import static tawrmac.launcher.ColumnWords.TIMES;
import static tawrmac.launcher.ColumnWords.TO;
import static tawrmac.launcher.ColumnWords.USUAL;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** A column's name as words, and what they say of its part in an event. */
record ColumnName(List<String> words) {
  static ColumnName of(String name) {
    return new ColumnName(ColumnWords.of(name));
  }

  /** How surely this is the source: 0 for not at all. */
  int asSource() {
    return has(TO) ? 0 : asEnd(FROM, ACTORS);
  }

  int asTarget() {
    return has(FROM) ? 0 : asEnd(TO, THINGS);
  }

  /** Whether this is a plain word for a time or a source, as a cell of data would not be. */
  boolean isHeading() {
    return !words.isEmpty() && (TIMES.containsAll(words) || (has(USUAL) && asSource() > 1));
  }

  /** Whether this is one of the usual words for an end and no more, which leaves no doubt. */
  boolean isBare() {
    return words.size() == 1 && has(USUAL);
  }

  /** 3 for a plain word for a time, 2 for a mention of one, and 1 for a word such as year. */
  int asTime() {
    return has(TIMES) ? (TIMES.containsAll(words) ? 3 : 2) : has(PERIODS) ? 1 : 0;
  }

  boolean isDateOfNode() {
    return has(OTHER_DATES);
  }

  /** As time is of date, and order_time of order_date. */
  boolean isClockOf(ColumnName date) {
    return has(TIMES) && date.without(TIMES).containsAll(without(TIMES));
  }

  private int asEnd(Set<String> directions, Set<String> kinds) {
    if (!has(directions) && !has(kinds)) {
      return 0;
    }
    List<String> rest =
        without(directions).stream()
            .filter(
                word ->
                    Stream.of(ACTORS, THINGS, IDS, DETAILS)
                        .noneMatch(known -> known.contains(word)))
            .toList();
    // The last word says what a column holds: order_product_id a product, and product_category
    // none.
    List<String> named = without(IDS);
    if (has(TIMES) || (isDetail() && !kinds.contains(named.get(named.size() - 1)))) {
      return words.contains("description") ? 2 : 1;
    }
    return has(BOUNDS)
        ? (isId() ? 3 : 2)
        : (rest.isEmpty() ? 6 : NAMES.containsAll(rest) ? 4 : 2)
            + (has(USUAL) && !isDetail() ? 1 : 0)
            + (isId() && has(directions) ? 1 : 0);
  }

  /** Whether the two say the same of opposite ends, as src_ip and dst_ip do. */
  boolean mirrors(ColumnName other) {
    return !has(TIMES) && !has(BOUNDS) && (leadsTo(other) || other.leadsTo(this));
  }

  private boolean leadsTo(ColumnName other) {
    return has(FROM) && other.has(TO) && subject().equals(other.subject());
  }

  /** What is left of an end's name without its direction, and without the words for anyone's id. */
  private List<String> subject() {
    return kind().stream()
        .filter(word -> Stream.of(FROM, TO, NAMES, ACTORS).noneMatch(known -> known.contains(word)))
        .toList();
  }

  boolean isDetail() {
    return has(DETAILS);
  }

  /**
   * As amount is, unlike session_id and item_description, which name nodes where nothing else does.
   */
  boolean isMereDetail() {
    return isDetail() && !isId() && !has(ACTORS) && !has(THINGS);
  }

  boolean isOfDates() {
    return words.contains("date") || words.contains("datetime");
  }

  boolean isDirection() {
    return has(FROM) || has(TO);
  }

  boolean isUsual() {
    return has(USUAL);
  }

  boolean isRole() {
    return has(ROLES);
  }

  boolean isId() {
    return has(IDS);
  }

  /**
   * Whether this and a target's name stand for different kinds of thing, such as user and movie.
   */
  boolean isOtherKindThan(ColumnName target) {
    if (target.has(THINGS)) {
      return (!target.has(TO) || has(ACTORS) || has(THINGS))
          && target.words.stream().filter(THINGS::contains).noneMatch(words::contains);
    }
    return Stream.of(this, target)
            .allMatch(
                name ->
                    (name.isId() || name.has(PEOPLE))
                        && !name.isDirection()
                        && !name.isRole()
                        && !name.kind().isEmpty())
        && (!(has(ACTORS) && target.has(ACTORS)) || (has(PEOPLE) && target.has(PEOPLE)))
        && !sharesKindWith(target);
  }

  boolean sharesKindWith(ColumnName other) {
    return kind().stream().anyMatch(word -> !NAMES.contains(word) && other.words.contains(word));
  }

  /** The words that say what is named, without letters such as those of node_a. */
  List<String> kind() {
    return words.stream().filter(word -> word.length() > 1 && !IDS.contains(word)).toList();
  }

  private List<String> without(Set<String> known) {
    return words.stream().filter(word -> !known.contains(word)).toList();
  }

  private boolean has(Set<String> known) {
    return words.stream().anyMatch(known::contains);
  }
}
