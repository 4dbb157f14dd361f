package tawrmac.benchmarks;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.neo4j.driver.Value;

/** Time and heap per event on generated graphs with hubs, ten times apart in size. */
final class Scale {
  private static final int EVENTS_PER_NODE = 50;
  private static final int SLICE = 250_000;
  private static final String FIRST_CALL =
      "MATCH (n:Node) WITH n LIMIT 1 CALL tawrmac.predict.stream('scale', {sourceNodes: [n]}) YIELD"
          + " rank RETURN count(rank)";

  private Scale() {}

  static Table run() throws IOException, InterruptedException {
    Table table =
        new Table(
            "Events",
            "Nodes",
            "Largest degree",
            "Training, per event",
            "First call, per event",
            "Heap per event, nodes included");
    for (int events : List.of(500_000, 5_000_000)) {
      try (Bench bench = new Bench(home -> home)) {
        generate(bench, events);
        Value info = bench.train("scale", Map.of("maxEpochs", 1));
        long before = bench.liveHeap();
        double firstCall = Bench.seconds(() -> bench.server().run(FIRST_CALL));
        long heap = bench.liveHeap() - before;
        table.add(
            Table.format("%,d", events),
            Table.format("%,d", info.get("nodeCount").asLong()),
            Table.format(
                "%,d",
                bench.server().value("MATCH (n:Node) RETURN max(COUNT { (n)--() })").asLong()),
            Table.format("%.0f µs", 1e6 / info.get("eventsPerSecond").asDouble()),
            Table.format("%.1f µs", 1e6 * firstCall / events),
            Table.format("%.0f bytes", (double) heap / events));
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
                "UNWIND range(1, $nodes) AS i CREATE (n:Node) RETURN collect(elementId(n))",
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
  }
}
