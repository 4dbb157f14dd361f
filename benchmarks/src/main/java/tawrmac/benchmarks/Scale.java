package tawrmac.benchmarks;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;

/** Time and heap on generated graphs with hubs. */
final class Scale {
  private static final int EVENTS_PER_NODE = 50;

  private static final String FIRST_CALL =
      "MATCH (n:Node) WITH n LIMIT 1 CALL tawrmac.predict.stream('scale', {sourceNodes: [n]}) YIELD"
          + " rank RETURN count(rank)";

  private Scale() {}

  /** Each is trained and served under the heap that train.estimate names. */
  static Table run(Path jar, List<Integer> sizes) throws IOException, InterruptedException {
    Table table =
        new Table(
            "Events",
            "Nodes",
            "Heap's limit",
            "`train` on the latest 200,000, one epoch",
            "First call",
            "Later calls",
            "Heap per event, nodes included");
    Map<String, Object> keys = Map.of("maxEpochs", 1, "latestEvents", 200_000);
    for (int events : sizes) {
      try (Bench bench = generated(jar, events)) {
        long limit =
            bench
                    .server()
                    .value(
                        "CALL tawrmac.train.estimate($keys) YIELD heapMaxSize RETURN heapMaxSize",
                        "keys",
                        bench.keys(keys))
                    .asLong()
                >> 20;
        bench.restartWithHeap(limit + "m");
        double training = Bench.seconds(() -> bench.train("scale", keys));
        long before = bench.liveHeap();
        double firstCall = Bench.seconds(() -> bench.server().run(FIRST_CALL));
        double later = Bench.medianSeconds(21, run -> bench.server().run(FIRST_CALL));
        table.add(
            Table.format("%,d", events),
            Table.format("%,d", events / EVENTS_PER_NODE),
            Table.format("%,d MiB", limit),
            Table.seconds(training),
            Table.seconds(firstCall),
            Table.seconds(later),
            Table.format("%.0f bytes", (double) (bench.liveHeap() - before) / events));
      }
    }
    return table;
  }

  /**
   * A server with generated events. Both ends follow a power law, and half of the events go to one
   * of the source's five regular partners.
   */
  static Bench generated(Path jar, int events) throws IOException, InterruptedException {
    int nodes = events / EVENTS_PER_NODE;
    Random random = new Random(1);
    Bench bench =
        new Bench(
            home -> {
              write(home.path().resolve("nodes.csv"), "key:ID", nodes, String::valueOf);
              write(
                  home.path().resolve("events.csv"),
                  ":START_ID,:END_ID,time:long",
                  events,
                  time -> {
                    int source = (int) (nodes * Math.pow(random.nextDouble(), 3));
                    return source
                        + ","
                        + (random.nextBoolean()
                            ? (source * 7 + random.nextInt(5)) % nodes
                            : (int) (nodes * Math.pow(random.nextDouble(), 4)))
                        + ","
                        + time;
                  });
              home.admin(
                  "database",
                  "import",
                  "full",
                  "--nodes=Node=nodes.csv",
                  "--relationships=EVENT=events.csv",
                  "--max-off-heap-memory=1g");
              return home.plugin(jar);
            });
    bench.indexKeys();
    return bench;
  }

  private static void write(Path file, String header, int rows, IntFunction<String> row)
      throws IOException {
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write(header + "\n");
      for (int i = 0; i < rows; i++) {
        out.write(row.apply(i) + "\n");
      }
    }
  }
}
