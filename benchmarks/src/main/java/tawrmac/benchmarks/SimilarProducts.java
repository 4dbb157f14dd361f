package tawrmac.benchmarks;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import tawrmac.launcher.Event;

/** The attributes that a product shares with its five nearest, by embedding and by co-purchases. */
final class SimilarProducts {
  private static final int NEAREST = 5;
  private static final int SAMPLE = 3000;

  /** The share of the events that the earlier embeddings have seen. */
  private static final double EARLIER = 0.9;

  private SimilarProducts() {}

  static Table run(
      Bench bench, String model, List<Event> events, Map<String, Set<String>> attributes) {
    String embed =
        "MATCH (p:Node) WHERE ()-->(p) WITH collect(p) AS products CALL"
            + " tawrmac.embed.stream($model, {nodes: products, asOf: $asOf}) YIELD node, embedding";
    Map<String, double[]> vectors =
        Embeddings.vectors(
            bench,
            embed,
            "model",
            model,
            "asOf",
            events.stream().mapToDouble(DataSet::time).max().orElseThrow() + 1);
    Map<String, double[]> earlier =
        Embeddings.vectors(
            bench,
            embed,
            "model",
            model,
            "asOf",
            new DataSet(model, events, List.of()).timeAfter(EARLIER));
    List<String> products = new ArrayList<>(vectors.keySet());
    Collections.shuffle(products, new Random(1));
    List<String> sample = products.subList(0, Math.min(SAMPLE, products.size()));
    double ours =
        sharedAttributes(
            sample, product -> Embeddings.nearest(vectors, product, NEAREST), attributes);
    double counted = sharedAttributes(sample, byCoPurchases(events), attributes);
    return new Table(
            "Shared attributes, by embedding",
            "By co-purchases",
            "Ratio",
            "Cosine with the embedding a tenth of the events earlier")
        .add(
            Table.format("%.3f", ours),
            Table.format("%.3f", counted),
            Table.format("%.2f", ours / counted),
            Table.format(
                "%.2f",
                sample.stream()
                    .mapToDouble(
                        product ->
                            Embeddings.dot(
                                requireNonNull(vectors.get(product)),
                                requireNonNull(earlier.get(product))))
                    .average()
                    .orElseThrow()));
  }

  /** The mean Jaccard index. */
  private static double sharedAttributes(
      List<String> products,
      Function<String, List<String>> nearest,
      Map<String, Set<String>> attributes) {
    return products.parallelStream()
        .flatMapToDouble(
            product ->
                nearest.apply(product).stream()
                    .mapToDouble(
                        other -> {
                          Set<String> own = attributes.getOrDefault(product, Set.of());
                          Set<String> theirs = attributes.getOrDefault(other, Set.of());
                          double shared = (double) own.stream().filter(theirs::contains).count();
                          return shared / Math.max(1, own.size() + theirs.size() - shared);
                        }))
        .average()
        .orElseThrow();
  }

  /** The nearest by the cosine of the products' sets of buyers. */
  private static Function<String, List<String>> byCoPurchases(List<Event> events) {
    Map<String, Set<String>> buyers =
        events.stream()
            .collect(
                Collectors.groupingBy(
                    Event::target, Collectors.mapping(Event::source, Collectors.toSet())));
    Map<String, Set<String>> bought =
        events.stream()
            .collect(
                Collectors.groupingBy(
                    Event::source, Collectors.mapping(Event::target, Collectors.toSet())));
    return product -> {
      Map<String, Long> shared =
          requireNonNull(buyers.get(product)).stream()
              .flatMap(buyer -> requireNonNull(bought.get(buyer)).stream())
              .collect(Collectors.groupingBy(other -> other, Collectors.counting()));
      return Embeddings.best(
          shared.keySet(),
          product,
          NEAREST,
          other ->
              requireNonNull(shared.get(other))
                  / Math.sqrt(requireNonNull(buyers.get(other)).size()));
    };
  }
}
