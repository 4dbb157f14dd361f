package tawrmac.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.neo4j.driver.Value;

/** What the tests of the packaged jar share. */
final class Servers {
  static final List<Event> SAMPLE = SampleGraph.generate(60, 1500, 1);

  /** The seconds for which a stopping 5.26 server waits for more requests. */
  static final String QUIET_PERIOD = "internal.dbms.bolt.netty_server_shutdown_quiet_period";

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

  /**
   * A server that ends before the optimising compiler or a concurrent collector would pay. It does
   * not verify its bytecode either; that of an {@link #installation} does.
   */
  static ServerHome shortLived(Path home) throws IOException {
    return shortLived(new ServerHome(home));
  }

  static ServerHome shortLived(ServerHome home) {
    return quickToStart(home)
        .jvm("-XX:-UseG1GC", "-XX:+UseSerialGC", "-Xms512m")
        .jvm("-XX:+UnlockDiagnosticVMOptions", "-XX:-BytecodeVerificationRemote");
  }

  private static ServerHome quickToStart(ServerHome home) {
    return home.jvm("-XX:TieredStopAtLevel=1", "-XX:ReservedCodeCacheSize=240m")
        .set(QUIET_PERIOD, "0");
  }

  /** Lays a folder out as Neo4j's own archive is, from the gathered server. */
  static ServerHome installation(Path home) throws IOException {
    Path server = Checkout.server("5.").orElseThrow();
    Path lib = Files.createDirectories(home.resolve("lib"));
    String version = server.getFileName().toString().substring("neo4j".length());
    for (Path jar : Checkout.jars(server)) {
      Files.copy(
          jar,
          lib.resolve(
              jar.getFileName()
                  .toString()
                  .replaceFirst("^org\\.neo4j\\.(.*)\\.jar", "$1" + version + ".jar")));
    }
    return quickToStart(new ServerHome(home)).asInstalled();
  }

  /** Runs install/plugin, and gives what it printed. */
  static String install(Path home, int status, String... arguments)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of("bash", Checkout.root().resolve("install/plugin").toString(), home.toString()));
    command.addAll(List.of(arguments));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as(output).isEqualTo(status);
    return output;
  }
}
