package tawrmac.model.features;

import java.util.Iterator;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.model.SeededRandom;
import tawrmac.model.collaborative.Channel;
import tawrmac.model.collaborative.SourceScores;
import tawrmac.model.collaborative.SparseScores;
import tawrmac.model.collaborative.Spread;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.factors.Factors;
import tawrmac.model.metrics.Mean;

/**
 * How high each simple score has lately ranked the targets of new links. That tells whether a
 * graph's new links follow the trend, shared partners or shared taste. For each score the figure is
 * a mean from 1, for the first place, to 0, for the last, on a log scale.
 */
final class NewLinkRanks {
  private static final List<Channel> CHANNELS =
      List.of(Channel.TWO, Channel.TWO_AROUND, Channel.THREE_FIRST);

  /**
   * Of the similar sources, those by slow and by fast decay; of the transitions, those from many
   * and from the last target.
   */
  private static final int[] SIMILAR_COLUMNS = {0, 2};

  private static final int[] TRANSITION_COLUMNS = {1, 3};

  /** A figure for each of those, and one for the trend. */
  static final int COUNT = 8;

  /**
   * The new links lie in each of the last windows of this share of the events, and so many sources
   * are drawn in each.
   */
  private static final double WINDOW = 0.06;

  private static final int WINDOWS = 2;
  private static final int SOURCES = 64;
  private static final int TARGETS_EACH = 4;

  private final TemporalGraph graph;
  private final double targets;
  private final List<Mean> means = Stream.generate(Mean::new).limit(COUNT).toList();

  private NewLinkRanks(TemporalGraph graph, double targets) {
    this.graph = graph;
    this.targets = targets;
  }

  /** The figures for a graph's events from {@code start} on, which have about so many targets. */
  static List<Mean> of(TemporalGraph graph, int start, double targets) {
    NewLinkRanks ranks = new NewLinkRanks(graph, Math.max(2, targets));
    EventLog log = graph.log();
    for (int window = 0, end = log.size(); window < WINDOWS && end > start; window++) {
      Cutoff cutoff =
          log.cutoffAt(Math.max(start, end - 1 - (int) (WINDOW * (log.size() - start))));
      ranks.addWindow(cutoff, end);
      end = cutoff.events();
    }
    return ranks.means;
  }

  private void addWindow(Cutoff cutoff, int end) {
    FeatureCache cache = new FeatureCache(graph, cutoff);
    float[] trending = cache.trend().chances();
    Trend trend = new Trend(graph, cutoff);
    int[] nodes = graph.log().nodesBetween(cutoff.events(), end);
    new SeededRandom(1).shuffle(nodes);
    try (SourceScores scores =
        SourceScores.borrow(
            graph,
            SpreadFeatures.channelsOf(SpreadFeatures.of(true, true)),
            (any, at) -> Factors.NONE,
            cache.links)) {
      for (int i = 0, taken = 0; i < nodes.length && taken < SOURCES; i++) {
        int source = nodes[i];
        int[] chosen =
            graph.degree(source, cutoff.events()) == 0
                ? new int[0]
                : graph
                    .adjacency(source)
                    .targetsBetween(cutoff.events(), end)
                    .intStream()
                    .filter(
                        target ->
                            target != source
                                && graph.isTargetWithin(target, cutoff.events())
                                && !graph.areLinked(source, target, cutoff))
                    .limit(TARGETS_EACH)
                    .toArray();
        taken += chosen.length > 0 ? 1 : 0;
        for (int target : chosen) {
          NodeAtTime asked = new NodeAtTime(source, cutoff);
          Spread spread = scores.spread(asked);
          Iterator<Mean> next = means.iterator();
          DoubleConsumer add =
              rank ->
                  next.next()
                      .add(
                          Math.max(0, 1 - Math.log(rank) / Math.log(targets)), 1.0 / chosen.length);
          CHANNELS.forEach(
              channel -> add.accept(rank(spread, spread.column(channel), target, spread)));
          IntStream.of(SIMILAR_COLUMNS)
              .forEach(
                  column -> add.accept(rank(scores.similarSources(asked), column, target, spread)));
          IntStream.of(TRANSITION_COLUMNS)
              .forEach(
                  column -> add.accept(rank(scores.transitions(asked), column, target, spread)));
          double chance = trend.chance(target);
          add.accept(
              chance == 0
                  ? targets
                  : 1
                      + IntStream.range(0, trending.length)
                          .filter(other -> trending[other] > 1.001 * chance)
                          .count());
        }
      }
    }
  }

  /**
   * The target's rank among the nodes that the source has no link with, which are those that its
   * spread gives no habit.
   */
  private double rank(SparseScores scores, int column, int target, Spread spread) {
    float own = scores.score(scores.slotOf(target), column);
    int rank = 1;
    for (int slot = 0; own > 0 && slot < scores.size(); slot++) {
      int node = scores.node(slot);
      if (scores.score(slot, column) > own
          && graph.isTargetWithin(node, graph.log().size())
          && spread.weight(spread.slotOf(node), Channel.HABIT) == 0) {
        rank++;
      }
    }
    return own > 0 ? rank : targets;
  }
}
