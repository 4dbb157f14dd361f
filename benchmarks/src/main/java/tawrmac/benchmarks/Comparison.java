package tawrmac.benchmarks;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import tawrmac.launcher.Event;

/** The speed of this checkout's jar against another, such as the latest release's, in one run. */
final class Comparison {
  private static final int ROUNDS = 3;
  private static final int CALLS = 500;
  private static final int CLIENTS = 16;
  private static final int AUDIENCES = 100;
  private static final int WARM_UP_SECONDS = 15;
  private static final int SCORED_SOURCES = 50;
  private static final int SCORED_TARGETS = 1000;

  private Comparison() {}

  /** Every data set is trained on, and the last is served. */
  static Table run(DataFolder folder, Path other) throws IOException, InterruptedException {
    List<String> names = folder.names(List.of("uci", "retail"));
    Table table = new Table("Work", "This jar", "The other jar", "Times as fast");
    for (String name : names) {
      DataSet set = folder.read(name);
      boolean serve = name.equals(names.get(names.size() - 1));
      Map<String, Double> theirs = seconds(set, other, serve);
      seconds(set, folder.jar(), serve)
          .forEach(
              (work, ours) -> {
                double before = requireNonNull(theirs.get(work));
                table.add(
                    work + ", " + name,
                    Table.seconds(ours),
                    Table.seconds(before),
                    Table.format("%.1f", before / ours));
              });
    }
    return table;
  }

  private static Map<String, Double> seconds(DataSet set, Path jar, boolean serve)
      throws IOException, InterruptedException {
    Map<String, Double> seconds = new LinkedHashMap<>();
    try (Bench bench = new Bench(home -> home.plugin(jar))) {
      bench.load(set);
      // The served set is the large one, whose training is long enough to be timed once.
      seconds.put(
          "`train`, call to result",
          Bench.medianSeconds(serve ? 1 : ROUNDS, run -> bench.train("live", Map.of())));
      if (serve) {
        serving(set, bench, seconds);
      }
    }
    return seconds;
  }

  private static void serving(DataSet set, Bench bench, Map<String, Double> seconds) {
    List<String> sources = set.events().stream().map(Event::source).distinct().toList();
    Random random = new Random(1);
    IntConsumer topTen =
        run ->
            bench.server().run(Speed.TOP_TEN, "key", sources.get(random.nextInt(sources.size())));
    // The JIT compiler competes for the cores at first, so the warm-up is by time and by count.
    Clients.run(1, WARM_UP_SECONDS, () -> topTen.accept(0));
    IntStream.range(0, 2 * CALLS).forEach(topTen);
    double empty =
        Bench.medianSeconds(
            2 * CALLS,
            run ->
                bench
                    .server()
                    .run("MATCH (n:Node {key: $key}) RETURN n.key", "key", sources.get(0)));
    seconds.put(
        "Top 10 for one source, warm, less an empty call",
        Bench.medianSeconds(CALLS, topTen) - empty);
    seconds.put(
        "1,000 top 10s for " + CLIENTS + " clients",
        1000 / Clients.run(CLIENTS, WARM_UP_SECONDS, () -> topTen.accept(0)).perSecond());
    List<String> targets = set.events().stream().map(Event::target).distinct().toList();
    Random targetChoice = new Random(1);
    IntConsumer audience =
        run ->
            bench
                .server()
                .run(
                    "MATCH (n:Node {key: $key}) CALL tawrmac.predict.stream('live', {targetNodes:"
                        + " [n], topKPer: 'target'}) YIELD source RETURN source.key",
                    "key",
                    targets.get(targetChoice.nextInt(targets.size())));
    IntStream.range(0, AUDIENCES).forEach(audience);
    seconds.put("One target's audience", Bench.medianSeconds(AUDIENCES, audience));
    seconds.put(
        Table.format(
            "`score.stream`, %d sources with %,d targets each", SCORED_SOURCES, SCORED_TARGETS),
        Bench.medianSeconds(
            2 * ROUNDS + 1,
            run ->
                bench
                    .server()
                    .value(
                        """
                        MATCH (t:Node) WHERE EXISTS { ()-->(t) } WITH t LIMIT $targets
                        MATCH (s:Node) WHERE s.key IN $sources WITH s, t ORDER BY s.key
                        WITH collect({source: s, target: t}) AS pairs
                        CALL tawrmac.score.stream('live', pairs) YIELD probability RETURN count(*)
                        """,
                        "sources",
                        sources.subList(0, Math.min(SCORED_SOURCES, sources.size())),
                        "targets",
                        SCORED_TARGETS)));
    seconds.put(
        "`predict.write` for all sources",
        Bench.medianSeconds(
            ROUNDS,
            run ->
                bench.server().run("CALL tawrmac.predict.write('live', {writeProperty: 'next'})")));
  }
}
