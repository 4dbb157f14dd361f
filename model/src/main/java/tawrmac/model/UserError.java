package tawrmac.model;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A failure that the caller can mend. The message names the cause and the fix. */
public class UserError extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public UserError(String message) {
    super(message);
  }

  /** The origin is kept as suppressed, not as the cause: Neo4j shows users only the root cause. */
  public UserError(String message, Throwable origin) {
    super(message);
    addSuppressed(origin);
  }

  /** Formats the message without regard to the server's locale. */
  @SuppressWarnings("AnnotateFormatMethod")
  public static UserError of(String format, @Nullable Object... arguments) {
    return new UserError(String.format(Locale.ROOT, format, arguments));
  }
}
