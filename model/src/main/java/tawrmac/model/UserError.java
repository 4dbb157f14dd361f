package tawrmac.model;

import java.util.Locale;

/** A failure that the caller can mend. The message names the cause and the fix. */
public class UserError extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public UserError(String message) {
    super(message);
  }

  public UserError(String message, Throwable cause) {
    super(message, cause);
  }

  /** Formats the message without regard to the server's locale. */
  @SuppressWarnings("AnnotateFormatMethod")
  public static UserError of(String format, Object... arguments) {
    return new UserError(String.format(Locale.ROOT, format, arguments));
  }
}
