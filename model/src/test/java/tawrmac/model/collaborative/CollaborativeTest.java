package tawrmac.model.collaborative;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tawrmac.model.Logs;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventBuffer;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Moment;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.events.TimeScale;

/**
 * Similar sources and transitions against their plain statements, on graphs so small that no budget
 * cuts them off.
 */
class CollaborativeTest {
  private static final int NODES = 14;
  private static final EventLog LOG = Logs.random(3, NODES, 150);
  private static final TemporalGraph GRAPH =
      TemporalGraph.of(
          LOG,
          new TemporalGraph.Settings(new TimeScale(1, 100, 100), 1, 10, Directedness.DIRECTED));

  /** A node's link in one direction, with its weight under the slow and the fast decay. */
  private record Link(int partner, double[] weights) {}

  private static List<Link> links(int node, int now, int latest, boolean out) {
    List<Link> links = new ArrayList<>();
    eventsOf(node, now)
        .boxed()
        .collect(Collectors.groupingBy(event -> List.of(LOG.source(event), LOG.target(event))))
        .forEach(
            (ends, events) -> {
              int last = events.get(events.size() - 1);
              int age = latest - LOG.tieStart(last);
              double strength =
                  Math.sqrt(
                          events.stream()
                              .mapToDouble(
                                  event ->
                                      GRAPH
                                          .settings()
                                          .decay(LOG.tieStart(last) - LOG.tieStart(event)))
                              .sum())
                      * ((ends.get(0) == node) == out ? 1 : SimilarSources.REVERSE);
              links.add(
                  new Link(
                      LOG.otherEnd(last, node),
                      new double[] {
                        strength / (1 + age / (100 * SimilarSources.SLOW_AGE)),
                        strength / Math.pow(1 + age / (100 * SimilarSources.FAST_AGE), 2)
                      }));
            });
    return links;
  }

  private static IntStream eventsOf(int node, int now) {
    return IntStream.range(0, now)
        .filter(event -> LOG.source(event) == node || LOG.target(event) == node);
  }

  private static double norm(List<Link> links, int decay) {
    return Math.sqrt(
        decay * SimilarSources.FLOOR
            + links.stream().mapToDouble(link -> Math.pow(link.weights()[decay], 2)).sum());
  }

  private static double weightOf(List<Link> links, int partner, int decay) {
    return links.stream()
        .filter(link -> link.partner() == partner)
        .mapToDouble(link -> link.weights()[decay])
        .sum();
  }

  @ParameterizedTest
  @ValueSource(ints = {20, 80, 149})
  void similarSourcesEqualTheSumOverAllSources(int event) {
    Cutoff cutoff = LOG.cutoffAt(event);
    int now = cutoff.events();
    int source = LOG.source(0);
    SparseScores actual = new SimilarSources(new Degrees());
    actual.hold(GRAPH, new NodeAtTime(source, cutoff));
    List<Link> own =
        links(source, now, LOG.tieStart(eventsOf(source, now).max().orElseThrow()), true);
    double[][] expected = new double[4][NODES];
    for (int decay = 0; decay < 2; decay++) {
      for (int other = 0; other < NODES; other++) {
        List<Link> theirs = links(other, now, now, true);
        double similarity = 0;
        for (int shared = 0; shared < NODES; shared++) {
          List<Link> between = links(shared, now, now, false);
          if (shared != source
              && shared != other
              && other != source
              && !between.isEmpty()
              && !theirs.isEmpty()) {
            similarity +=
                weightOf(own, shared, decay)
                    * weightOf(between, other, decay)
                    / norm(between, decay)
                    / norm(own, decay)
                    / norm(theirs, decay);
          }
        }
        for (int target = 0; target < NODES; target++) {
          double weight = target == source || target == other ? 0 : weightOf(theirs, target, decay);
          expected[2 * decay][target] += similarity * weight;
          expected[2 * decay + 1][target] += Math.pow(similarity, 3) * weight;
        }
      }
    }
    assertEqual(actual, expected);
  }

  @ParameterizedTest
  @ValueSource(ints = {40, 80, 149})
  void transitionsEqualTheCountsInAllHistories(int event) {
    Cutoff cutoff = LOG.cutoffAt(event);
    int source = LOG.source(0);
    Map<Integer, List<Integer>> histories =
        IntStream.range(0, cutoff.events())
            .boxed()
            .collect(
                Collectors.groupingBy(
                    LOG::source,
                    Collectors.collectingAndThen(
                        Collectors.mapping(LOG::target, Collectors.toList()),
                        targets -> targets.stream().distinct().toList())));
    Map<Integer, Integer> latest = new HashMap<>();
    IntStream.range(0, cutoff.events())
        .filter(own -> LOG.source(own) == source && LOG.target(own) != source)
        .forEach(own -> latest.put(LOG.target(own), LOG.tieStart(own)));
    double[][] expected = new double[Transitions.DECAYS.length][NODES];
    latest.forEach(
        (earlier, time) -> {
          double later = (double) latest.values().stream().filter(other -> other > time).count();
          for (int target = 0; target < NODES; target++) {
            int plain = 0;
            int near = 0;
            for (Map.Entry<Integer, List<Integer>> other : histories.entrySet()) {
              List<Integer> history = other.getValue();
              int distance = history.indexOf(target) - history.indexOf(earlier);
              if (other.getKey() != source
                  && !other.getKey().equals(earlier)
                  && history.containsAll(List.of(target, earlier))
                  && distance != 0
                  && Math.abs(distance) <= Transitions.WINDOW) {
                plain += distance > 0 ? 2 : 1;
                near += Transitions.NEARNESS[Transitions.WINDOW + distance];
              }
            }
            for (int column = 0; column < expected.length; column++) {
              expected[column][target] +=
                  Math.pow(Transitions.DECAYS[column], later)
                      * Math.log1p(column < Transitions.PLAIN_COLUMNS ? plain : near);
            }
          }
        });
    SparseScores actual = new Transitions(new Degrees());
    actual.hold(GRAPH, new NodeAtTime(source, cutoff));
    assertEqual(actual, expected);
  }

  @Test
  void aSourceThatReceivesMuchKeepsItsTransitions() {
    EventLog log =
        Logs.parse(
            "BX1 BY2 AX3 "
                + IntStream.range(0, 300)
                    .mapToObj(i -> (char) (1000 + i) + "A" + (4 + i))
                    .collect(Collectors.joining(" ")));
    SparseScores transitions = new Transitions(new Degrees());
    transitions.hold(
        Logs.graph(log, 10),
        new NodeAtTime(log.nodes().indexOf('A'), log.cutoff(Moment.of(1000L))));
    assertThat(transitions.score(transitions.slotOf(log.nodes().indexOf('Y')), 0)).isPositive();
  }

  /** Each source asks for other budgets, and repeats push some links beyond a short scan. */
  @Test
  void linksKeptForACutoffGiveWhatAFreshReadDoes() {
    Random random = new Random(1);
    EventBuffer events = new EventBuffer(0);
    for (int i = 0; i < 60_000; i++) {
      int source = i % 3 == 0 ? i / 6000 : (int) (900 * Math.pow(random.nextDouble(), 3));
      events.add(
          source,
          1000 + (i % 3 == 0 ? 0 : (int) (300 * Math.pow(random.nextDouble(), 2))),
          Moment.of(i / 3L),
          new float[0],
          0);
    }
    EventLog log = EventLog.of(events, new EventBuffer(0), 0, id -> new float[0]);
    TemporalGraph graph = Logs.graph(log, 200);
    Cutoff cutoff = log.cutoffAt(59_000);
    SimilarSources sharing = new SimilarSources(new Degrees());
    sharing.cache = new WeightedLinks.LinkCache(log.nodes().size(), cutoff.events());
    SimilarSources alone = new SimilarSources(new Degrees());
    for (int node = 0; node < 200; node++) {
      sharing.hold(graph, new NodeAtTime(node, cutoff));
      alone.hold(graph, new NodeAtTime(node, cutoff));
      assertThat(sharing.shares()).isNotEmpty().isEqualTo(alone.shares());
    }
  }

  private static void assertEqual(SparseScores actual, double[][] expected) {
    for (int column = 0; column < expected.length; column++) {
      assertThat(DoubleStream.of(expected[column]).sum()).isPositive();
      for (int target = 0; target < NODES; target++) {
        assertThat((double) actual.score(actual.slotOf(target), column))
            .as("column %d of %d", column, target)
            .isCloseTo(expected[column][target], within(1e-4 * expected[column][target] + 1e-9));
      }
    }
  }

  @Test
  void aLargeGraphsHashTableKeepsWhatASmallOnesArrayDoes() {
    ScoreAccumulator direct = new ScoreAccumulator();
    ScoreAccumulator hashed = new ScoreAccumulator();
    for (int seed = 0; seed < 2; seed++) {
      // Each also serves the other kind of graph in between.
      direct.clear(3, Integer.MAX_VALUE);
      direct.add(direct.slot(7), 2, 1);
      hashed.clear(3, 5000);
      hashed.add(hashed.slot(7), 2, 1);
      direct.clear(1, 5000);
      hashed.clear(1, Integer.MAX_VALUE);
      for (ScoreAccumulator scores : List.of(direct, hashed)) {
        new Random(seed)
            .ints(3000, 0, 5000)
            .forEach(node -> scores.add(scores.slot(node), 0, node));
      }
      for (int node = 0; node < 5000; node++) {
        assertThat(hashed.find(node)).isEqualTo(direct.find(node));
        assertThat(hashed.sum(hashed.find(node), 0)).isEqualTo(direct.sum(direct.find(node), 0));
      }
    }
  }
}
