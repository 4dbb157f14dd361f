package tawrmac.launcher;

/** A failure that the user can mend. The command prints the message alone. */
public final class Problem extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public Problem(String message) {
    super(message);
  }
}
