package tawrmac.model.backtest;

import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import tawrmac.model.SeededRandom;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.NodeSet;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.metrics.TopKMetrics;
import tawrmac.model.ranking.LinkFilter;
import tawrmac.model.ranking.Query;
import tawrmac.model.ranking.RankedNode;

/**
 * A cutoff, and the targets that sources link to in the window after it. Only nodes known at the
 * cutoff count, and no self-loops or excluded pairs.
 */
final class HoldoutWindow {
  static final List<LinkFilter> FILTERS = List.of(LinkFilter.ALL_LINKS, LinkFilter.NEW_LINKS);

  final Cutoff cutoff;

  /** A source's queries for all links and for new ones stand side by side. */
  final List<Query> queries = new ArrayList<>();

  private final List<IntSet> positives = new ArrayList<>();
  private final NodeSet targets;

  /**
   * The window ends before the event {@code end}. Of the wanted sources, a seeded sample is taken
   * for each filter.
   */
  HoldoutWindow(
      TemporalGraph graph,
      Cutoff cutoff,
      int end,
      NodeSet targets,
      IntPredicate wanted,
      IntFunction<int[]> excluded,
      int mostSources) {
    this.cutoff = cutoff;
    this.targets = targets;
    IntPredicate isKnown = node -> graph.isSource(node, cutoff) || graph.isTarget(node, cutoff);
    int[] sources =
        IntStream.of(graph.log().nodesBetween(cutoff.events(), end))
            .filter(isKnown.and(wanted))
            .toArray();
    new SeededRandom(1).shuffle(sources);
    Map<LinkFilter, Integer> taken = new HashMap<>();
    for (int source : sources) {
      IntSet coming = graph.adjacency(source).targetsBetween(cutoff.events(), end);
      if (coming.isEmpty()
          || FILTERS.stream().allMatch(kind -> taken.getOrDefault(kind, 0) >= mostSources)) {
        continue;
      }
      int[] others = excluded.apply(source);
      for (LinkFilter kind : FILTERS) {
        LinkFilter filter = kind.excluding(source, others);
        IntSet counted =
            IntOpenHashSet.toSet(
                coming
                    .intStream()
                    .filter(isKnown.and(target -> filter.allows(graph, source, target, cutoff))));
        if (!counted.isEmpty() && taken.merge(kind, 1, Integer::sum) <= mostSources) {
          queries.add(new Query(source, cutoff, targets, filter));
          positives.add(counted);
        }
      }
    }
  }

  /** Adds to the metrics those of the queries' lists that have this filter. */
  TopKMetrics measure(List<List<RankedNode>> lists, LinkFilter filter, TopKMetrics metrics) {
    Map<Integer, IntSet> happened = new LinkedHashMap<>();
    Map<Integer, int[]> predicted = new HashMap<>();
    for (int i = 0; i < queries.size(); i++) {
      if (queries.get(i).filter().newLinksOnly() == filter.newLinksOnly()) {
        happened.put(queries.get(i).node(), positives.get(i));
        predicted.put(
            queries.get(i).node(), lists.get(i).stream().mapToInt(RankedNode::node).toArray());
      }
    }
    return metrics.add(happened, predicted, targets.all().length);
  }
}
