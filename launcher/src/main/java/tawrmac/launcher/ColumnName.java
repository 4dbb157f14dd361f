package tawrmac.launcher;

import static tawrmac.launcher.ColumnWords.ACTORS;
import static tawrmac.launcher.ColumnWords.BASKETS;
import static tawrmac.launcher.ColumnWords.BOUNDS;
import static tawrmac.launcher.ColumnWords.CONTACTS;
import static tawrmac.launcher.ColumnWords.COUNTS;
import static tawrmac.launcher.ColumnWords.DETAILS;
import static tawrmac.launcher.ColumnWords.FROM;
import static tawrmac.launcher.ColumnWords.IDS;
import static tawrmac.launcher.ColumnWords.NAMES;
import static tawrmac.launcher.ColumnWords.OTHER_DATES;
import static tawrmac.launcher.ColumnWords.PEOPLE;
import static tawrmac.launcher.ColumnWords.PERIODS;
import static tawrmac.launcher.ColumnWords.ROLES;
import static tawrmac.launcher.ColumnWords.SELLERS;
import static tawrmac.launcher.ColumnWords.THINGS;
import static tawrmac.launcher.ColumnWords.TIMES;
import static tawrmac.launcher.ColumnWords.TO;
import static tawrmac.launcher.ColumnWords.USUAL;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import tawrmac.launcher.EndScore.Reason;

/**
 * A column's name as words, and what they say of its part in an event.
 *
 * @param plural whether one of the words was made singular
 */
record ColumnName(List<String> words, boolean plural) {
  static ColumnName of(String name) {
    List<String> written = ColumnWords.of(name);
    List<String> words =
        written.stream().anyMatch(COUNTS::contains)
            ? written
            : written.stream().map(ColumnWords::singular).toList();
    return new ColumnName(words, !words.equals(written));
  }

  /** The reasons to take this for the source, if there are any. */
  Set<Reason> asSource() {
    return has(TO) ? Set.of() : asEnd(FROM, ACTORS);
  }

  Set<Reason> asTarget() {
    return has(FROM) ? Set.of() : asEnd(TO, THINGS);
  }

  /** Whether this is a plain word for a time or a source, as a cell of data would not be. */
  boolean isHeading() {
    return isPlainTime()
        || (has(USUAL)
            && !plural
            && asSource().stream().anyMatch(reason -> reason != Reason.MENTION));
  }

  /** Whether this is one of the usual words for an end and no more, which leaves no doubt. */
  boolean isBare() {
    return words.size() == 1 && has(USUAL) && !plural;
  }

  /** As date is, unlike order_date. */
  boolean isPlainTime() {
    return has(TIMES) && TIMES.containsAll(words);
  }

  boolean mentionsTime() {
    return has(TIMES);
  }

  boolean mentionsPeriod() {
    return has(PERIODS);
  }

  boolean isDateOfNode() {
    return has(OTHER_DATES);
  }

  /** As time is of date, and order_time of order_date. */
  boolean isClockOf(ColumnName date) {
    return has(TIMES) && date.without(TIMES).containsAll(without(TIMES));
  }

  private Set<Reason> asEnd(Set<String> directions, Set<String> kinds) {
    if (!has(directions) && !has(kinds)) {
      return Set.of();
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
    List<String> named = without(IDS).stream().filter(word -> !NAMES.contains(word)).toList();
    if (has(TIMES) || (isDetail() && !kinds.contains(named.get(named.size() - 1)))) {
      return Set.of(isDescription() ? Reason.DESCRIPTION : Reason.MENTION);
    }
    if (has(BOUNDS)) {
      return Set.of(isId() ? Reason.BOUND_ID : Reason.BOUND);
    }
    if (plural && !isId() && !has(directions)) {
      return Set.of(Reason.PLURAL);
    }
    Set<Reason> reasons = EnumSet.noneOf(Reason.class);
    if (rest.isEmpty()) {
      reasons.add(Reason.PLAIN_NAME);
    } else {
      reasons.add(NAMES.containsAll(rest) ? Reason.WITH_NAME_WORD : Reason.WITH_UNKNOWN_WORD);
    }
    if (has(USUAL) && !isDetail()) {
      reasons.add(Reason.USUAL_WORD);
    }
    if (isId() && has(directions)) {
      reasons.add(Reason.DIRECTED_ID);
    }
    return reasons;
  }

  /** Whether the two are bare words for who acts and for what is acted on, as user and item are. */
  boolean pairsWith(ColumnName other) {
    return Stream.of(this, other).allMatch(name -> name.isBare() && !name.isDirection())
        && has(ACTORS) != other.has(ACTORS);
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
    return isDetail() && !isId() && !isBasket() && !has(ACTORS) && !has(THINGS);
  }

  /** As product_id is, unlike recipient. */
  boolean isItem() {
    return has(THINGS) && !isDirection();
  }

  /** As store_id is, unlike store_item. */
  boolean isSeller() {
    return has(SELLERS) && !isUsual();
  }

  boolean isDescription() {
    return words.contains("description");
  }

  /** As order and sales_order_id are, unlike sort_order and order_status. */
  boolean isBasket() {
    List<String> named = without(IDS);
    return !named.isEmpty()
        && BASKETS.contains(named.get(named.size() - 1))
        && (named.size() == 1 || isId());
  }

  /** As billing_phone and email_address are, unlike email_subject. */
  boolean isContact() {
    List<String> named = without(IDS).stream().filter(word -> !word.equals("address")).toList();
    return !named.isEmpty() && CONTACTS.contains(named.get(named.size() - 1));
  }

  /** As loyalty_no and billing_name do, whoever they stand for. */
  boolean identifies() {
    return isId() || has(NAMES);
  }

  boolean isOfDates() {
    return words.contains("date") || words.contains("datetime");
  }

  boolean isOfDays() {
    return words.contains("day") || isOfDates();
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
    if (isBasket() && !target.isBasket() && !target.isDirection()) {
      return true;
    }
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
