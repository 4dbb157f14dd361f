package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.lang.reflect.Method;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.data.Offset;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.procedure.Procedure;
import org.neo4j.procedure.UserFunction;
import org.reflections.Reflections;
import org.reflections.scanners.Scanners;

/** Tests that share one database, with OpenGDS, and find it empty. */
@Timeout(1800)
abstract class CypherTest {
  /** The contract's tolerance for float rounding. */
  static final Offset<Double> ROUNDING = within(1e-5);

  static final Database db =
      new Database(
          builder -> {
            // Only a jar in the plugins folder is scanned for procedures.
            Reflections gds = new Reflections("org.neo4j.gds", Scanners.MethodsAnnotated);
            gds.getMethodsAnnotatedWith(Procedure.class).stream()
                .map(Method::getDeclaringClass)
                .distinct()
                .forEach(builder::withProcedure);
            gds.getMethodsAnnotatedWith(UserFunction.class).stream()
                .map(Method::getDeclaringClass)
                .distinct()
                .forEach(builder::withFunction);
            return builder.withConfig(
                GraphDatabaseSettings.procedure_unrestricted, List.of("gds.*"));
          });

  static {
    // How long a wait takes proves nothing, so only the test's timeout ends one that is hopeless.
    Awaitility.setDefaultTimeout(Duration.ofHours(1));
  }

  @BeforeEach
  void empty() {
    db.clear();
    db.run(
        "CALL gds.graph.list() YIELD graphName AS name CALL gds.graph.drop(name) YIELD graphName"
            + " RETURN graphName");
  }

  static void assertSame(double[] actual, double[] expected) {
    assertThat(actual).isNotEmpty().containsExactly(expected, ROUNDING);
  }

  static void assertDifferent(double[] actual, double[] other) {
    assertThat(
            IntStream.range(0, actual.length)
                .mapToDouble(i -> Math.abs(actual[i] - other[i]))
                .max()
                .orElseThrow())
        .isGreaterThan(10 * ROUNDING.value);
  }

  /** The value at a path of keys in nested maps. */
  static Object at(Object map, String... path) {
    return Stream.of(path).reduce(map, (inner, key) -> ((Map<?, ?>) inner).get(key), (a, b) -> b);
  }
}
