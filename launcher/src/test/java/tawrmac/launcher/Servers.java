package tawrmac.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.neo4j.driver.Value;

/** What the tests of the packaged jar share. */
final class Servers {
  static final List<Event> SAMPLE = SampleGraph.generate(60, 1500, 1);

  private Servers() {}

  static void runMainJob(LocalServer server) throws InterruptedException {
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    new MainJob(server, new PrintStream(printed, true, StandardCharsets.UTF_8))
        .run(SAMPLE, false, Map.of("maxEpochs", 2, "batchSize", 50));
    assertThat(printed.toString(StandardCharsets.UTF_8))
        .contains(
            "Wrote 60 embeddings", "Wrote 600 predicted links", "Hits@10", "Habits", "Trending")
        .containsPattern("TAWRMAC +[01]\\.\\d+ +0\\.\\d+ +0\\.[89]");
  }

  /** The written links' pairs, scored now. */
  static List<Double> scores(LocalServer server) {
    return server
        .value(
            """
            MATCH (a)-[:PREDICTED]->(b) WITH a, b ORDER BY a.key, b.key WITH collect({source: a, target: b}) AS pairs
            CALL tawrmac.score.stream('demo', pairs) YIELD probability RETURN collect(probability)
            """)
        .asList(Value::asDouble);
  }

  static Object sysInfo(LocalServer server, String key) {
    return server
        .value("CALL tawrmac.sysInfo() YIELD key, value WHERE key = $key RETURN value", "key", key)
        .asObject();
  }
}
