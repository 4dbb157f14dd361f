package tawrmac.benchmarks;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tawrmac.launcher.Event;
import tawrmac.launcher.Problem;

/**
 * The forecast task: at a mark in the log, name ten targets for each source, and compare them with
 * its targets in the next 5% of events. Only nodes known at the mark count, and no self-loops.
 */
final class Outlook {
  static final int NAMES = 10;

  private static final double HORIZON = 0.05;

  private final double asOf;
  private final Map<String, List<String>> partners = new HashMap<>();
  private final List<String> trending;
  private final List<Event> coming;

  Outlook(DataSet set, double mark) {
    List<Event> events =
        set.events().stream().sorted(Comparator.comparingDouble(DataSet::time)).toList();
    double last = DataSet.time(events.get((int) (mark * (events.size() - 1))));
    int known = (int) events.stream().filter(event -> DataSet.time(event) <= last).count();
    if (known == events.size()) {
      throw new Problem(set.name() + " has no events after the mark. Lower --mark.");
    }
    asOf = DataSet.time(events.get(known));
    for (int i = known - 1; i >= 0; i--) {
      Event event = events.get(i);
      partners.computeIfAbsent(event.source(), node -> new ArrayList<>()).add(event.target());
      partners.computeIfAbsent(event.target(), node -> new ArrayList<>()).add(event.source());
    }
    int window = (int) (HORIZON * events.size());
    trending =
        events.subList(Math.max(0, known - window), known).stream()
            .collect(Collectors.groupingBy(Event::target, TreeMap::new, Collectors.counting()))
            .entrySet()
            .stream()
            .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
            .map(Map.Entry::getKey)
            .toList();
    coming =
        events.subList(known, Math.min(events.size(), known + window)).stream()
            .filter(
                event ->
                    partners.containsKey(event.source())
                        && partners.containsKey(event.target())
                        && !event.source().equals(event.target()))
            .toList();
  }

  /** The time of the first event after the mark. */
  double asOf() {
    return asOf;
  }

  /** Each source's coming targets. */
  Map<String, Set<String>> truth(boolean newOnly) {
    return coming.stream()
        .filter(event -> !newOnly || !partnersOf(event.source()).contains(event.target()))
        .collect(
            Collectors.groupingBy(
                Event::source,
                TreeMap::new,
                Collectors.mapping(Event::target, Collectors.toSet())));
  }

  /**
   * The simple rule: partners in either direction, latest first, then the most frequent recent
   * targets.
   */
  List<String> rule(String source, boolean newOnly) {
    Set<String> excluded = newOnly ? Set.copyOf(partnersOf(source)) : Set.of();
    return Stream.concat(partnersOf(source).stream(), trending.stream())
        .filter(node -> !node.equals(source) && !excluded.contains(node))
        .distinct()
        .limit(NAMES)
        .toList();
  }

  /** The mean over sources of the share of their targets that are named. */
  double recall(boolean newOnly, Function<String, List<String>> names) {
    return truth(newOnly).entrySet().stream()
        .mapToDouble(
            source ->
                (double)
                        names.apply(source.getKey()).stream()
                            .filter(source.getValue()::contains)
                            .count()
                    / source.getValue().size())
        .average()
        .orElse(Double.NaN);
  }

  /** The recall of predict.stream with these further keys. */
  double recall(Bench bench, String model, boolean newOnly, Map<String, Object> keys) {
    Map<String, List<String>> names =
        bench
            .server()
            .value(
                """
                MATCH (n:Node) WHERE n.key IN $sources
                WITH collect(n) AS sources, $keys AS keys
                CALL tawrmac.predict.stream($model, keys {.*, sourceNodes: sources, asOf: $asOf, newLinksOnly: $newOnly}) YIELD source, target
                RETURN collect([source.key, target.key])
                """,
                "sources",
                List.copyOf(truth(newOnly).keySet()),
                "model",
                model,
                "keys",
                keys,
                "asOf",
                asOf,
                "newOnly",
                newOnly)
            .asList(link -> link)
            .stream()
            .collect(
                Collectors.groupingBy(
                    link -> link.get(0).asString(),
                    Collectors.mapping(link -> link.get(1).asString(), Collectors.toList())));
    return recall(newOnly, source -> names.getOrDefault(source, List.of()));
  }

  private List<String> partnersOf(String node) {
    return partners.getOrDefault(node, List.of());
  }
}
