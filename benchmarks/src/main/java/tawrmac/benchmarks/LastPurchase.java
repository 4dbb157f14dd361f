package tawrmac.benchmarks;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.neo4j.driver.Value;
import tawrmac.launcher.Event;
import tawrmac.model.metrics.Metrics;

/**
 * Amazon Beauty as the papers on sequential recommendation use it: each shopper's last product, and
 * similar products.
 */
final class LastPurchase {
  private static final String SEQUENCES = "beauty-sequences.txt.gz";
  private static final String ATTRIBUTES = "beauty-attributes.json.gz";
  private static final double SPAN = 1e6;

  private LastPurchase() {}

  /** To tune, hold out the last two products, and predict the first of them. */
  static List<Table> run(DataFolder folder, int heldOut) throws IOException, InterruptedException {
    Random random = new Random(1);
    List<Event> events = new ArrayList<>();
    Map<String, String> next = new HashMap<>();
    for (String line : folder.text(SEQUENCES).lines().toList()) {
      List<String> ids = Pattern.compile(" ").splitAsStream(line).toList();
      int count = ids.size() - 1 - heldOut;
      // The file has only an order. Each shopper's purchases are spread evenly over one common
      // span.
      double shift = random.nextDouble();
      IntStream.range(0, count)
          .forEach(
              i ->
                  events.add(
                      new Event(
                          "shopper " + ids.get(0),
                          ids.get(i + 1),
                          Map.of("time", SPAN * (i + shift) / count))));
      next.put("shopper " + ids.get(0), ids.get(count + 1));
    }
    try (Bench bench = new Bench(home -> home.plugin(folder.jar()))) {
      bench.load(new DataSet("beauty", events, List.of())).train("last", Map.of("testFraction", 0));
      return List.of(
          ranks(bench, next),
          SimilarProducts.run(bench, "last", events, attributes(folder.text(ATTRIBUTES))));
    }
  }

  private static Table ranks(Bench bench, Map<String, String> next) {
    List<Long> hits =
        bench
            .server()
            .value(
                "CALL tawrmac.predict.stream('last', {newLinksOnly: true}) YIELD source, target,"
                    + " rank WHERE target.key = $next[source.key] RETURN collect(rank)",
                "next",
                next)
            .asList(Value::asLong);
    return new Table("Shoppers", "Hits@10", "NDCG@10")
        .add(
            Table.format("%,d", next.size()),
            Table.format("%.4f", (double) hits.size() / next.size()),
            Table.format("%.4f", hits.stream().mapToDouble(Metrics::discount).sum() / next.size()));
  }

  /** Reads a JSON object of lists of numbers. */
  static Map<String, Set<String>> attributes(String json) {
    return Pattern.compile("\"(\\d+)\"\\s*:\\s*\\[([^]]*)]")
        .matcher(json)
        .results()
        .collect(
            Collectors.toMap(
                product -> product.group(1),
                product ->
                    Pattern.compile("\\d+")
                        .matcher(product.group(2))
                        .results()
                        .map(MatchResult::group)
                        .collect(Collectors.toSet())));
  }
}
