package tawrmac.benchmarks;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.neo4j.driver.Value;

/** Time and heap on generated graphs with hubs. */
final class Scale {
  private static final int EVENTS_PER_NODE = 50;
  private static final int SLICE = 250_000;
  private static final String FIRST_CALL =
      "MATCH (n:Node) WITH n LIMIT 1 CALL tawrmac.predict.stream('scale', {sourceNodes: [n]}) YIELD"
          + " rank RETURN count(rank)";

  private Scale() {}

  /** Each is trained and served under the heap that train.estimate names. */
  static Table run(List<Integer> sizes) throws IOException, InterruptedException {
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
      try (Bench bench = new Bench(home -> home)) {
        generate(bench, events);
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
   * Both ends follow a power law, and half of the events go to one of the source's five regular
   * partners.
   */
  static void generate(Bench bench, int events) {
    int nodes = events / EVENTS_PER_NODE;
    List<String> ids =
        bench
            .server()
            .value(
                "UNWIND range(1, $nodes) AS i CREATE (n:Node {key: toString(i)}) RETURN"
                    + " collect(elementId(n))",
                "nodes",
                nodes)
            .asList(Value::asString);
    Random random = new Random(1);
    for (int from = 0; from < events; from += SLICE) {
      List<Integer> ends = new ArrayList<>();
      for (int i = from; i < Math.min(events, from + SLICE); i++) {
        int source = (int) (nodes * Math.pow(random.nextDouble(), 3));
        ends.add(source);
        ends.add(
            random.nextBoolean()
                ? (source * 7 + random.nextInt(5)) % nodes
                : (int) (nodes * Math.pow(random.nextDouble(), 4)));
      }
      bench
          .server()
          .run(
              """
              UNWIND $ids AS id MATCH (n) WHERE elementId(n) = id
              WITH collect(n) AS nodes
              UNWIND range(0, size($ends) / 2 - 1) AS i
              WITH i, nodes[$ends[2 * i]] AS a, nodes[$ends[2 * i + 1]] AS b
              CREATE (a)-[:EVENT {time: $from + i}]->(b)
              """,
              "ids",
              ids,
              "ends",
              ends,
              "from",
              from);
    }
    bench.indexKeys();
  }
}
