package tawrmac.procedures.sources;

import org.jspecify.annotations.Nullable;

/**
 * An event whose time and features were read at once, as its entity may be deleted at any moment.
 */
interface EntityEvent extends RawEvent {
  /** The time, followed by the features. */
  @Nullable Object[] values();

  @Override
  default @Nullable Object time() {
    return values()[0];
  }

  @Override
  default @Nullable Object feature(int number) {
    return values()[number + 1];
  }
}
