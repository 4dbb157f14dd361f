package tawrmac.launcher;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.neo4j.driver.AuthTokens;
import org.neo4j.driver.Config;
import org.neo4j.driver.Driver;
import org.neo4j.driver.GraphDatabase;
import org.neo4j.driver.Logging;
import org.neo4j.driver.Session;
import org.neo4j.driver.Value;
import org.neo4j.driver.Values;

/** A running Neo4j Community server in its own process. It stops when this JVM does. */
public final class LocalServer implements AutoCloseable {
  private static final Duration START_LIMIT = Duration.ofMinutes(2);

  private final ServerHome home;
  private final Process process;
  private final Path output;
  private final Path log;
  private final int logStart;
  private final String uri;
  private final Driver driver;
  private final Thread stopper = new Thread(this::stop);

  /** Starts the server and waits until it answers. */
  public LocalServer(ServerHome home) throws IOException, InterruptedException {
    this.home = home;
    uri = "bolt://127.0.0.1:" + home.prepare();
    output = Files.createDirectories(home.path().resolve("logs")).resolve("console.log");
    log = output.resolveSibling("neo4j.log");
    logStart = read(log).length();
    process =
        new ProcessBuilder(home.command())
            .directory(home.path().toFile())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    Runtime.getRuntime().addShutdownHook(stopper);
    Instant deadline = Instant.now().plus(START_LIMIT);
    while (!output().contains(" Started.")) {
      if (process.waitFor(100, TimeUnit.MILLISECONDS) || Instant.now().isAfter(deadline)) {
        process.destroyForcibly();
        throw new Problem("Neo4j did not start. It said:\n" + output());
      }
    }
    driver =
        GraphDatabase.driver(
            uri,
            AuthTokens.none(),
            Config.builder().withLogging(Logging.none()).withTelemetryDisabled(true).build());
  }

  /** Runs a statement in its own transaction. Parameters come as name, value, name, value. */
  public List<Map<String, Object>> run(String cypher, Object... parameters) {
    try (Session session = driver.session()) {
      return session.run(cypher, Values.parameters(parameters)).list(row -> row.asMap());
    }
  }

  /** The first column of a statement's only row. */
  public Value value(String cypher, @Nullable Object... parameters) {
    try (Session session = driver.session()) {
      return session.run(cypher, Values.parameters(parameters)).single().get(0);
    }
  }

  /** One of the plugin's facts about the installation. */
  public Object sysInfo(String key) {
    return value(
            "CALL tawrmac.sysInfo() YIELD key, value WHERE key = $key RETURN value", "key", key)
        .asObject();
  }

  public Driver driver() {
    return driver;
  }

  public String uri() {
    return uri;
  }

  public long pid() {
    return process.pid();
  }

  /** A tool of the JDK that runs the server. */
  public Path jdkTool(String name) {
    return home.javaHome().resolve("bin").resolve(name);
  }

  /** What this run of the server has printed and logged. */
  public String output() throws IOException {
    String logged = read(log);
    // A log that has become shorter has been rotated.
    return read(output) + (logged.length() < logStart ? logged : logged.substring(logStart));
  }

  private static String read(Path file) throws IOException {
    return Files.exists(file) ? new String(Files.readAllBytes(file), StandardCharsets.UTF_8) : "";
  }

  /** Waits until the server ends by itself, and gives its exit status. */
  public int awaitExit() throws InterruptedException {
    return process.waitFor();
  }

  /** Ends the server as a power cut would. */
  public void kill() throws InterruptedException {
    process.destroyForcibly().waitFor();
  }

  private void stop() {
    process.destroy();
    process.onExit().join();
  }

  @Override
  public void close() {
    driver.close();
    stop();
    try {
      Runtime.getRuntime().removeShutdownHook(stopper);
    } catch (IllegalStateException alreadyExiting) {
      // The hook is running, and the server has stopped.
    }
  }
}
