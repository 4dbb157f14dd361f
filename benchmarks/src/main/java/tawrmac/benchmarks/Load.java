package tawrmac.benchmarks;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.DoubleStream;
import org.neo4j.driver.Session;
import org.neo4j.driver.TransactionConfig;
import org.neo4j.driver.exceptions.Neo4jException;
import tawrmac.launcher.Event;

/** Top 10s for many clients at once, beside all else that happens in a shop. */
final class Load {
  private static final int CLIENTS = 16;
  private static final int SMALL_HEAP_CLIENTS = 64;
  private static final int SMALL_HEAP_SECONDS = 120;
  private static final int MAIN_JOB_SECONDS = 900;

  /** A rate beside other work is the median over this many rounds, each after a quiet one. */
  private static final int ROUNDS = 3;

  private static final String TOP_TEN =
      " WITH n, $keys AS keys CALL tawrmac.predict.stream('live', keys {.*, sourceNodes: [n]})"
          + " YIELD target, probability RETURN target.key, probability";
  private static final String APPEND =
      "MATCH (n:Node {key: $key}), (b:Node {key: $target}) CREATE (n)-[:$($type) {time:"
          + " $time}]->(b)";
  private static final List<String> LONG_CALLS =
      List.of(
          "predict.stream('live', {topKPer: 'target'})",
          "predict.stream('live', {candidates: 'all'})",
          "predict.write('live', {writeProperty: 'next'})",
          "embed.write('live', {writeProperty: 'vector'})",
          "evaluate('live')",
          "backtest('live', {scorers: ['ease', 'model']})");

  private final Bench bench;
  private final DataSet set;
  private final double seconds;
  private final Random random = new Random(1);
  private final AtomicLong clock;

  /** A third of the sources are erased one by one, and the rest are asked about. */
  private final Queue<String> erasable;

  private final List<String> sources;
  private final Table table =
      new Table(
          "Beside", "Clients", "Lists a second", "Median", "99th percentile", "Slowest", "Note");

  private Load(Bench bench, DataSet set, double seconds) {
    this.bench = bench;
    this.set = set;
    this.seconds = seconds;
    List<String> all =
        new ArrayList<>(set.events().stream().map(Event::source).distinct().toList());
    Collections.shuffle(all, random);
    erasable = new ConcurrentLinkedQueue<>(all.subList(0, all.size() / 3));
    sources = all.subList(all.size() / 3, all.size());
    clock =
        new AtomicLong((long) set.events().stream().mapToDouble(DataSet::time).max().orElseThrow());
  }

  /** Each measurement lasts so many seconds. Times are taken to be seconds too. */
  static Table run(DataFolder folder, double seconds) throws IOException, InterruptedException {
    DataSet set = folder.read(folder.names(List.of("retail")).get(0));
    try (Bench bench = new Bench(home -> home.plugin(folder.jar()))) {
      bench.load(set).train("live", Map.of("maxEpochs", 1));
      Load load = new Load(bench, set, seconds);
      load.besideChanges();
      load.besideLongCalls();
      load.besideTheMainJob();
      load.withOwnEvents();
      load.onASmallHeap();
      return load.table;
    }
  }

  private void besideChanges() {
    Clients.run(CLIENTS, 3 * seconds, topTen(Map.of()), appends(5));
    add("Nothing", CLIENTS, Clients.run(CLIENTS, seconds, topTen(Map.of())), "");
    compare("Five appends a second", Map.of(), appends(5));
    double[] past = DoubleStream.of(0.3, 0.5, 0.7).map(set::timeAfter).toArray();
    AtomicInteger turn = new AtomicInteger();
    Clients.Neighbour historian =
        new Clients.Neighbour(
            0, () -> topTen(Map.of("asOf", past[turn.incrementAndGet() % past.length])).run());
    compare("Two clients on three past `asOf` values", Map.of(), historian, historian);
    compare("One erasure a second", Map.of(), erasures(1));
    compare("The same, with `maxStaleness: 10`", Map.of("maxStaleness", 10), erasures(1));
  }

  private void compare(String beside, Map<String, Object> keys, Clients.Neighbour... neighbours) {
    List<Map.Entry<Double, Clients>> rounds = new ArrayList<>();
    for (int round = 0; round < ROUNDS; round++) {
      // An exact call waits until any derivation from the last round has ended.
      topTen(Map.of()).run();
      double quiet = Clients.run(CLIENTS, seconds / 2, topTen(keys)).perSecond();
      Clients busy = Clients.run(CLIENTS, seconds, topTen(keys), neighbours);
      rounds.add(Map.entry(busy.perSecond() / quiet, busy));
    }
    rounds.sort(Map.Entry.comparingByKey());
    Map.Entry<Double, Clients> median = rounds.get(ROUNDS / 2);
    add(
        beside,
        CLIENTS,
        median.getValue(),
        Table.format("%.2f of the quiet rate", median.getKey()));
  }

  private void besideLongCalls() {
    topTen(Map.of()).run();
    for (String call : LONG_CALLS) {
      Clients.Neighbour job = new Clients.Neighbour(0, () -> runForAWhile("CALL tawrmac." + call));
      add("`" + call + "`", 1, Clients.run(1, seconds, topTen(Map.of()), job), "");
    }
  }

  /** Runs a statement until it ends, or until the time of one measurement is up. */
  private void runForAWhile(String statement) {
    try (Session session = bench.server().driver().session()) {
      Duration limit = Duration.ofMillis((long) (1000 * seconds));
      session.run(statement, TransactionConfig.builder().withTimeout(limit).build()).consume();
    } catch (Neo4jException e) {
      if (!String.valueOf(e.getMessage()).contains("terminated")) {
        throw e;
      }
    }
  }

  private void besideTheMainJob() {
    CompletableFuture<Double> job =
        CompletableFuture.supplyAsync(
                () ->
                    Bench.seconds(
                        () -> {
                          bench.train("nightly", Map.of());
                          bench
                              .server()
                              .run(
                                  "CALL tawrmac.predict.write('nightly', {writeProperty: 'next'})");
                        }))
            .orTimeout(MAIN_JOB_SECONDS, TimeUnit.SECONDS);
    Clients clients =
        Clients.run(
            CLIENTS,
            () -> !job.isDone(),
            topTen(Map.of("maxStaleness", 10)),
            appends(5),
            erasures(1));
    add(
        "`train` and `predict.write`, appends and erasures, with `maxStaleness: 10`",
        CLIENTS,
        clients,
        "The job took " + Table.seconds(job.join()));
  }

  private void withOwnEvents() throws IOException, InterruptedException {
    bench.restart();
    Runnable call = () -> append(TOP_TEN);
    double first = Bench.seconds(call);
    add(
        "Nothing, after a restart, each call first creating an event",
        1,
        Clients.run(1, seconds, call),
        "The first call took " + Table.seconds(first));
  }

  private void onASmallHeap() throws IOException, InterruptedException {
    bench.restartWithHeap("512m");
    Clients clients =
        Clients.run(SMALL_HEAP_CLIENTS, SMALL_HEAP_SECONDS, topTen(Map.of()), erasures(5));
    boolean ranOut = bench.server().output().contains("OutOfMemoryError");
    List<List<Map<String, Object>>> answers = answers();
    bench.restart();
    add(
        "Five erasures a second, on a 512 MB heap",
        SMALL_HEAP_CLIENTS,
        clients,
        Table.format(
            "%d refused; %s OutOfMemoryError; %s answers after a restart",
            clients.refusals(),
            ranOut ? "an" : "no",
            answers.equals(answers()) ? "the same" : "other"));
  }

  private List<List<Map<String, Object>>> answers() {
    return sources.stream().limit(100).map(source -> topTen(source, Map.of())).toList();
  }

  private void add(String beside, int count, Clients clients, String note) {
    List<String> row = new ArrayList<>(List.of(beside, String.valueOf(count)));
    row.addAll(clients.cells());
    row.add(note);
    table.add(row);
  }

  private String anySource() {
    return sources.get(random.nextInt(sources.size()));
  }

  private Runnable topTen(Map<String, Object> keys) {
    return () -> topTen(anySource(), keys);
  }

  private List<Map<String, Object>> topTen(String source, Map<String, Object> keys) {
    return bench.server().run("MATCH (n:Node {key: $key})" + TOP_TEN, "key", source, "keys", keys);
  }

  private Clients.Neighbour appends(double perSecond) {
    return new Clients.Neighbour(perSecond, () -> append(""));
  }

  private void append(String andThen) {
    Event like = set.events().get(random.nextInt(set.events().size()));
    bench
        .server()
        .run(
            APPEND + andThen,
            "key",
            anySource(),
            "target",
            like.target(),
            "type",
            DataSet.type(like),
            "time",
            clock.incrementAndGet(),
            "keys",
            Map.of());
  }

  /** The driver tries an erasure again if it loses a deadlock with another writer. */
  private Clients.Neighbour erasures(double perSecond) {
    return new Clients.Neighbour(
        perSecond,
        () ->
            bench
                .server()
                .driver()
                .executableQuery("MATCH (n:Node {key: $key}) DETACH DELETE n")
                .withParameters(Map.of("key", Objects.requireNonNullElse(erasable.poll(), "")))
                .execute());
  }
}
