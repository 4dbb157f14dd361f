package tawrmac.procedures;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.DoubleStream;
import tawrmac.model.format.Envelope;

/** The stored test models, and the answers that they gave when their format was released. */
final class Recorded {
  static final Path FOLDER = Path.of("src/test/resources/models");

  private Recorded() {}

  /** Whether this run may write the file: it is missing, and belongs to the newest format. */
  static boolean isWanted(int version, Path file) {
    return Boolean.getBoolean("tawrmac.update")
        && version == Envelope.VERSION
        && !Files.exists(file);
  }

  /** Stores a saved model under the name 'saved'. */
  static void load(Database db, Path model) throws IOException {
    db.run(
        "CALL tawrmac.model.import('saved', $data, {overwrite: true})",
        "data",
        Files.readAllBytes(model));
  }

  /** Compares the numbers with those in the file {@code format-<version><suffix>}. */
  static void assertAnswers(int version, String suffix, double[] actual) throws IOException {
    Path file = FOLDER.resolve("format-" + version + suffix);
    if (isWanted(version, file)) {
      Files.write(file, DoubleStream.of(actual).mapToObj(String::valueOf).toList());
    }
    CypherTest.assertSame(
        actual, Files.readAllLines(file).stream().mapToDouble(Double::parseDouble).toArray());
  }
}
