package tawrmac.benchmarks;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.launcher.Event;
import tawrmac.launcher.Problem;

/**
 * The forecast task: at a mark in the log, name ten targets for each source, and compare them with
 * its targets in the next 5% of events. Only nodes known at the mark count, and no self-loops.
 */
final class Outlook {
  static final int NAMES = 10;
  static final double HORIZON = 0.05;

  /** One mark alone is too noisy. */
  private static final int MARKS = 3;

  private static final int MOST_SOURCES = 1500;

  private final double asOf;
  private final Past past;
  private final Map<String, Set<String>> allLinks;
  private final Map<String, Set<String>> newLinks;

  Outlook(DataSet set, double mark) {
    List<Event> events = set.inTimeOrder();
    double last = DataSet.time(events.get((int) (mark * (events.size() - 1))));
    int known = (int) events.stream().filter(event -> DataSet.time(event) <= last).count();
    if (known == events.size()) {
      throw new Problem(set.name() + " has no events after the mark. Lower --mark.");
    }
    asOf = DataSet.time(events.get(known));
    past = new Past(events.subList(0, known), asOf);
    List<Event> coming =
        events
            .subList(known, Math.min(events.size(), known + (int) (HORIZON * events.size())))
            .stream()
            .filter(
                event ->
                    past.number(event.source()) >= 0
                        && past.number(event.target()) >= 0
                        && !event.source().equals(event.target()))
            .toList();
    allLinks = bySource(coming.stream());
    newLinks =
        bySource(
            coming.stream()
                .filter(
                    event ->
                        !past.linked(past.number(event.source()), past.number(event.target()))));
  }

  /** The outlooks from a mark on, each beginning where the one before it ends. */
  static List<Outlook> series(DataSet set, double first) {
    return IntStream.range(0, MARKS)
        .filter(i -> i == 0 || first + (i + 0.5) * HORIZON < 1)
        .mapToObj(i -> new Outlook(set, first + i * HORIZON))
        .toList();
  }

  /** The targets of a seeded sample of the events' sources. */
  private static Map<String, Set<String>> bySource(Stream<Event> events) {
    Map<String, Set<String>> targets =
        events.collect(
            Collectors.groupingBy(
                Event::source,
                TreeMap::new,
                Collectors.mapping(Event::target, Collectors.toSet())));
    List<String> sources = new ArrayList<>(targets.keySet());
    Collections.shuffle(sources, new Random(1));
    sources.stream().skip(MOST_SOURCES).forEach(targets::remove);
    return targets;
  }

  /** The sources that count for either kind of link. */
  List<String> sources() {
    return Stream.concat(allLinks.keySet().stream(), newLinks.keySet().stream())
        .distinct()
        .toList();
  }

  Past past() {
    return past;
  }

  /** The time of the first event after the mark. */
  double asOf() {
    return asOf;
  }

  /** Each source's coming targets. */
  Map<String, Set<String>> truth(boolean newOnly) {
    return newOnly ? newLinks : allLinks;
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
}
