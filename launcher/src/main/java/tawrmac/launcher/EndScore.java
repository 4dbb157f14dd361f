package tawrmac.launcher;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** How surely a column is an event's source or target: the weights of its reasons, added up. */
final class EndScore {
  enum Reason {
    /** The name says something of an end, as user_session does. */
    MENTION(1),
    /** As items, which may also be a count. */
    PLURAL(1),
    /** As item_description. */
    DESCRIPTION(2),
    /** As start_page. */
    BOUND(2),
    /** As start_station_id. */
    BOUND_ID(3),
    /** As user_agent. */
    WITH_UNKNOWN_WORD(2),
    /** As user_name. */
    WITH_NAME_WORD(4),
    /** As user and movie_id. */
    PLAIN_NAME(6),
    /** As item has and movie has not. */
    USUAL_WORD(1),
    /** As from_id. */
    DIRECTED_ID(1),
    /** As origin_city beside destination_city. */
    MIRRORED_MENTION(1),
    /** As src_ip beside dst_ip. */
    MIRRORED_NAME(3),
    /** As user beside item. */
    PAIRED_KIND(6),
    /** As from beside to. */
    MIRRORED_WORD(9),
    /** Email addresses or phone numbers, which stand for who acts. */
    CONTACT(4),
    /** As store beside product_name. */
    SELLER(-2),
    /** An item's column determines the values, as a book does its author. */
    ATTRIBUTE(-3),
    /** The values are all different. */
    UNIQUE(-2),
    /** There are very few values. */
    FEW(-4);

    private final int weight;

    Reason(int weight) {
      this.weight = weight;
    }
  }

  private EndScore() {}

  static int asSource(Column column, List<Column> all) {
    Set<Reason> byName = column.name().asSource();
    return of(
        column,
        !isClear(byName) && isOwnContact(column, all) ? Set.of(Reason.CONTACT) : byName,
        all);
  }

  static int asTarget(Column column, List<Column> all) {
    return of(column, column.name().asTarget(), all);
  }

  /**
   * Whether the column says how to reach whoever acts, unlike vendor_email and manager_email. A
   * contact_email or ship_to_phone does so only if an item is there to be the target.
   */
  static boolean isOwnContact(Column column, List<Column> all) {
    ColumnName name = column.name();
    return (column.values().areContacts() || (name.isContact() && !column.values().areFew()))
        && !name.isRole()
        && (name.asTarget().isEmpty()
            || (name.isDirection() && all.stream().anyMatch(EndScore::isItem)));
  }

  private static boolean isItem(Column column) {
    return column.name().isItem() && isClear(column.name().asTarget());
  }

  /** 0 for not at all. A mere mention is none unless it has a counterpart. */
  private static int of(Column column, Set<Reason> byName, List<Column> all) {
    ColumnName name = column.name();
    ColumnValues values = column.values();
    if (byName.isEmpty()
        || values.areDates()
        || !(values.couldBeIds() || name.isBare() || name.isId())) {
      return 0;
    }
    Set<Reason> reasons = EnumSet.copyOf(byName);
    reasons.addAll(byCounterpart(name, byName, all.stream().map(Column::name).toList()));
    if (reasons.equals(Set.of(Reason.MENTION))) {
      return 0;
    }
    if (!values.recur()) {
      reasons.add(values.areFew() ? Reason.FEW : Reason.UNIQUE);
    }
    if (name.isSeller()
        && all.stream().anyMatch(other -> isItem(other) && other.name().isUsual())) {
      reasons.add(Reason.SELLER);
    }
    // An order_item_id determines its whole row, so it makes nothing an attribute.
    if (all.stream()
        .anyMatch(
            other ->
                isItem(other)
                    && !other.name().isDetail()
                    && values.areAttributeOf(other.values()))) {
      reasons.add(Reason.ATTRIBUTE);
    }
    return Math.max(1, reasons.stream().mapToInt(reason -> reason.weight).sum());
  }

  /** Whether the name leaves little doubt that the column holds an end itself. */
  static boolean isClear(Set<Reason> byName) {
    return byName.contains(Reason.PLAIN_NAME)
        || byName.contains(Reason.WITH_NAME_WORD)
        || byName.containsAll(Set.of(Reason.USUAL_WORD, Reason.DIRECTED_ID));
  }

  private static Set<Reason> byCounterpart(
      ColumnName name, Set<Reason> byName, List<ColumnName> names) {
    if (names.stream().noneMatch(name::mirrors)) {
      return names.stream().anyMatch(name::pairsWith) ? Set.of(Reason.PAIRED_KIND) : Set.of();
    }
    if (name.isBare()) {
      return Set.of(Reason.MIRRORED_WORD);
    }
    if (name.isUsual() && isClear(byName)) {
      return Set.of(Reason.MIRRORED_NAME);
    }
    return byName.contains(Reason.MENTION) ? Set.of(Reason.MIRRORED_MENTION) : Set.of();
  }
}
