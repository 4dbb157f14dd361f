package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Result;
import org.neo4j.graphdb.Transaction;
import org.neo4j.harness.Neo4j;
import org.neo4j.harness.Neo4jBuilder;
import org.neo4j.harness.Neo4jBuilders;
import tawrmac.procedures.cypher.ActivityProcedures;
import tawrmac.procedures.cypher.AnomalyProcedures;
import tawrmac.procedures.cypher.ClassifyProcedures;
import tawrmac.procedures.cypher.EmbedProcedures;
import tawrmac.procedures.cypher.EvaluateProcedures;
import tawrmac.procedures.cypher.ExplainProcedures;
import tawrmac.procedures.cypher.ModelProcedures;
import tawrmac.procedures.cypher.PredictProcedures;
import tawrmac.procedures.cypher.RecommendProcedures;
import tawrmac.procedures.cypher.SamplingProcedures;
import tawrmac.procedures.cypher.ScoreProcedures;
import tawrmac.procedures.cypher.SystemProcedures;
import tawrmac.procedures.cypher.TrainProcedures;
import tawrmac.procedures.plugin.PluginSettings;

/** An in-process Neo4j with the plugin, and the Cypher that most tests need. */
final class Database implements AutoCloseable {
  static final List<Class<?>> PROCEDURES =
      List.of(
          TrainProcedures.class,
          EvaluateProcedures.class,
          ScoreProcedures.class,
          PredictProcedures.class,
          RecommendProcedures.class,
          AnomalyProcedures.class,
          ActivityProcedures.class,
          ExplainProcedures.class,
          EmbedProcedures.class,
          ClassifyProcedures.class,
          SamplingProcedures.class,
          ModelProcedures.class,
          SystemProcedures.class);

  /**
   * The events of {@link #sample}, and a training that takes a fraction of a second. It starts from
   * random weights, with which every input shows in the scores: the pre-trained model ignores the
   * paper's encoders and the user's features until it has learned them.
   */
  static final String QUICK =
      "relationshipTypes: 'SENT', timeProperty: 'at', pretrained: false, maxEpochs: 1, batchSize:"
          + " 40";

  /** A key that changes no event, but keeps a call from sharing the log of calls without it. */
  static final String COLD = "queryParameters: {cold: true}, ";

  static final String SHORT_EPOCH = ", questionsPerEpoch: 60, refit: false";

  /** Narrow layers, with which a model is quicker to train, to copy and to ask. */
  static final String NARROW = ", historyDimension: 16, headDimension: 16";

  static final int PEOPLE = 30;
  static final int EVENTS = 600;

  /** Saved models, by their test class, their keys and the size of their graph. */
  private static final Map<String, byte[]> FIXTURES = new ConcurrentHashMap<>();

  private final Neo4j neo4j;

  Database(UnaryOperator<Neo4jBuilder> setUp) {
    Neo4jBuilder builder =
        Neo4jBuilders.newInProcessBuilder()
            .withDisabledServer()
            .withConfig(GraphDatabaseSettings.udc_enabled, false)
            .withConfig(GraphDatabaseSettings.preallocate_logical_logs, false)
            .withConfig(GraphDatabaseSettings.pagecache_memory, 64L << 20)
            // Each test empties the graph, and Neo4j would plan every statement again for its new
            // size.
            .withConfig(GraphDatabaseSettings.cypher_min_replan_interval, Duration.ofDays(1))
            .withConfig(
                GraphDatabaseSettings.transaction_monitor_check_interval, Duration.ofMillis(100))
            .withConfig(
                PluginSettings.NATIVE_DIRECTORY, Path.of(System.getProperty("ENGINE_CACHE_DIR")));
    PROCEDURES.forEach(builder::withProcedure);
    neo4j = setUp.apply(builder).build();
  }

  GraphDatabaseService service() {
    return neo4j.defaultDatabaseService();
  }

  /** What the server has logged for its users so far. */
  String log() {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    neo4j.printLogs(new PrintStream(bytes, true, StandardCharsets.UTF_8));
    return bytes.toString(StandardCharsets.UTF_8);
  }

  Neo4j neo4j() {
    return neo4j;
  }

  /** Runs a statement in its own transaction. Parameters come as name, value, name, value. */
  List<Map<String, Object>> run(String cypher, Object... parameters) {
    return service()
        .executeTransactionally(cypher, named(parameters), result -> result.stream().toList());
  }

  /** The first column of every row. */
  <T> List<T> column(Class<T> type, String cypher, Object... parameters) {
    return service()
        .executeTransactionally(cypher, named(parameters), result -> column(type, result));
  }

  static <T> List<T> column(Class<T> type, Result result) {
    return result.stream()
        .map(row -> row.get(result.columns().get(0)))
        .map(value -> type.cast(value instanceof Integer small ? Long.valueOf(small) : value))
        .toList();
  }

  Object value(String cypher, Object... parameters) {
    List<Object> values = column(Object.class, cypher, parameters);
    assertThat(values).hasSize(1);
    return values.get(0);
  }

  double number(String cypher, Object... parameters) {
    return ((Number) value(cypher, parameters)).doubleValue();
  }

  double[] numbers(String cypher, Object... parameters) {
    return column(Number.class, cypher, parameters).stream()
        .mapToDouble(Number::doubleValue)
        .toArray();
  }

  void assertFails(String cypher, String... phrases) {
    assertThatThrownBy(() -> run(cypher)).hasMessageContainingAll(phrases);
  }

  /**
   * People 0 to 29 in three teams, who mostly write to two regular partners. Times 0 to 2990 come
   * in tied twos.
   */
  Database sample() {
    Random random = new Random(1);
    List<List<Integer>> events = new ArrayList<>();
    for (int i = 0; i < EVENTS; i++) {
      int source = random.nextInt(PEOPLE);
      int step = random.nextInt(8) == 0 ? random.nextInt(10) : 1 + random.nextInt(2);
      events.add(List.of(source, source / 10 * 10 + (source + step) % 10, i / 2 * 10));
    }
    return create(PEOPLE, events);
  }

  /** Creates (:Person {id}) nodes and [:SENT {at}] events from source, target and time. */
  Database create(int people, List<? extends List<?>> events) {
    run(
        "UNWIND range(0, $people - 1) AS id CREATE (n:Person {id: id}) WITH collect(n) AS people"
            + " UNWIND $events AS e WITH people[e[0]] AS a, people[e[1]] AS b, e[2] AS at CREATE"
            + " (a)-[:SENT {at: at}]->(b)",
        "people",
        people,
        "events",
        events);
    return this;
  }

  /**
   * Trains on the sample's events, with further keys in Cypher, and gives the modelInfo. A test
   * that asks for one epoch needs no good model, and gets a short epoch and narrow layers. One that
   * asks for another number starts from the pre-trained model.
   */
  Map<?, ?> train(String name, String keys) {
    boolean oneEpoch = !keys.contains("maxEpochs") || keys.matches(".*maxEpochs: 1\\b.*");
    String epochs =
        !keys.contains("maxEpochs")
            ? SHORT_EPOCH
            : oneEpoch ? ", questionsPerEpoch: 300" : ", pretrained: null, batchSize: 100";
    // A model that starts from another has that one's widths.
    boolean narrow = oneEpoch && !keys.matches(".*(pretrained|initialModel).*");
    return (Map<?, ?>)
        value(
            "WITH {"
                + QUICK
                + "} AS quick CALL tawrmac.train($name, quick {.*"
                + epochs
                + (narrow ? NARROW : "")
                + (keys.isEmpty() ? "" : ", " + keys)
                + "}) YIELD modelInfo RETURN modelInfo",
            "name",
            name);
  }

  /**
   * The same for a fixture that several tests build alike: only the first of them trains, and the
   * rest import its model. Node ids differ from test to test, so it need not equal a fresh
   * training.
   */
  void trainOnce(String name, String keys) {
    String fixture =
        StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE).getCallerClass()
            + keys
            + " on "
            + value("MATCH ()-[r]->() RETURN count(r)");
    byte[] data = FIXTURES.get(fixture);
    if (data == null) {
      train(name, keys);
      FIXTURES.put(
          fixture,
          (byte[]) value("CALL tawrmac.model.export($name) YIELD data RETURN data", "name", name));
    } else {
      run("CALL tawrmac.model.import($name, $data)", "name", name, "data", data);
    }
  }

  /** A statement for the scores of all pairs of a few people, with this configuration. */
  static String scoring(String model, String configuration) {
    return "MATCH (a:Person), (b:Person) WHERE a.id % 7 = 0 AND b.id % 3 = 1 WITH a, b ORDER BY"
        + " a.id, b.id WITH collect({source: a, target: b}) AS pairs CALL"
        + " tawrmac.score.stream('"
        + model
        + "', pairs, {"
        + configuration
        + "}) YIELD probability RETURN probability";
  }

  double[] scores(String model, String configuration) {
    return numbers(scoring(model, configuration));
  }

  /**
   * Copies a model. The copy has no cache entry, so its first call with {@link #COLD} is a cold
   * start.
   */
  void copy(String from, String to) {
    run("CALL tawrmac.model.drop($to, false)", "to", to);
    run(
        "CALL tawrmac.model.export($from) YIELD data CALL tawrmac.model.import($to, data) YIELD"
            + " modelName RETURN modelName",
        "from",
        from,
        "to",
        to);
  }

  /** Waits until so many queries are waiting for a lock. */
  void awaitWaiting(int queries) {
    await()
        .pollInterval(Duration.ofMillis(20))
        .until(
            () ->
                run("SHOW TRANSACTIONS YIELD currentQueryStatus WHERE currentQueryStatus ="
                            + " 'waiting'")
                        .size()
                    == queries);
  }

  long sysInfo(String key) {
    return (Long)
        value("CALL tawrmac.sysInfo() YIELD key, value WHERE key = $key RETURN value", "key", key);
  }

  void clear() {
    run(
        "CALL tawrmac.model.list() YIELD modelName AS name CALL tawrmac.model.drop(name) YIELD"
            + " modelName RETURN modelName");
    run("MATCH (n) DETACH DELETE n");
    for (String kind : List.of("CONSTRAINT", "INDEX")) {
      column(String.class, "SHOW " + kind + " YIELD name, type WHERE type <> 'LOOKUP' RETURN name")
          .forEach(name -> run("DROP " + kind + " $name", "name", name));
    }
  }

  private static Map<String, Object> named(Object... parameters) {
    Map<String, Object> named = new HashMap<>();
    for (int i = 0; i < parameters.length; i += 2) {
      named.put((String) parameters[i], parameters[i + 1]);
    }
    return named;
  }

  @Override
  public void close() {
    neo4j.close();
  }

  /** The scores after reading every event anew. */
  double[] coldScores(String model, String configuration) {
    copy(model, "cold");
    double[] scores =
        scores(
            "cold",
            COLD + "concurrency: 1" + (configuration.isEmpty() ? "" : ", " + configuration));
    run("CALL tawrmac.model.drop('cold')");
    return scores;
  }

  /** How often all events are read during some work. */
  long loadsDuring(Runnable work) {
    long before = sysInfo("cacheLoads");
    work.run();
    return sysInfo("cacheLoads") - before;
  }

  /** Checks that the cache gives a fresh read's scores, and says how many full reads that took. */
  long loadsToBeCurrent(String model) {
    double[][] cached = new double[1][];
    long loads = loadsDuring(() -> cached[0] = scores(model, ""));
    CypherTest.assertSame(cached[0], coldScores(model, ""));
    return loads;
  }

  static double[] scores(Transaction tx, String model) {
    return column(Double.class, tx.execute(scoring(model, ""))).stream()
        .mapToDouble(score -> score)
        .toArray();
  }
}
