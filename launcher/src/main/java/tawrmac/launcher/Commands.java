package tawrmac.launcher;

import org.neo4j.driver.exceptions.Neo4jException;
import picocli.CommandLine;

/** Runs a command line tool, and turns its expected failures into one line and exit status 1. */
public final class Commands {
  private Commands() {}

  public static void exitWith(Object command, String[] arguments) {
    System.exit(
        new CommandLine(command)
            .setExecutionExceptionHandler(
                (failure, line, parsed) -> {
                  if (!(failure instanceof Problem || failure instanceof Neo4jException)) {
                    throw failure;
                  }
                  System.err.println("Error: " + reason(failure));
                  return 1;
                })
            .execute(arguments));
  }

  /** The failure's message without Neo4j's wrapping of the plugin's errors. */
  static String reason(Exception failure) {
    return String.valueOf(failure.getMessage()).replaceFirst("(?s)^.*UserError: ", "");
  }
}
