package tawrmac.benchmarks;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.neo4j.driver.Value;

/** One-seed runs of other configurations: the paper's preset, the ablations and classification. */
final class Variants {
  private static final List<String> COMPONENTS =
      List.of("memory", "cooccurrence", "walks", "history");

  private Variants() {}

  static Table paper(DataFolder folder, int epochs) throws InterruptedException {
    return new Table("Data set", "Test AP", "Paper", "Best epoch", "Epochs run")
        .addAll(
            folder.each(
                List.of("uci"),
                false,
                (set, bench) -> {
                  Map<String, Object> keys = new HashMap<>(Accuracy.protocol(0, "preset", "paper"));
                  keys.put("maxEpochs", epochs);
                  Value info = bench.train("paper", keys);
                  System.err.println(info);
                  return new String[] {
                    set.name(),
                    ap(info, "test"),
                    Table.format("%.2f", Published.ap(set.name(), "transductive", "random")),
                    info.get("bestEpoch").toString(),
                    info.get("ranEpochs").toString()
                  };
                }));
  }

  static Table ablation(DataFolder folder) throws InterruptedException {
    Map<String, List<String>> variants = new LinkedHashMap<>();
    variants.put("all four", COMPONENTS);
    COMPONENTS.forEach(
        left ->
            variants.put(
                "without " + left,
                COMPONENTS.stream().filter(component -> !component.equals(left)).toList()));
    COMPONENTS.forEach(only -> variants.put("only " + only, List.of(only)));
    List<String> usual = List.of("uci", "enron");
    List<List<String>> columns =
        folder.each(
            usual,
            false,
            (set, bench) ->
                variants.values().stream()
                    .map(
                        components ->
                            bench.train("ablation", Accuracy.protocol(0, "components", components)))
                    .map(info -> ap(info, "validation") + " / " + ap(info, "test"))
                    .toList());
    Table table =
        new Table(
            Stream.concat(
                    Stream.of("Components"),
                    folder.names(usual).stream().map(name -> name + ", validation / test AP"))
                .toArray(String[]::new));
    List<String> names = List.copyOf(variants.keySet());
    for (int variant = 0; variant < names.size(); variant++) {
      int row = variant;
      table.add(
          Stream.concat(Stream.of(names.get(row)), columns.stream().map(column -> column.get(row)))
              .toArray(String[]::new));
    }
    return table;
  }

  static Table classification(DataFolder folder) throws InterruptedException {
    return new Table(
            "Data set", "Validation AUC", "Test AUC", "95% interval", "Test examples per class")
        .addAll(
            folder.each(
                List.of("wikipedia", "reddit"),
                false,
                (set, bench) -> {
                  bench.train("base", Map.of());
                  Value metrics =
                      bench
                          .server()
                          .value(
                              "CALL tawrmac.classify.train('labels', {baseModel: 'base',"
                                  + " labelProperty: 'label'}) YIELD modelInfo RETURN"
                                  + " modelInfo.metrics");
                  Value test = metrics.get("test");
                  return new String[] {
                    set.name(),
                    percent(metrics.get("validation").get("auc")),
                    percent(test.get("auc")),
                    percent(test.get("aucInterval").get(0))
                        + " to "
                        + percent(test.get("aucInterval").get(1)),
                    test.get("classCounts").toString()
                  };
                }));
  }

  private static String ap(Value info, String part) {
    return percent(info.get("metrics").get(part).get("ap"));
  }

  private static String percent(Value share) {
    return Table.format("%.2f", 100 * share.asDouble());
  }
}
