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

/** Recall@10 of the default model by tawrmac.backtest, beside the simple rules. */
final class Forecasts {
  static final List<String> SETS =
      List.of("uci", "enron", "wikipedia", "bitcoin-otc", "retail", "beauty");

  /** The share of the events that tawrmac.backtest looks ahead. */
  static final double WINDOW = 0.05;

  private static final List<String> RULES = List.of("trending", "habits", "alsoLinked", "ease");

  private Forecasts() {}

  /**
   * The recalls for one kind of link, at one mark or as the mean over the marks.
   *
   * @param exact with {@code candidates: 'all'}, or NaN
   * @param rules in the order of {@link #RULES}
   */
  record Result(
      String set, boolean newOnly, String mark, double ours, double exact, double[] rules) {
    double overBestRule() {
      return ours / DoubleStream.of(rules).max().orElseThrow();
    }
  }

  static List<Table> run(DataFolder folder, double mark, boolean exact, @Nullable Path chart)
      throws InterruptedException, IOException {
    List<List<Result>> series =
        folder.each(SETS, false, (set, bench) -> measure(set, bench, mark, exact)).stream()
            .flatMap(List::stream)
            .sorted(Comparator.comparing(marks -> marks.get(0).newOnly()))
            .toList();
    List<Result> means = series.stream().map(Forecasts::mean).toList();
    if (chart != null) {
      Files.writeString(chart, Chart.ofForecasts(means));
    }
    Table overall = new Table("Links", "Over the best rule, geometric mean");
    for (boolean newOnly : List.of(false, true)) {
      double logRatio =
          means.stream()
              .filter(result -> result.newOnly() == newOnly)
              .mapToDouble(result -> Math.log(result.overBestRule()))
              .average()
              .orElseThrow();
      overall.add(newOnly ? "new" : "all", Table.format("%.2f", Math.exp(logRatio)));
    }
    return List.of(
        table(series.stream().flatMap(List::stream).toList(), exact), table(means, exact), overall);
  }

  /** The training keys for a model that has seen nothing after the mark. */
  static Map<String, Object> trainedUpTo(double mark) {
    return Map.of("testFraction", Math.round(1e6 * (1 - mark)) / 1e6);
  }

  /** Three marks from a share of the events on, each where the window of the one before it ends. */
  static List<Double> marks(DataSet set, double first) {
    return IntStream.range(0, 3)
        .filter(i -> i == 0 || first + (i + 0.5) * WINDOW < 1)
        .mapToObj(i -> set.timeAfter(first + i * WINDOW))
        .toList();
  }

  private static List<List<Result>> measure(DataSet set, Bench bench, double first, boolean exact) {
    bench.train("forecast", trainedUpTo(first));
    List<List<Result>> series = List.of(new ArrayList<>(), new ArrayList<>());
    for (double mark : marks(set, first)) {
      Map<String, Double> recalls =
          bench.backtest(
              "forecast",
              Map.of(
                  "asOf",
                  mark,
                  "scorers",
                  Stream.concat(Stream.of("model"), RULES.stream()).toList()));
      Map<String, Double> exactly =
          exact
              ? bench.backtest(
                  "forecast", Map.of("asOf", mark, "scorers", "model", "candidates", "all"))
              : Map.of();
      String name = Table.format("%.0f%%", 100 * (first + series.get(0).size() * WINDOW));
      for (String links : List.of("all", "new")) {
        boolean newOnly = links.equals("new");
        series
            .get(newOnly ? 1 : 0)
            .add(
                new Result(
                    set.name(),
                    newOnly,
                    name,
                    recalls.getOrDefault("model " + links, Double.NaN),
                    exactly.getOrDefault("model " + links, Double.NaN),
                    RULES.stream()
                        .mapToDouble(rule -> recalls.getOrDefault(rule + " " + links, Double.NaN))
                        .toArray()));
      }
    }
    return series;
  }

  private static Result mean(List<Result> marks) {
    ToDoubleFunction<ToDoubleFunction<Result>> mean =
        figure -> marks.stream().mapToDouble(figure).average().orElseThrow();
    return new Result(
        marks.get(0).set(),
        marks.get(0).newOnly(),
        "mean",
        mean.applyAsDouble(Result::ours),
        mean.applyAsDouble(Result::exact),
        IntStream.range(0, RULES.size())
            .mapToDouble(rule -> mean.applyAsDouble(result -> result.rules()[rule]))
            .toArray());
  }

  private static Table table(List<Result> results, boolean exact) {
    List<String> header = new ArrayList<>(List.of("Data set", "Links", "Mark", "Ours"));
    header.addAll(RULES);
    header.add("Over the best rule");
    if (exact) {
      header.add("With `candidates: 'all'`");
    }
    Table table = new Table(header);
    for (Result result : results) {
      List<String> cells =
          new ArrayList<>(List.of(result.set(), result.newOnly() ? "new" : "all", result.mark()));
      DoubleStream.concat(DoubleStream.of(result.ours()), DoubleStream.of(result.rules()))
          .forEach(recall -> cells.add(Table.format("%.3f", recall)));
      cells.add(Table.format("%.2f", result.overBestRule()));
      if (exact) {
        cells.add(Table.format("%.3f", result.exact()));
      }
      table.add(cells);
    }
    return table;
  }
}
