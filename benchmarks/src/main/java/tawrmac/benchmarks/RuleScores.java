package tawrmac.benchmarks;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** The rules' recall at some marks, each rule with the setting that did best one window earlier. */
final class RuleScores {
  /** By rule: the recall of each setting, at each outlook, for all links and for new ones. */
  private final Map<Rule, double[][][]> recalls = new EnumMap<>(Rule.class);

  /** The outlooks follow each other, and the first serves only to choose the settings. */
  RuleScores(List<Outlook> outlooks) {
    for (Rule rule : Rule.values()) {
      recalls.put(
          rule,
          rule.settings().stream()
              .map(
                  setting ->
                      outlooks.stream()
                          .map(outlook -> recalls(outlook, setting))
                          .toArray(double[][]::new))
              .toArray(double[][][]::new));
    }
  }

  private static double[] recalls(Outlook outlook, Rule.Setting setting) {
    Past past = outlook.past();
    IntFunction<double[]> scores = setting.apply(past);
    Map<String, List<String>> all = new HashMap<>();
    Map<String, List<String>> fresh = new HashMap<>();
    for (String key : outlook.sources()) {
      int source = past.number(key);
      double[] own = scores.apply(source);
      all.put(key, past.best(source, own, false, Outlook.NAMES));
      fresh.put(key, past.best(source, own, true, Outlook.NAMES));
    }
    return new double[] {
      outlook.recall(false, key -> all.getOrDefault(key, List.of())),
      outlook.recall(true, key -> fresh.getOrDefault(key, List.of()))
    };
  }

  /** The recall at an outlook after the first. */
  double recall(Rule rule, int outlook, boolean newOnly) {
    int links = newOnly ? 1 : 0;
    return Stream.of(requireNonNull(recalls.get(rule)))
        .max(Comparator.comparingDouble(setting -> setting[outlook - 1][links]))
        .orElseThrow()[outlook][links];
  }
}
