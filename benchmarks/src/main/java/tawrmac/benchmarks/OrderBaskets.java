package tawrmac.benchmarks;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import tawrmac.launcher.Event;
import tawrmac.launcher.Problem;
import tawrmac.model.metrics.Metrics;

/** Some lines of a later order are the basket, and the rest of the order is to be found. */
final class OrderBaskets {
  private static final int ORDERS = 1500;
  private static final int TOP = 10;
  private static final int MOST_GIVEN = 3;

  /** The baselines' half-lives, as shares of the events' span. Each baseline gets its best. */
  private static final List<Double> HALF_LIVES = List.of(0.02, 0.08, 0.25, 1.0);

  /** One source's distinct targets at one time, in random order. */
  private record Order(String source, double time, List<String> lines) {}

  private final List<Order> orders;
  private final Map<String, List<Order>> ordersWith = new HashMap<>();
  private final double span;

  private OrderBaskets(DataSet set) {
    Random random = new Random(1);
    Map<List<Object>, Set<String>> lines = new LinkedHashMap<>();
    for (Event event : set.inTimeOrder()) {
      lines
          .computeIfAbsent(
              List.of(event.source(), DataSet.time(event)), none -> new LinkedHashSet<>())
          .add(event.target());
    }
    orders = new ArrayList<>();
    lines.forEach(
        (key, targets) -> {
          Order order =
              new Order((String) key.get(0), (Double) key.get(1), new ArrayList<>(targets));
          Collections.shuffle(order.lines(), random);
          orders.add(order);
          targets.forEach(
              target -> ordersWith.computeIfAbsent(target, none -> new ArrayList<>()).add(order));
        });
    span = orders.get(orders.size() - 1).time() - orders.get(0).time();
  }

  static List<Table> run(DataFolder folder, double cutoff)
      throws IOException, InterruptedException {
    DataSet set = folder.read(folder.names(List.of("retail")).get(0));
    OrderBaskets shop = new OrderBaskets(set);
    double from = set.timeAfter(cutoff);
    double until = cutoff < 0.85 ? set.timeAfter(0.85) : Double.POSITIVE_INFINITY;
    List<Order> later =
        new ArrayList<>(
            shop.orders.stream()
                .filter(
                    order ->
                        order.time() >= from
                            && order.time() < until
                            && order.lines().size() > MOST_GIVEN)
                .toList());
    if (later.isEmpty()) {
      throw new Problem(
          set.name() + " has no later orders: sources with over three targets at one time.");
    }
    Collections.shuffle(later, new Random(1));
    List<Order> asked =
        later.stream().limit(ORDERS).sorted(Comparator.comparingDouble(Order::time)).toList();
    try (Bench bench = new Bench(home -> home.plugin(folder.jar()))) {
      bench.load(set).train("live", TopTenRecall.trainedUpTo(cutoff));
      Table table =
          new Table(
              "Lines given, of " + asked.size() + " orders",
              "Ours",
              "With `sourceNode`",
              "Same-order counts",
              "Their cosine",
              "Over the better");
      for (int given : List.of(MOST_GIVEN, 1)) {
        double ours = recall(asked, given, order -> recommended(bench, order, given, false));
        double known = recall(asked, given, order -> recommended(bench, order, given, true));
        double counts = shop.bestRecall(asked, given, false);
        double cosine = shop.bestRecall(asked, given, true);
        table.add(
            String.valueOf(given),
            Table.format("%.3f", ours),
            Table.format("%.3f", known),
            Table.format("%.3f", counts),
            Table.format("%.3f", cosine),
            Table.format("%.2f", ours / Math.max(counts, cosine)));
      }
      return List.of(table, speed(bench, asked));
    }
  }

  private static double recall(List<Order> asked, int given, Function<Order, List<String>> list) {
    return asked.stream()
        .mapToDouble(
            order ->
                Metrics.recall(
                    list.apply(order),
                    Set.copyOf(order.lines().subList(given, order.lines().size()))))
        .average()
        .orElseThrow();
  }

  private static List<String> recommended(Bench bench, Order order, int given, boolean known) {
    return bench.recommend(
        "live",
        order.lines().subList(0, given),
        known ? order.source() : null,
        Map.of("asOf", order.time()));
  }

  private double bestRecall(List<Order> asked, int given, boolean cosine) {
    double best = 0;
    for (double share : HALF_LIVES) {
      // Weights that grow with time rank as those that decay do, so a running sum serves every
      // cutoff.
      ToDoubleFunction<Order> weight =
          order -> Math.pow(2, (order.time() - orders.get(0).time()) / (share * span));
      Map<String, Double> popularity = new HashMap<>();
      int[] next = {0};
      double recall =
          recall(
              asked,
              given,
              order -> {
                for (; orders.get(next[0]).time() < order.time(); next[0]++) {
                  double own = weight.applyAsDouble(orders.get(next[0]));
                  orders
                      .get(next[0])
                      .lines()
                      .forEach(line -> popularity.merge(line, own, Double::sum));
                }
                return together(
                    order,
                    given,
                    weight,
                    line -> cosine ? Math.sqrt(popularity.getOrDefault(line, 1.0)) : 1);
              });
      best = Math.max(best, recall);
    }
    return best;
  }

  /** The targets that earlier orders held most often with the given lines. */
  private List<String> together(
      Order order, int given, ToDoubleFunction<Order> weight, ToDoubleFunction<String> norm) {
    Map<String, Double> scores = new HashMap<>();
    List<String> basket = order.lines().subList(0, given);
    for (String item : basket) {
      for (Order earlier : requireNonNull(ordersWith.get(item))) {
        if (earlier.time() < order.time()) {
          double own = weight.applyAsDouble(earlier) / norm.applyAsDouble(item);
          earlier.lines().forEach(line -> scores.merge(line, own, Double::sum));
        }
      }
    }
    scores.replaceAll((line, score) -> score / norm.applyAsDouble(line));
    return SessionBaskets.best(scores, basket, TOP);
  }

  private static Table speed(Bench bench, List<Order> asked) {
    Random random = new Random(1);
    Supplier<Order> any = () -> asked.get(random.nextInt(asked.size()));
    Runnable topTen = () -> bench.server().run(Speed.TOP_TEN, "key", any.get().source());
    Runnable basket =
        () -> bench.recommend("live", any.get().lines().subList(0, MOST_GIVEN), null, Map.of());
    double[] seconds = Bench.medianSecondsByTurns(2000, topTen, basket);
    double[] ratios =
        IntStream.range(0, 3)
            .mapToDouble(
                round ->
                    Clients.run(8, 5, topTen, new Clients.Neighbour(0, basket)).perSecond()
                        / Clients.run(8, 5, topTen, new Clients.Neighbour(0, topTen)).perSecond())
            .toArray();
    return new Table(
            "A top 10",
            "A basket of three",
            "Eight clients' rate beside one that asks for baskets, over that beside one that asks"
                + " for top 10s")
        .add(
            Table.seconds(seconds[0]),
            Table.seconds(seconds[1]),
            Table.format("%.2f", Table.quantile(ratios, 0.5)));
  }
}
