package tawrmac.benchmarks;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import tawrmac.launcher.Event;

/**
 * Eighty made-up events in a set's later part. Their sources have had three or more events in the
 * quarter of the events before it, and have never met their targets.
 */
enum Attack {
  /** Ten sources with eight events each, within 15 minutes. */
  BURST(8, 900),
  /** The same at any times. */
  SLOW(8, Double.POSITIVE_INFINITY),
  /** Eighty sources with one event each. */
  SINGLE(1, Double.POSITIVE_INFINITY);

  private static final int EVENTS = 80;
  private static final int RULE_EVENTS = 8;
  private static final double RULE_SECONDS = 3600;

  private final int perSource;
  private final double seconds;

  Attack(int perSource, double seconds) {
    this.perSource = perSource;
    this.seconds = seconds;
  }

  /** The events must be in time order. The planted ones lie from the time {@code from} on. */
  List<Event> plantIn(List<Event> events, double from, Random random) {
    List<Event> earlier = events.stream().filter(event -> DataSet.time(event) < from).toList();
    List<String> sources = new ArrayList<>();
    earlier.subList(Math.max(0, earlier.size() - events.size() / 4), earlier.size()).stream()
        .collect(Collectors.groupingBy(Event::source, TreeMap::new, Collectors.counting()))
        .forEach(
            (source, count) -> {
              if (count >= 3) {
                sources.add(source);
              }
            });
    Collections.shuffle(sources, random);
    Set<Set<String>> met = events.stream().map(Attack::pairOf).collect(Collectors.toSet());
    List<String> targets = new ArrayList<>(earlier.stream().map(Event::target).distinct().toList());
    double period = DataSet.time(events.get(events.size() - 1)) - from;
    double length = Math.min(seconds, period);
    List<Event> planted = new ArrayList<>();
    for (String source : sources.subList(0, Math.min(sources.size(), EVENTS / perSource))) {
      double start = from + (period - length) * random.nextDouble();
      Collections.shuffle(targets, random);
      targets.stream()
          .filter(target -> !target.equals(source) && !met.contains(Set.of(source, target)))
          .limit(perSource)
          .forEach(
              target ->
                  planted.add(
                      new Event(
                          source, target, Map.of("time", start + length * random.nextDouble()))));
    }
    return planted;
  }

  private static Set<String> pairOf(Event event) {
    return Set.copyOf(List.of(event.source(), event.target()));
  }

  /**
   * Three rules' scores for each of some events in time order: 1 for a new pair, and that times the
   * source's new pairs in the past hour, or among its last eight events.
   */
  static List<double[]> rules(List<Event> events) {
    Map<Set<String>, Double> firstTimes = new HashMap<>();
    Map<String, List<double[]>> pasts = new HashMap<>();
    List<double[]> scores = new ArrayList<>();
    for (Event event : events) {
      double time = DataSet.time(event);
      double fresh = firstTimes.computeIfAbsent(pairOf(event), none -> time) == time ? 1 : 0;
      List<double[]> past = pasts.computeIfAbsent(event.source(), none -> new ArrayList<>());
      past.add(new double[] {time, fresh});
      double inHour = 0;
      double inLatest = 0;
      for (int age = 0; fresh > 0 && age < past.size(); age++) {
        double[] earlier = past.get(past.size() - 1 - age);
        inHour += time - earlier[0] <= RULE_SECONDS ? earlier[1] : 0;
        inLatest += age < RULE_EVENTS ? earlier[1] : 0;
      }
      scores.add(new double[] {fresh, inHour, inLatest});
    }
    return scores;
  }
}
