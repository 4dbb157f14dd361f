package tawrmac.procedures.sources;

import org.jspecify.annotations.Nullable;

/** An event as its reader finds it, before any check. */
public interface RawEvent {
  long source();

  long target();

  /** The id under which its reader can find it again, or -1. */
  default long origin() {
    return -1;
  }

  /** Empty if the reader has no types. */
  String type();

  /** A time, a list of times, or null. */
  @Nullable Object time();

  /** The value of one of {@link EventReader#featureNames}, or null. */
  @Nullable Object feature(int number);

  /** Any other value on the event, or null. */
  @Nullable Object property(String name);

  /** Names the event for an error. */
  String describe();
}
