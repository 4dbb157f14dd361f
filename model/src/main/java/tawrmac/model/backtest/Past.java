package tawrmac.benchmarks;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import tawrmac.launcher.Event;

/** The events before a mark, between numbered nodes, as the simple rules read them. */
final class Past {
  private final List<String> keys = new ArrayList<>();
  private final Map<String, Integer> numbers = new HashMap<>();
  private final int[] sources;
  private final int[] targets;

  /** Each event's age at the mark, as a share of the time that all of them span. */
  private final double[] ages;

  private final List<Set<Integer>> partners = new ArrayList<>();
  private final BitSet seenAsTarget = new BitSet();

  /** A row of a sparse matrix. */
  record Row(int[] columns, double[] values) {
    double sum() {
      return DoubleStream.of(values).sum();
    }

    void addTo(double[] sums, double factor) {
      for (int i = 0; i < columns.length; i++) {
        sums[columns[i]] += factor * values[i];
      }
    }
  }

  /** The events must be in time order. */
  Past(List<Event> events, double asOf) {
    sources = events.stream().mapToInt(event -> add(event.source())).toArray();
    targets = events.stream().mapToInt(event -> add(event.target())).toArray();
    double span = asOf - DataSet.time(events.get(0));
    ages = events.stream().mapToDouble(event -> (asOf - DataSet.time(event)) / span).toArray();
    for (int event = 0; event < sources.length; event++) {
      partners.get(sources[event]).add(targets[event]);
      partners.get(targets[event]).add(sources[event]);
      seenAsTarget.set(targets[event]);
    }
  }

  private int add(String key) {
    return numbers.computeIfAbsent(
        key,
        unused -> {
          keys.add(key);
          partners.add(new HashSet<>());
          return keys.size() - 1;
        });
  }

  int nodes() {
    return keys.size();
  }

  /** The node's number, or -1 if it has had no event. */
  int number(String key) {
    return numbers.getOrDefault(key, -1);
  }

  /** Whether the two have had an event, in either direction. */
  boolean linked(int a, int b) {
    return partners.get(a).contains(b);
  }

  /** Each node's decayed count as a target. */
  double[] trend(double halfLife) {
    double[] counts = new double[nodes()];
    for (int event = 0; event < targets.length; event++) {
      counts[targets[event]] += weight(event, halfLife);
    }
    return counts;
  }

  /** The square roots of the pairs' decayed counts: a row for each source, or for each target. */
  Row[] strengths(double halfLife, boolean bySource) {
    List<Map<Integer, Double>> counts =
        Stream.<Map<Integer, Double>>generate(HashMap::new).limit(nodes()).toList();
    for (int event = 0; event < targets.length; event++) {
      if (sources[event] != targets[event]) {
        counts
            .get(bySource ? sources[event] : targets[event])
            .merge(
                bySource ? targets[event] : sources[event], weight(event, halfLife), Double::sum);
      }
    }
    return counts.stream()
        .map(
            row ->
                new Row(
                    row.keySet().stream().mapToInt(node -> node).toArray(),
                    row.values().stream().mapToDouble(Math::sqrt).toArray()))
        .toArray(Row[]::new);
  }

  private double weight(int event, double halfLife) {
    return Math.pow(0.5, ages[event] / halfLife);
  }

  /** The keys of the targets that score highest, other than the source. */
  List<String> best(int source, double[] scores, boolean newOnly, int count) {
    List<Integer> best = new ArrayList<>();
    double bar = Double.NEGATIVE_INFINITY;
    for (int node = 0; node < scores.length; node++) {
      if (scores[node] > bar
          && seenAsTarget.get(node)
          && node != source
          && !(newOnly && linked(source, node))) {
        best.add(node);
        best.sort(Comparator.comparingDouble(other -> -scores[other]));
        if (best.size() >= count) {
          best.subList(count, best.size()).clear();
          bar = scores[best.get(count - 1)];
        }
      }
    }
    return best.stream().map(keys::get).toList();
  }
}
