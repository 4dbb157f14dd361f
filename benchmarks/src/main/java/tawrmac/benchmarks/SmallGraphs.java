package tawrmac.benchmarks;

import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.neo4j.driver.Value;

/**
 * The default model on the first events of each set: how it stands beside the baselines, and how
 * much its seed shows.
 */
final class SmallGraphs {
  private static final int EVENTS = 2500;

  private record Result(TopTenRecall.Recalls all, TopTenRecall.Recalls fresh, double shared) {}

  private SmallGraphs() {}

  static Table run(DataFolder folder, double cutoff, int seeds) throws InterruptedException {
    List<Result> results =
        folder.each(
            TopTenRecall.SETS,
            false,
            set ->
                new DataSet(
                    set.name(), set.inTimeOrder().stream().limit(EVENTS).toList(), set.features()),
            (set, bench) -> {
              List<List<TopTenRecall.Recalls>> series =
                  TopTenRecall.measure(set, bench, cutoff, Math.max(2, seeds), false);
              Set<String> first = topFives(bench, "seed1");
              return new Result(
                  TopTenRecall.mean(series.get(0)),
                  TopTenRecall.mean(series.get(1)),
                  (double) topFives(bench, "seed2").stream().filter(first::contains).count()
                      / first.size());
            });
    Table table =
        new Table(
            "Data set",
            "Recall@10 over the best baseline, all links",
            "New links",
            "Top 5 shared by two seeds");
    results.forEach(result -> addRow(table, result.all().set(), List.of(result)));
    addRow(table, "mean", results);
    return table;
  }

  private static void addRow(Table table, String name, List<Result> results) {
    Function<Function<Result, TopTenRecall.Recalls>, String> ratio =
        links ->
            TopTenRecall.geometricMean(
                results.stream().map(links).toList(), TopTenRecall.Recalls::overBestBaseline);
    table.add(
        name,
        ratio.apply(Result::all),
        ratio.apply(Result::fresh),
        Table.format("%.2f", results.stream().mapToDouble(Result::shared).average().orElseThrow()));
  }

  private static Set<String> topFives(Bench bench, String model) {
    return Set.copyOf(
        bench
            .server()
            .value(
                "CALL tawrmac.predict.stream($model, {topK: 5}) YIELD source, target RETURN"
                    + " collect(source.key + ' ' + target.key)",
                "model",
                model)
            .asList(Value::asString));
  }
}
