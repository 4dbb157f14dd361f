package tawrmac.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Recall@10 of predict.stream with default settings, beside the simple rules. */
final class Forecasts {
  static final List<String> SETS =
      List.of("uci", "enron", "wikipedia", "bitcoin-otc", "retail", "beauty");

  private Forecasts() {}

  /**
   * The recalls for one kind of link, at one mark or as the mean over the marks.
   *
   * @param exact with {@code candidates: 'all'}, or NaN
   * @param rules in the order of {@link Rule}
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

  private static List<List<Result>> measure(DataSet set, Bench bench, double mark, boolean exact) {
    bench.train("forecast", trainedUpTo(mark));
    List<Outlook> outlooks = Outlook.series(set, mark);
    RuleScores rules =
        new RuleScores(
            Stream.concat(Stream.of(new Outlook(set, mark - Outlook.HORIZON)), outlooks.stream())
                .toList());
    List<List<Result>> series = new ArrayList<>();
    for (boolean newOnly : List.of(false, true)) {
      IntFunction<Result> at =
          i ->
              new Result(
                  set.name(),
                  newOnly,
                  Table.format("%.0f%%", 100 * (mark + i * Outlook.HORIZON)),
                  outlooks.get(i).recall(bench, "forecast", newOnly, Map.of()),
                  exact
                      ? outlooks
                          .get(i)
                          .recall(bench, "forecast", newOnly, Map.of("candidates", "all"))
                      : Double.NaN,
                  Stream.of(Rule.values())
                      .mapToDouble(rule -> rules.recall(rule, i + 1, newOnly))
                      .toArray());
      series.add(IntStream.range(0, outlooks.size()).mapToObj(at).toList());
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
        IntStream.range(0, Rule.values().length)
            .mapToDouble(rule -> mean.applyAsDouble(result -> result.rules()[rule]))
            .toArray());
  }

  private static Table table(List<Result> results, boolean exact) {
    List<String> header = new ArrayList<>(List.of("Data set", "Links", "Mark", "Ours"));
    Stream.of(Rule.values()).forEach(rule -> header.add(rule.title));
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
