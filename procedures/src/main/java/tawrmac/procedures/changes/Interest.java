package tawrmac.procedures.changes;

import java.util.Collection;
import java.util.Set;
import java.util.function.Predicate;

/**
 * The changes that can alter what something reads.
 *
 * @param relationshipProperties on relationships of those types
 * @param decidingProperties node properties that make, change or hide events
 * @param features node properties that only describe their node
 * @param anyNode whether a node counts by being there, whatever its labels
 * @param ends whether the ends of changed relationships are wanted
 */
public record Interest(
    Predicate<String> types,
    Predicate<String> relationshipProperties,
    Predicate<String> labels,
    Predicate<String> decidingProperties,
    Predicate<String> features,
    boolean anyNode,
    boolean ends) {
  public static final Predicate<String> NO_NAME = name -> false;
  public static final Predicate<String> ANY_NAME = name -> true;
  public static final Interest NONE =
      new Interest(NO_NAME, NO_NAME, NO_NAME, NO_NAME, NO_NAME, false, false);

  public static Predicate<String> names(Collection<String> names) {
    return names.isEmpty() ? NO_NAME : Set.copyOf(names)::contains;
  }

  public Interest or(Interest other) {
    if (equals(NONE) || other.equals(NONE)) {
      return equals(NONE) ? other : this;
    }
    return new Interest(
        types.or(other.types),
        relationshipProperties.or(other.relationshipProperties),
        labels.or(other.labels),
        decidingProperties.or(other.decidingProperties),
        features.or(other.features),
        anyNode || other.anyNode,
        ends || other.ends);
  }

  /** The same for a user under privileges, by which any label or property may hide an entity. */
  public Interest underRoles() {
    return equals(NONE)
        ? this
        : new Interest(types, ANY_NAME, ANY_NAME, ANY_NAME, features, anyNode, ends);
  }
}
