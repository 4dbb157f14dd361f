package tawrmac.model.features;

import it.unimi.dsi.fastutil.floats.FloatArrayList;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.events.TimeScale;
import tawrmac.model.metrics.Mean;

/**
 * What kind of graph a model serves: how large and how dense it is, how often its events are
 * repeats, replies or first contacts, and {@link NewLinkRanks what its new links follow}. They are
 * measured once, on the latest training events, and every pair has them as features. So the
 * pre-trained model can tell a shop from a mail server before it has learned from either. Their
 * order is part of the saved format.
 */
public final class GraphStatistics {
  public static final int COUNT = 16 + NewLinkRanks.COUNT;

  public static final Feature<PairContext> FEATURE =
      new Feature<>(
          "graph",
          scales -> COUNT,
          (pair, row, at) -> {
            float[] statistics = pair.source().scales.statistics();
            System.arraycopy(statistics, 0, row, at, statistics.length);
          });

  /**
   * They are measured on about this many events, evenly spaced over this last share of the training
   * events.
   */
  private static final int EVENTS = 3000;

  private static final double LATEST_SHARE = 0.4;

  /** Shares far below this are not told apart. */
  private static final double LEAST_SHARE = 0.01;

  private final TemporalGraph graph;
  private final EventLog log;
  private final Mean repeats = new Mean();
  private final Mean repeatAges = new Mean();
  private final Mean repeatsOfLatest = new Mean();
  private final Mean replies = new Mean();
  private final Mean firstReplies = new Mean();
  private final Mean sharedNeighbors = new Mean();
  private final Mean targetAges = new Mean();
  private final Mean newSources = new Mean();
  private final Mean newTargets = new Mean();
  private final Mean baskets = new Mean();
  private final Mean bothSides = new Mean();

  private GraphStatistics(TemporalGraph graph) {
    this.graph = graph;
    log = graph.log();
  }

  /** The statistics of a graph's events from {@code start} on. */
  public static float[] of(TemporalGraph graph, int start) {
    GraphStatistics counted = new GraphStatistics(graph);
    int end = graph.log().size();
    int range = (int) Math.ceil(LATEST_SHARE * (end - start));
    for (int event = end - 1; event >= end - range; event -= 1 + range / EVENTS) {
      counted.add(event);
    }
    int[] nodes = graph.log().nodesBetween(end - range, end);
    double sources =
        IntStream.of(nodes)
            .filter(node -> graph.adjacency(node).outgoingAmong(graph.degree(node, end)) > 0)
            .count();
    double targets = IntStream.of(nodes).filter(node -> graph.isTargetWithin(node, end)).count();
    TimeScale scale = graph.scale();
    FloatArrayList statistics = new FloatArrayList();
    // Log-odds tell one repeat in a hundred events from one in ten.
    counted
        .shares()
        .mapToDouble(GraphStatistics::valueOf)
        .forEach(
            share ->
                statistics.add(
                    (float) Math.log((share + LEAST_SHARE) / (1 - share + LEAST_SHARE))));
    Stream.concat(
            Stream.of(counted.repeatAges, counted.targetAges),
            NewLinkRanks.of(graph, start, targets).stream())
        .forEach(mean -> statistics.add((float) valueOf(mean)));
    DoubleStream.of(
            scale.events(), range / sources, range / targets, 1 + scale.span() / scale.unit())
        .forEach(size -> statistics.add((float) Math.log(size)));
    statistics.add(graph.directedness() == Directedness.UNDIRECTED ? 1 : 0);
    return statistics.toFloatArray();
  }

  private static double valueOf(Mean mean) {
    return mean.weight() == 0 ? 0 : mean.value();
  }

  private Stream<Mean> shares() {
    return Stream.of(
        repeats,
        repeatsOfLatest,
        replies,
        firstReplies,
        sharedNeighbors,
        newSources,
        newTargets,
        baskets,
        bothSides);
  }

  private void add(int event) {
    int source = log.source(event);
    int target = log.target(event);
    int now = log.tieStart(event);
    Adjacency own = graph.adjacency(source);
    Adjacency chosen = graph.adjacency(target);
    int degree = own.before(now);
    int targetDegree = chosen.before(now);
    int sent = own.latestWith(target, true, now);
    int received = own.latestWith(target, false, now);
    count(repeats, sent >= 0);
    count(sent >= 0 ? replies : firstReplies, received > sent);
    count(newSources, degree == 0);
    count(newTargets, targetDegree == 0);
    count(baskets, own.before(log.tieEnd(event)) > degree + 1);
    count(bothSides, chosen.outgoingAmong(targetDegree) > 0);
    if (sent >= 0) {
      repeatAges.add(age(sent, now), 1);
      count(repeatsOfLatest, log.tieStart(sent) == own.tieStart(own.latest(degree, true), log));
    } else if (received < 0 && degree > 0 && targetDegree > 0) {
      targetAges.add(age(chosen.event(targetDegree - 1), now), 1);
      count(
          sharedNeighbors,
          IntStream.range(Math.max(0, degree - NodeHistory.LATEST), degree)
              .anyMatch(entry -> chosen.latestWith(own.partner(entry), now) >= 0));
    }
  }

  /**
   * From 0 for an event that has just happened to 1 for one as old as all training events, on a log
   * scale.
   */
  private double age(int event, int now) {
    return Math.log(now - log.tieStart(event)) / Math.log1p(graph.scale().events());
  }

  private static void count(Mean share, boolean holds) {
    share.add(holds ? 1 : 0, 1);
  }
}
