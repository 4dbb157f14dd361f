package tawrmac.launcher;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Judges the columns that could name nodes by their functional dependencies, that is, by which
 * determines which, and by how full they are. This settles ties between names, and overrules a name
 * that the values contradict.
 */
final class Dependencies {
  private final List<Column> all;
  private final Column time;
  private final List<Column> candidates;

  Dependencies(List<Column> all, Column time) {
    this.all = all;
    this.time = time;
    candidates =
        all.stream()
            .filter(column -> !column.equals(time) && IdRank.of(column) != IdRank.NONE)
            .toList();
  }

  /** Whether more columns could name nodes than the two that an event needs. */
  private boolean hasChoice() {
    return candidates.size() > 2;
  }

  /** Whether the two name the same nodes, so that another column must be the other end. */
  boolean areSynonyms(Column one, Column other) {
    return hasChoice() && one.values().mapOneToOne(other.values());
  }

  /** Whether the two can be an event's ends, and are not one end and its attribute. */
  boolean couldBeEnds(Column one, Column other) {
    return !hasChoice() || areIndependent(one, other);
  }

  /**
   * The best of columns whose names are equally good.
   *
   * @param taken the other end, if it is known
   */
  List<Column> narrow(List<Column> tied, List<Column> taken) {
    if (tied.size() < 2 || !hasChoice()) {
      return tied;
    }
    List<Column> apart =
        prefer(
            prefer(tied, column -> !isBasket(column)),
            column -> taken.stream().noneMatch(end -> end.values().determine(column.values())));
    List<Column> full = fullest(apart);
    return prefer(full, column -> full.stream().noneMatch(other -> replaces(other, column)));
  }

  static List<Column> fullest(List<Column> columns) {
    return prefer(
        columns,
        column -> columns.stream().allMatch(other -> column.values().areAsFullAs(other.values())));
  }

  /**
   * A fuller column to take in place of an end with gaps, as anonymous_id is for user_id. It either
   * determines the end, or has over twice as many cells and enough values to name the same nodes.
   */
  Optional<Column> fuller(Column end, Column otherEnd) {
    ColumnValues gappy = end.values();
    return sole(
        end,
        otherEnd,
        column -> {
          ColumnValues values = column.values();
          return !gappy.areAsFullAs(values)
              && !otherEnd.values().determine(values)
              && ((values.determine(gappy) && !isBasket(column))
                  || (values.filled() > 2L * gappy.filled()
                      && 2L * values.distinct() > gappy.distinct()));
        });
  }

  /** The item of which the target is only an attribute, as a dish is of a restaurant. */
  Optional<Column> item(Column target, Column source) {
    return sole(
        target,
        source,
        column ->
            target.values().areAttributeOf(column.values())
                && column.values().areAsFullAs(target.values())
                && 2L * column.values().distinct() <= column.values().filled()
                && !isBasket(column)
                && areIndependent(column, source));
  }

  /**
   * Who the baskets belong to. A till or a region is the same within a basket too, but it has more
   * baskets than there are tills or regions.
   */
  Optional<Column> owner(Column basket, Column target) {
    return sole(
        basket,
        target,
        column ->
            column.name().identifies()
                && column.name().asTarget().isEmpty()
                && column.values().areAttributeOf(basket.values())
                && !isBasket(column)
                && 2L * column.values().filled() >= basket.values().filled()
                && column.values().distinct() > Math.sqrt(basket.values().distinct()));
  }

  /** Who acts, where the source is only an attribute of the target, as an author is of a book. */
  Optional<Column> actor(Column source, Column target) {
    return source.values().areAttributeOf(target.values())
        ? sole(
            source,
            target,
            column ->
                column.name().identifies()
                    && column.name().asTarget().isEmpty()
                    && !isBasket(column)
                    && areIndependent(column, target))
        : Optional.empty();
  }

  /** The one column other than the ends that passes the test, if there is just one. */
  private Optional<Column> sole(Column end, Column otherEnd, Predicate<Column> test) {
    List<Column> found =
        narrow(
            all.stream()
                .filter(column -> candidates.contains(column) || column.name().isDescription())
                .filter(column -> !column.equals(end) && !column.equals(otherEnd))
                .filter(column -> column.values().recur())
                .filter(test)
                .toList(),
            List.of(otherEnd));
    return found.size() == 1 ? Optional.of(found.get(0)) : Optional.empty();
  }

  /** The rows of a basket share their time, whatever its column is called. */
  private boolean isBasket(Column column) {
    return column.name().isBasket() || column.values().determine(time.values());
  }

  /** An item replaces its attribute. Of two synonyms the id is kept, or else the first. */
  private static boolean replaces(Column one, Column other) {
    if (!one.values().mapOneToOne(other.values())) {
      return one.values().determine(other.values());
    }
    return one.name().isId() == other.name().isId()
        ? one.index() < other.index()
        : one.name().isId();
  }

  private static boolean areIndependent(Column one, Column other) {
    return !one.values().determine(other.values()) && !other.values().determine(one.values());
  }

  /** Those that pass the test, or all if none does. */
  private static List<Column> prefer(List<Column> columns, Predicate<Column> test) {
    List<Column> passing = columns.stream().filter(test).toList();
    return passing.isEmpty() ? columns : passing;
  }
}
