package tawrmac.procedures.sources;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A place that has events and nodes. For the calling thread only. */
public interface EventReader {
  /** Close the stream after use. */
  Stream<RawEvent> events();

  /** The relationship types that are read, sorted. */
  List<String> types();

  List<String> featureNames();

  /** The Cypher expression for an event's time, for advice in errors. */
  String timeExpression();

  /**
   * Fails, with a suggestion, if a type, label or property is unknown.
   *
   * @param inUse whether a type must have relationships now, and not only have had some once
   */
  void checkNames(boolean inUse);

  boolean hasLabel(long node, String label);

  LongArrayList nodesWith(String label);

  @Nullable Object nodeProperty(long node, String name);

  /** Changes whenever the events may have changed other than by a commit. */
  default Object version() {
    return "";
  }
}
