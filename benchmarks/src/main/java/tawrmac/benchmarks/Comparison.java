package tawrmac.benchmarks;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import tawrmac.launcher.Event;

/**
 * The speed of this checkout's jar against another, such as the latest release's. Each jar has its
 * own server. The two take turns at every kind of work, as a shared machine's speed drifts within
 * minutes.
 */
final class Comparison {
  private static final int TURNS = 5;
  private static final int TRAININGS = 3;
  private static final int CALLS = 200;
  private static final int CLIENTS = 16;
  private static final int CLIENT_SECONDS = 5;
  private static final int AUDIENCES = 30;
  private static final int WARM_UP_SECONDS = 15;
  private static final int SCORED_SOURCES = 50;
  private static final int SCORED_TARGETS = 1000;

  private static final String EMPTY = "MATCH (n:Node {key: $key}) RETURN n.key";
  private static final String AUDIENCE =
      """
      MATCH (n:Node {key: $key})
      CALL tawrmac.predict.stream('live', {targetNodes: [n], topKPer: 'target'}) YIELD source
      RETURN source.key
      """;
  private static final String SCORES =
      """
      MATCH (t:Node) WHERE EXISTS { ()-->(t) } WITH t LIMIT $targets
      MATCH (s:Node) WHERE s.key IN $sources WITH s, t ORDER BY s.key
      WITH collect({source: s, target: t}) AS pairs
      CALL tawrmac.score.stream('live', pairs) YIELD probability RETURN count(*)
      """;
  private static final String WRITE = "CALL tawrmac.predict.write('live', {writeProperty: 'next'})";

  private final Table table;
  private final DataSet set;
  private final Bench ours;
  private final Bench theirs;
  private final Random ourChoices = new Random(1);
  private final Random theirChoices = new Random(1);

  private Comparison(Table table, DataSet set, Bench ours, Bench theirs) {
    this.table = table;
    this.set = set;
    this.ours = ours;
    this.theirs = theirs;
  }

  /** Every data set is trained on, and the last is served. */
  static Table run(DataFolder folder, Path other) throws IOException, InterruptedException {
    List<String> names = folder.names(List.of("uci", "retail"));
    Table table = new Table("Work", "This jar", "The other jar", "Times as fast");
    for (String name : names) {
      DataSet set = folder.read(name);
      boolean serve = name.equals(names.get(names.size() - 1));
      try (Bench ours = new Bench(home -> home.plugin(folder.jar()));
          Bench theirs = new Bench(home -> home.plugin(other))) {
        Comparison comparison = new Comparison(table, set, ours.load(set), theirs.load(set));
        // The served set is the large one, whose training is long enough to be timed once.
        comparison.byTurns(
            "`train`, call to result",
            serve ? 1 : TRAININGS,
            bench -> Bench.seconds(() -> bench.train("live", Map.of())));
        if (serve) {
          comparison.serve();
        }
      }
    }
    return table;
  }

  private void serve() {
    List<String> sources = set.events().stream().map(Event::source).distinct().toList();
    List<String> targets = set.events().stream().map(Event::target).distinct().toList();
    Random random = new Random(2);
    // The JIT compiler competes for the cores at first, so the warm-up is by time and by count.
    for (Bench bench : List.of(ours, theirs)) {
      Clients.run(1, WARM_UP_SECONDS, () -> ask(bench, Speed.TOP_TEN, sources, random));
      medianSeconds(bench, Speed.TOP_TEN, sources, TURNS * CALLS);
      medianSeconds(bench, AUDIENCE, targets, TURNS * AUDIENCES);
    }
    byTurns(
        "Top 10 for one source, warm, less an empty call",
        TURNS,
        bench ->
            medianSeconds(bench, Speed.TOP_TEN, sources, CALLS)
                - medianSeconds(bench, EMPTY, sources, CALLS));
    byTurns(
        "1,000 top 10s for " + CLIENTS + " clients",
        TURNS,
        bench ->
            1000
                / Clients.run(
                        CLIENTS, CLIENT_SECONDS, () -> ask(bench, Speed.TOP_TEN, sources, random))
                    .perSecond());
    byTurns(
        "One target's audience",
        TURNS,
        bench -> medianSeconds(bench, AUDIENCE, targets, AUDIENCES));
    List<String> scored = sources.subList(0, Math.min(SCORED_SOURCES, sources.size()));
    byTurns(
        Table.format(
            "`score.stream`, %d sources with %,d targets each", SCORED_SOURCES, SCORED_TARGETS),
        3 * TURNS,
        bench ->
            Bench.seconds(
                () -> bench.server().run(SCORES, "sources", scored, "targets", SCORED_TARGETS)));
    byTurns(
        "`predict.write` for all sources",
        TURNS,
        bench -> Bench.seconds(() -> bench.server().run(WRITE)));
  }

  /** Adds a row with each jar's median over the turns. */
  private void byTurns(String work, int turns, ToDoubleFunction<Bench> seconds) {
    double[] medians = Bench.mediansByTurns(turns, 0, List.of(theirs, ours), seconds);
    double theirMedian = medians[0];
    double ourMedian = medians[1];
    table.add(
        work + ", " + set.name(),
        Table.seconds(ourMedian),
        Table.seconds(theirMedian),
        Table.format("%.1f", theirMedian / ourMedian));
  }

  /** The median time of a query about one node. Both jars are asked about the same nodes. */
  private double medianSeconds(Bench bench, String query, List<String> keys, int calls) {
    Random random = bench.equals(ours) ? ourChoices : theirChoices;
    return Bench.medianSeconds(calls, call -> ask(bench, query, keys, random));
  }

  private static void ask(Bench bench, String query, List<String> keys, Random random) {
    bench.server().run(query, "key", keys.get(random.nextInt(keys.size())));
  }
}
