package tawrmac.benchmarks;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Recall@10 of predict.stream with default settings, beside exact scoring and the simple rule. */
final class Forecasts {
  private Forecasts() {}

  static Table run(DataFolder folder, double mark) throws InterruptedException {
    Table table =
        new Table(
            "Data set",
            "Links",
            "Sources",
            "Ours",
            "With `candidates: 'all'`",
            "Share of that",
            "Simple rule");
    folder
        .each(
            List.of("uci", "enron", "wikipedia", "bitcoin-otc"),
            false,
            (set, bench) -> rows(set, bench, mark))
        .forEach(table::addAll);
    return table;
  }

  private static List<String[]> rows(DataSet set, Bench bench, double mark) {
    Outlook outlook = new Outlook(set, mark);
    bench.train("forecast", Map.of());
    List<String[]> rows = new ArrayList<>();
    for (boolean newOnly : List.of(false, true)) {
      double ours = outlook.recall(bench, "forecast", newOnly, Map.of());
      double exact = outlook.recall(bench, "forecast", newOnly, Map.of("candidates", "all"));
      rows.add(
          new String[] {
            set.name(),
            newOnly ? "new" : "all",
            String.valueOf(outlook.truth(newOnly).size()),
            Table.format("%.3f", ours),
            Table.format("%.3f", exact),
            Table.format("%.0f%%", 100 * ours / exact),
            Table.format("%.3f", outlook.recall(newOnly, source -> outlook.rule(source, newOnly)))
          });
    }
    return rows;
  }
}
