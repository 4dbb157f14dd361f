package tawrmac.benchmarks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.jspecify.annotations.Nullable;
import org.neo4j.driver.Value;
import tawrmac.launcher.GraphLoader;
import tawrmac.launcher.LocalServer;
import tawrmac.launcher.Problem;
import tawrmac.launcher.ServerHome;

/** A throw-away server with one data set. */
final class Bench implements AutoCloseable {
  private final ServerHome home;
  private LocalServer server;
  private Map<String, Object> eventKeys =
      Map.of("relationshipTypes", "EVENT", "timeProperty", "time");

  /** What is done to a server before its first start. */
  interface SetUp {
    ServerHome apply(ServerHome home) throws IOException, InterruptedException;
  }

  Bench(SetUp setUp) throws IOException, InterruptedException {
    home =
        setUp.apply(
            new ServerHome(Files.createTempDirectory("tawrmac-bench"))
                .heap("3g")
                .set("db.tx_log.rotation.retention_policy", "false")
                .set("server.memory.pagecache.size", "1g"));
    server = new LocalServer(home);
  }

  Bench load(DataSet set) {
    GraphLoader.load(server, set.events(), "Node", "Node", DataSet::type);
    indexKeys();
    eventKeys = set.keys();
    return this;
  }

  void indexKeys() {
    server.run("CREATE INDEX FOR (n:Node) ON (n.key)");
    server.run("CALL db.awaitIndexes()");
  }

  void restartWithHeap(String size) throws IOException, InterruptedException {
    home.heap(size);
    restart();
  }

  LocalServer server() {
    return server;
  }

  void restart() throws IOException, InterruptedException {
    server.close();
    server = new LocalServer(home);
  }

  /** The data set's event keys with these on top. */
  Map<String, Object> keys(Map<String, Object> more) {
    Map<String, Object> all = new HashMap<>(eventKeys);
    all.putAll(more);
    return all;
  }

  /** Trains a model, replacing any of that name, and gives its modelInfo. */
  Value train(String model, Map<String, Object> more) {
    Map<String, Object> keys = keys(more);
    keys.put("overwrite", true);
    return server.value(
        "CALL tawrmac.train($model, $keys) YIELD modelInfo RETURN modelInfo",
        "model",
        model,
        "keys",
        keys);
  }

  /** AP in percent by "scorer setting negatives". A cell without events is left out. */
  Map<String, Double> evaluate(String model, Map<String, Object> keys) {
    Map<String, Object> all = new HashMap<>(keys);
    all.put("rankedEvents", 0);
    Map<String, Double> cells = new HashMap<>();
    for (Map<String, Object> row :
        server.run("CALL tawrmac.evaluate($model, $keys)", "model", model, "keys", all)) {
      if (row.get("ap") instanceof Double ap) {
        cells.put(
            row.get("scorer") + " " + row.get("setting") + " " + row.get("negativeSampling"),
            100 * ap);
      }
    }
    return cells;
  }

  /** Recall by "scorer links". A row without sources is left out. */
  Map<String, Double> backtest(String model, Map<String, Object> keys) {
    return server
        .value(
            "CALL tawrmac.backtest($model, $keys) YIELD scorer, links, recall WHERE recall IS NOT"
                + " NULL RETURN collect([scorer + ' ' + links, recall])",
            "model",
            model,
            "keys",
            keys)
        .asList(row -> row)
        .stream()
        .collect(Collectors.toMap(row -> row.get(0).asString(), row -> row.get(1).asDouble()));
  }

  /**
   * The keys of what goes with a basket, best first. Without a source, the visitor is anonymous.
   */
  List<String> recommend(
      String model, List<String> basket, @Nullable String source, Map<String, Object> keys) {
    return server
        .value(
            """
            OPTIONAL MATCH (source:Node {key: $source})
            WITH source, $keys AS keys, COLLECT { UNWIND $basket AS key MATCH (n:Node {key: key}) RETURN n } AS basket
            CALL tawrmac.recommend.stream($model, basket, keys {.*, sourceNode: source}) YIELD target
            RETURN collect(target.key)
            """,
            "model",
            model,
            "basket",
            basket,
            "source",
            source,
            "keys",
            keys)
        .asList(Value::asString);
  }

  static double seconds(Runnable work) {
    long started = System.nanoTime();
    work.run();
    return (double) (System.nanoTime() - started) / 1e9;
  }

  /** The seconds of each of several runs, which are told their number. */
  static double[] seconds(int times, IntConsumer work) {
    return IntStream.range(0, times).mapToDouble(run -> seconds(() -> work.accept(run))).toArray();
  }

  static double medianSeconds(int times, IntConsumer work) {
    return Table.quantile(seconds(times, work), 0.5);
  }

  /** The median time of each kind of work, by turns. The first half of the turns warms up. */
  static double[] medianSecondsByTurns(int turns, Runnable... works) {
    return mediansByTurns(turns, turns / 2, List.of(works), Bench::seconds);
  }

  /**
   * The median measurement of each subject, such as a query or a server. The subjects take turns,
   * so that noise hits them alike. The first {@code warmUp} of the turns do not count.
   */
  static <T> double[] mediansByTurns(
      int turns, int warmUp, List<T> subjects, ToDoubleFunction<T> measure) {
    double[][] measured = new double[subjects.size()][turns];
    for (int turn = 0; turn < turns; turn++) {
      for (int subject = 0; subject < subjects.size(); subject++) {
        measured[subject][turn] = measure.applyAsDouble(subjects.get(subject));
      }
    }
    return Stream.of(measured)
        .mapToDouble(all -> Table.quantile(Arrays.copyOfRange(all, warmUp, turns), 0.5))
        .toArray();
  }

  /** The bytes of live objects on the server's heap, after a full collection. */
  long liveHeap() {
    try {
      Process jcmd =
          new ProcessBuilder(
                  server.jdkTool("jcmd").toString(),
                  String.valueOf(server.pid()),
                  "GC.class_histogram")
              .start();
      return figure(
          new String(jcmd.getInputStream().readAllBytes(), StandardCharsets.UTF_8),
          "Total\\s+\\d+\\s+(\\d+)");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The server's resident bytes. Linux only. */
  long resident() {
    try {
      return 1024
          * figure(
              Files.readString(Path.of("/proc", String.valueOf(server.pid()), "status")),
              "VmRSS:\\s+(\\d+)");
    } catch (IOException e) {
      throw new Problem("Resident memory is read from /proc, which this system lacks: " + e);
    }
  }

  private static long figure(String text, String pattern) {
    return Long.parseLong(
        Pattern.compile(pattern).matcher(text).results().findFirst().orElseThrow().group(1));
  }

  @Override
  public void close() throws IOException {
    server.close();
    PathUtils.deleteDirectory(home.path());
  }
}
