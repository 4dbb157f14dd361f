package tawrmac.benchmarks;

import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import tawrmac.launcher.CsvTable;
import tawrmac.model.TopK;

/** The written embedding beside GDS FastRP of the same length, on the same events. */
final class Embeddings {
  private static final int VOTERS = 5;

  private Embeddings() {}

  static List<Table> run(DataFolder folder, double cutoff) throws InterruptedException {
    return List.of(
        new Table("Data set", "Measure", "Ours", "FastRP", "FastRP, weighted by event count")
            .addAll(
                folder.each(
                    List.of("school", "uci", "enron"),
                    true,
                    (set, bench) -> {
                      Path classes = folder.folder().resolve(set.name() + "-classes.csv");
                      return Files.exists(classes)
                          ? vote(set, bench, classes)
                          : forecast(set, bench, cutoff);
                    })));
  }

  private static String[] vote(DataSet set, Bench bench, Path file) {
    Map<String, String> classes =
        CsvTable.read(file, null, ",", 2).rows().stream()
            .skip(1)
            .collect(Collectors.toMap(row -> row.cell(0), row -> row.cell(1)));
    bench.train("embedding", Map.of("orientation", "UNDIRECTED"));
    double afterAll = set.events().stream().mapToDouble(DataSet::time).max().orElseThrow() + 1;
    return row(
        set.name(),
        "class by a vote of five neighbours",
        bench,
        afterAll,
        vectors -> {
          vectors.keySet().retainAll(classes.keySet());
          return vectors.keySet().stream()
              .mapToDouble(
                  node ->
                      majority(
                                  nearest(vectors, node, VOTERS).stream()
                                      .map(other -> requireNonNull(classes.get(other)))
                                      .toList())
                              .equals(classes.get(node))
                          ? 1
                          : 0)
              .average()
              .orElseThrow();
        });
  }

  private static String[] forecast(DataSet set, Bench bench, double cutoff) {
    Map<String, Set<String>> coming = Holdout.at(set, cutoff).allLinks();
    bench.train("embedding", TopTenRecall.trainedUpTo(cutoff));
    return row(
        set.name(),
        "forecast recall@10 by cosine",
        bench,
        set.timeAfter(cutoff),
        vectors -> Holdout.recall(coming, coming.keySet(), source -> nearest(vectors, source, 10)));
  }

  private static String[] row(
      String set,
      String measure,
      Bench bench,
      double asOf,
      ToDoubleFunction<Map<String, double[]>> quality) {
    Map<String, double[]> ours =
        vectors(
            bench,
            "CALL tawrmac.embed.stream('embedding', {asOf: $asOf}) YIELD node, embedding",
            "asOf",
            asOf);
    bench
        .server()
        .run(
            """
            MATCH (a)-[r]->(b) WHERE r.time < $asOf AND a <> b
            WITH a, b, toFloat(count(r)) AS events
            RETURN gds.graph.project('pairs', a, b, {relationshipProperties: {events: events}}, {undirectedRelationshipTypes: ['*']})
            """,
            "asOf",
            asOf);
    List<String> cells =
        new ArrayList<>(List.of(set, measure, Table.format("%.3f", quality.applyAsDouble(ours))));
    for (boolean weighted : List.of(false, true)) {
      Map<String, Object> keys =
          new HashMap<>(
              Map.of(
                  "embeddingDimension", ours.values().iterator().next().length, "randomSeed", 42));
      if (weighted) {
        keys.put("relationshipWeightProperty", "events");
      }
      cells.add(
          Table.format(
              "%.3f",
              quality.applyAsDouble(
                  vectors(
                      bench,
                      "CALL gds.fastRP.stream('pairs', $keys) YIELD nodeId, embedding WITH"
                          + " gds.util.asNode(nodeId) AS node, embedding",
                      "keys",
                      keys))));
    }
    return cells.toArray(String[]::new);
  }

  /** Unit vectors by node key, from a statement that yields node and embedding. */
  static Map<String, double[]> vectors(Bench bench, String call, Object... parameters) {
    Map<String, double[]> vectors = new TreeMap<>();
    for (Map<String, Object> row :
        bench.server().run(call + " RETURN node.key AS key, embedding", parameters)) {
      double[] vector =
          ((List<?>) requireNonNull(row.get("embedding")))
              .stream().mapToDouble(value -> ((Number) value).doubleValue()).toArray();
      double length = Math.max(1e-30, Math.sqrt(dot(vector, vector)));
      vectors.put(
          String.valueOf(row.get("key")),
          DoubleStream.of(vector).map(value -> value / length).toArray());
    }
    return vectors;
  }

  static List<String> nearest(Map<String, double[]> vectors, String node, int count) {
    double[] own = vectors.get(node);
    return own == null
        ? List.of()
        : best(
            vectors.keySet(), node, count, other -> dot(own, requireNonNull(vectors.get(other))));
  }

  /** The nodes with the highest scores, best first, but for one. */
  static List<String> best(
      Set<String> nodes, String except, int count, ToDoubleFunction<String> score) {
    List<String> others = nodes.stream().filter(node -> !node.equals(except)).toList();
    TopK best = new TopK(count);
    IntStream.range(0, others.size())
        .forEach(i -> best.offer(i, score.applyAsDouble(others.get(i))));
    return IntStream.of(best.take()).mapToObj(others::get).toList();
  }

  /** A tie goes to the nearest voter. */
  private static String majority(List<String> votes) {
    return votes.stream()
        .max(Comparator.comparingInt(vote -> Collections.frequency(votes, vote)))
        .orElseThrow();
  }

  static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }
}
