package tawrmac.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Recall@10 of the default model by tawrmac.backtest, beside the baselines. */
final class TopTenRecall {
  static final List<String> SETS =
      List.of(
          "uci",
          "enron",
          "wikipedia",
          "bitcoin-otc",
          "retail",
          "beauty",
          "factory-email",
          "digg-replies",
          "foursquare-nyc",
          "punk-trades",
          "icews14",
          "tennis");

  /** The share of the events that tawrmac.backtest looks ahead. */
  static final double WINDOW = 0.05;

  private static final List<String> BASELINES =
      List.of("trending", "habits", "alsoLinked", "alsoLinkedBothWays", "ease");

  private TopTenRecall() {}

  /**
   * The recalls for one kind of link, at one cutoff or as the mean over the cutoffs.
   *
   * @param ours the mean over the seeds
   * @param untrained with {@code maxEpochs: 0}
   * @param exact with {@code candidates: 'all'}, or NaN
   * @param baselines in the order of {@link #BASELINES}
   */
  record Recalls(
      String set,
      boolean newOnly,
      String cutoff,
      double ours,
      double untrained,
      double exact,
      double[] baselines) {
    double overBestBaseline() {
      return ours / DoubleStream.of(baselines).max().orElseThrow();
    }
  }

  static List<Table> run(
      DataFolder folder, double cutoff, int seeds, boolean exact, @Nullable Path chart)
      throws InterruptedException, IOException {
    List<List<Recalls>> series =
        folder.each(SETS, false, (set, bench) -> measure(set, bench, cutoff, seeds, exact)).stream()
            .flatMap(List::stream)
            .sorted(Comparator.comparing(cutoffs -> cutoffs.get(0).newOnly()))
            .toList();
    List<Recalls> means = series.stream().map(TopTenRecall::mean).toList();
    if (chart != null) {
      Files.writeString(chart, Chart.ofForecasts(means));
    }
    Table overall =
        new Table("Links", "Over the best baseline, geometric mean", "Untrained over trained");
    for (boolean newOnly : List.of(false, true)) {
      List<Recalls> some = means.stream().filter(result -> result.newOnly() == newOnly).toList();
      overall.add(
          newOnly ? "new" : "all",
          geometricMean(some, Recalls::overBestBaseline),
          geometricMean(some, result -> result.untrained() / result.ours()));
    }
    return List.of(
        table(series.stream().flatMap(List::stream).toList(), exact), table(means, exact), overall);
  }

  static String geometricMean(List<Recalls> results, ToDoubleFunction<Recalls> ratio) {
    return Table.format(
        "%.2f",
        Math.exp(
            results.stream()
                .mapToDouble(ratio)
                .map(Math::log)
                .filter(Double::isFinite)
                .average()
                .orElse(Double.NaN)));
  }

  /** The training keys for a model that has seen nothing after the cutoff. */
  static Map<String, Object> trainedUpTo(double cutoff) {
    return Map.of("testFraction", Math.round(1e6 * (1 - cutoff)) / 1e6);
  }

  /**
   * Three cutoffs from a share of the events on, each where the window of the one before it ends.
   */
  static List<Double> cutoffs(DataSet set, double first) {
    return IntStream.range(0, 3)
        .filter(
            i ->
                i == 0
                    || (first + (i + 0.5) * WINDOW < 1 && set.hasEventsAfter(first + i * WINDOW)))
        .mapToObj(i -> set.timeAfter(first + i * WINDOW))
        .toList();
  }

  /**
   * For all links and then for new ones, the recalls at each cutoff. It leaves the models "seed1",
   * "seed2" and so on.
   */
  static List<List<Recalls>> measure(
      DataSet set, Bench bench, double first, int seeds, boolean exact) {
    bench.train("untrained", UseCases.with(first, "maxEpochs", 0));
    IntStream.rangeClosed(1, seeds)
        .forEach(seed -> bench.train("seed" + seed, UseCases.with(first, "randomSeed", seed)));
    List<List<Recalls>> series = List.of(new ArrayList<>(), new ArrayList<>());
    for (double cutoff : cutoffs(set, first)) {
      Map<String, Double> recalls =
          bench.backtest(
              "untrained",
              Map.of(
                  "asOf",
                  cutoff,
                  "scorers",
                  Stream.concat(Stream.of("model"), BASELINES.stream()).toList()));
      List<Map<String, Double>> trained =
          IntStream.rangeClosed(1, seeds)
              .mapToObj(
                  seed -> bench.backtest("seed" + seed, Map.of("asOf", cutoff, "scorers", "model")))
              .toList();
      Map<String, Double> exactly =
          exact
              ? bench.backtest(
                  "seed1", Map.of("asOf", cutoff, "scorers", "model", "candidates", "all"))
              : Map.of();
      String name = Table.format("%.0f%%", 100 * (first + series.get(0).size() * WINDOW));
      for (String links : List.of("all", "new")) {
        boolean newOnly = links.equals("new");
        series
            .get(newOnly ? 1 : 0)
            .add(
                new Recalls(
                    set.name(),
                    newOnly,
                    name,
                    trained.stream()
                        .mapToDouble(own -> own.getOrDefault("model " + links, Double.NaN))
                        .average()
                        .orElseThrow(),
                    recalls.getOrDefault("model " + links, Double.NaN),
                    exactly.getOrDefault("model " + links, Double.NaN),
                    BASELINES.stream()
                        .mapToDouble(
                            baseline -> recalls.getOrDefault(baseline + " " + links, Double.NaN))
                        .toArray()));
      }
    }
    return series;
  }

  static Recalls mean(List<Recalls> cutoffs) {
    ToDoubleFunction<ToDoubleFunction<Recalls>> mean =
        figure -> cutoffs.stream().mapToDouble(figure).average().orElseThrow();
    return new Recalls(
        cutoffs.get(0).set(),
        cutoffs.get(0).newOnly(),
        "mean",
        mean.applyAsDouble(Recalls::ours),
        mean.applyAsDouble(Recalls::untrained),
        mean.applyAsDouble(Recalls::exact),
        IntStream.range(0, BASELINES.size())
            .mapToDouble(baseline -> mean.applyAsDouble(result -> result.baselines()[baseline]))
            .toArray());
  }

  private static Table table(List<Recalls> results, boolean exact) {
    List<String> header =
        new ArrayList<>(List.of("Data set", "Links", "Cutoff", "Ours", "Untrained"));
    header.addAll(BASELINES);
    header.add("Over the best baseline");
    if (exact) {
      header.add("With `candidates: 'all'`");
    }
    Table table = new Table(header);
    for (Recalls result : results) {
      List<String> cells =
          new ArrayList<>(List.of(result.set(), result.newOnly() ? "new" : "all", result.cutoff()));
      DoubleStream.concat(
              DoubleStream.of(result.ours(), result.untrained()),
              DoubleStream.of(result.baselines()))
          .forEach(recall -> cells.add(Table.format("%.3f", recall)));
      cells.add(Table.format("%.2f", result.overBestBaseline()));
      if (exact) {
        cells.add(Table.format("%.3f", result.exact()));
      }
      table.add(cells);
    }
    return table;
  }
}
