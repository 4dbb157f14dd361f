package tawrmac.benchmarks;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.neo4j.driver.Value;
import tawrmac.launcher.LocalServer;

/** How long a top 10 takes just after a commit. */
final class Live {
  private static final int ROUNDS = 9;

  /** Appends are cheap, so many more are timed. */
  private static final int APPENDS = 300;

  private static final int EXPIRED = 100;
  private static final Map<String, Object> BRIEF = Map.of("latestEvents", 50_000, "maxEpochs", 1);

  private static final String TOP_TEN =
      "MATCH (n:Node {key: $key}) WITH n, $keys AS keys CALL tawrmac.predict.stream('live', keys"
          + " {.*, sourceNodes: [n]}) YIELD target RETURN target.key";

  private final Bench bench;
  private final List<String> sources;
  private final Random random = new Random(1);

  private Live(Bench bench) {
    this.bench = bench;
    sources =
        bench
            .server()
            .value("MATCH (n:Node) WHERE (n)-->() WITH n ORDER BY n.key RETURN collect(n.key)")
            .asList(Value::asString);
  }

  static Table edits(DataFolder folder, int generated) throws IOException, InterruptedException {
    DataSet set = folder.read(folder.names(List.of("mathoverflow")).get(0));
    Map<String, Double> real;
    try (Bench bench = new Bench(home -> home.plugin(folder.jar()))) {
      real = new Live(bench.load(set)).edits();
    }
    Table table =
        new Table("Top 10 after", set.name(), Table.format("%,d generated events", generated));
    try (Bench bench = Scale.generated(folder.jar(), generated)) {
      new Live(bench)
          .edits()
          .forEach(
              (work, seconds) ->
                  table.add(
                      work, Table.seconds(requireNonNull(real.get(work))), Table.seconds(seconds)));
    }
    return table;
  }

  /** Times are taken to be seconds. */
  private Map<String, Double> edits() {
    bench.train("live", BRIEF);
    Map<String, Double> seconds = new LinkedHashMap<>();
    Map<String, Object> plain = Map.of();
    seconds.put("Nothing cached", coldSeconds(plain));
    IntStream.range(0, 2000).forEach(run -> topTen(plain));
    seconds.put("No commit", Bench.medianSeconds(APPENDS, run -> topTen(plain)));
    LocalServer server = bench.server();
    double newest = server.value("MATCH ()-[r]->() RETURN max(r.time)").asDouble();
    String any = "MATCH (a:Node {key: $key})-[r]->(b) WITH a, r, b LIMIT 1 ";
    AtomicLong later = new AtomicLong();
    String append = any + "CREATE (a)-[:$(type(r)) {time: $time}]->(b)";
    seconds.put(
        "An append",
        after(
            APPENDS,
            plain,
            run -> server.run(append, "key", source(), "time", newest + later.incrementAndGet())));
    seconds.put(
        "An append in the same statement, with its commit",
        Bench.medianSeconds(
            APPENDS,
            run ->
                server.run(
                    append + " WITH a " + TOP_TEN,
                    "key",
                    source(),
                    "time",
                    newest + later.incrementAndGet(),
                    "keys",
                    plain)));
    Map.of("An event an hour late", 3600, "An event a week late", 7 * 86_400).entrySet().stream()
        .sorted(Map.Entry.comparingByValue())
        .forEach(
            late ->
                seconds.put(
                    late.getKey(),
                    after(
                        plain,
                        run ->
                            server.run(
                                append,
                                "key",
                                source(),
                                "time",
                                newest + 1 + run - late.getValue()))));
    seconds.put("A deletion", after(plain, run -> server.run(any + "DELETE r", "key", source())));
    List<Object> oldest =
        server
            .value(
                "MATCH ()-[r]->() WITH r ORDER BY r.time LIMIT $count RETURN collect(elementId(r))",
                "count",
                ROUNDS * EXPIRED)
            .asList();
    seconds.put(
        "Expiry of the oldest " + EXPIRED,
        after(
            plain,
            run ->
                server.run(
                    "UNWIND $ids AS id MATCH ()-[r]->() WHERE elementId(r) = id DELETE r",
                    "ids",
                    oldest.subList(run * EXPIRED, (run + 1) * EXPIRED))));
    seconds.put(
        "A changed time",
        after(plain, run -> server.run(any + "SET r.time = r.time - 86400", "key", source())));
    seconds.put("30 rows that predict and set a property, in all", rows(plain));
    String types =
        Stream.of(bench.keys(plain).get("relationshipTypes"))
            .flatMap(value -> value instanceof List<?> list ? list.stream() : Stream.of(value))
            .map(type -> "`" + String.valueOf(type).replaceAll("[`\\\\]", "") + "`")
            .collect(Collectors.joining("|"));
    Map<String, Object> query =
        Map.of(
            "eventQuery",
            "MATCH (source)-[r:" + types + "]->(target) RETURN source, target, r.time AS time");
    seconds.put("Under a query: nothing cached", coldSeconds(query));
    seconds.put(
        "Under a query: an unrelated commit",
        after(
            query,
            run -> server.run("MATCH (a:Node {key: $key}) SET a.note = rand()", "key", source())));
    seconds.put("Under a query: those 30 rows", rows(query));
    System.err.println(seconds);
    return seconds;
  }

  /** Each basket is an order: the events of one source at one time. */
  static Table orders(DataFolder folder) throws IOException, InterruptedException {
    DataSet set = folder.read("retail");
    Table table =
        new Table(
            "Retail as orders, by", "Top 10, nothing cached", "After a new order", "Times as fast");
    try (Bench bench = new Bench(home -> home.plugin(folder.jar()))) {
      Live live = new Live(bench.load(set));
      LocalServer server = bench.server();
      server.run(
          "MATCH (a)-[r]->(b) WITH a, r.time AS time, collect(b) AS lines CREATE"
              + " (a)-[:PLACED]->(o:Order {time: time}) FOREACH (b IN lines | CREATE"
              + " (o)-[:CONTAINS]->(b))");
      server.run("CREATE INDEX FOR (o:Order) ON (o.time)");
      server.run("CALL db.awaitIndexes()");
      Map<String, Object> keys = new HashMap<>(BRIEF);
      keys.put("relationshipTypes", null);
      keys.put("eventNode", Map.of("label", "Order", "toSource", "PLACED", "toTarget", "CONTAINS"));
      bench.train("live", keys);
      IntStream.range(0, 300).forEach(run -> live.topTen(Map.of()));
      for (Map<String, Object> way :
          List.<Map<String, Object>>of(
              Map.of(),
              Map.of(
                  "appendOnly",
                  true,
                  "eventQuery",
                  "MATCH (source)-[:PLACED]->(o:Order)-[:CONTAINS]->(target) WHERE o.time >="
                      + " coalesce($since, 0) RETURN source, target, o.time AS time"))) {
        double cold = live.coldSeconds(way);
        double warm =
            live.after(
                way,
                run ->
                    server.run(
                        "MATCH (o:Order) WITH max(o.time) AS newest MATCH (a:Node {key:"
                            + " $key})-[:PLACED]->(old) WITH a, old, newest LIMIT 1 CREATE"
                            + " (a)-[:PLACED]->(o:Order {time: newest + 60}) WITH old, o MATCH"
                            + " (old)-[:CONTAINS]->(b) CREATE (o)-[:CONTAINS]->(b)",
                        "key",
                        live.source()));
        table.add(
            way.isEmpty() ? "`eventNode`" : "an `appendOnly` query",
            Table.seconds(cold),
            Table.seconds(warm),
            Table.format("%.0f", cold / warm));
      }
    }
    return table;
  }

  private String source() {
    return sources.get(random.nextInt(sources.size()));
  }

  private void topTen(Map<String, Object> keys) {
    bench.server().run(TOP_TEN, "key", source(), "keys", keys);
  }

  /**
   * The faster of two, as the first also warms the JVM. Storing the model anew empties its cache.
   */
  private double coldSeconds(Map<String, Object> keys) {
    return IntStream.range(0, 2)
        .mapToDouble(
            run -> {
              bench
                  .server()
                  .run(
                      "CALL tawrmac.model.export('live') YIELD data CALL tawrmac.model.drop('live')"
                          + " YIELD modelName AS dropped CALL tawrmac.model.import('live', data)"
                          + " YIELD modelName RETURN modelName");
              return Bench.seconds(() -> topTen(keys));
            })
        .min()
        .orElseThrow();
  }

  private double after(Map<String, Object> keys, IntConsumer commit) {
    return after(ROUNDS, keys, commit);
  }

  private double after(int rounds, Map<String, Object> keys, IntConsumer commit) {
    return Table.quantile(
        IntStream.range(0, rounds)
            .mapToDouble(
                run -> {
                  commit.accept(run);
                  return Bench.seconds(() -> topTen(keys));
                })
            .toArray(),
        0.5);
  }

  private double rows(Map<String, Object> keys) {
    return Bench.medianSeconds(
        3,
        run ->
            bench
                .server()
                .run(
                    "MATCH (n:Node) WHERE n.key IN $sources CALL (n) { WITH $keys AS keys CALL"
                        + " tawrmac.predict.stream('live', keys {.*, sourceNodes: [n], topK: 1})"
                        + " YIELD target SET n.next = target.key }",
                    "sources",
                    Stream.generate(this::source).limit(30).toList(),
                    "keys",
                    keys));
  }
}
