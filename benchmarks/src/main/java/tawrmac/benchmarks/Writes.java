package tawrmac.benchmarks;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.launcher.Event;
import tawrmac.launcher.ServerHome;

/**
 * The database's own write rate with the plugin, against a server without it. The servers take
 * turns.
 */
final class Writes {
  private static final int WARM_UP = 6;
  private static final int ROUNDS = 15;

  private Writes() {}

  static Table run(DataFolder folder) throws IOException, InterruptedException {
    DataSet set = folder.read(folder.names(List.of("uci")).get(0));
    Table table = new Table("Writes", "No plugin, a second", "No model cached", "A model cached");
    try (Bench without = new Bench(ServerHome::withoutPlugin);
        Bench idle = new Bench(home -> home);
        Bench serving = new Bench(home -> home)) {
      List<Bench> benches =
          Stream.of(without, idle, serving).map(bench -> bench.load(set)).toList();
      serving.train("live", Map.of("maxEpochs", 1));
      serving.server().run(Speed.TOP_TEN, "key", set.events().get(0).source());
      for (int[] shape : new int[][] {{1, 500}, {1000, 10}}) {
        double[][] seconds = new double[benches.size()][ROUNDS];
        for (int round = -WARM_UP; round < ROUNDS; round++) {
          for (int i = 0; i < benches.size(); i++) {
            seconds[i][Math.max(0, round)] = write(benches.get(i), set, shape[0], shape[1]);
          }
        }
        IntFunction<String> share =
            i ->
                Table.format(
                    "%.0f%%",
                    100
                        * Table.quantile(
                            IntStream.range(0, ROUNDS)
                                .mapToDouble(round -> seconds[0][round] / seconds[i][round])
                                .toArray(),
                            0.5));
        table.add(
            Table.format("%,d a transaction", shape[0]),
            Table.format("%,.0f", shape[0] * shape[1] / Table.quantile(seconds[0], 0.5)),
            share.apply(1),
            share.apply(2));
      }
    }
    return table;
  }

  /** Each write adds an event and changes a property of its source. */
  private static double write(Bench bench, DataSet set, int each, int transactions) {
    Random random = new Random(1);
    Supplier<List<String>> pair =
        () -> {
          Event like = set.events().get(random.nextInt(set.events().size()));
          return List.of(like.source(), like.target());
        };
    return Bench.seconds(
        () ->
            IntStream.range(0, transactions)
                .forEach(
                    run ->
                        bench
                            .server()
                            .run(
                                "UNWIND $pairs AS pair MATCH (a:Node {key: pair[0]}), (b:Node {key:"
                                    + " pair[1]}) CREATE (a)-[:EVENT {time: timestamp()}]->(b) SET"
                                    + " a.seen = rand()",
                                "pairs",
                                Stream.generate(pair).limit(each).toList())));
  }
}
