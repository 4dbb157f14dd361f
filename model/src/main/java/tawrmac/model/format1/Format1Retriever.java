package tawrmac.model.format1;

import it.unimi.dsi.fastutil.ints.Int2FloatLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2FloatMap;
import it.unimi.dsi.fastutil.ints.Int2FloatOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.NodeSet;
import tawrmac.model.events.NodeTable;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.features.FeatureExtractor;
import tawrmac.model.features.RecentNeighbors;
import tawrmac.model.retrieval.Retriever;

/**
 * Picks a format 1 model's candidates for a source: its past partners, nodes two and three hops
 * away (three for bipartite graphs), the latest targets and the trending ones. The work is bounded
 * whatever the degrees.
 */
public final class Format1Retriever implements Retriever {
  /** Trending means frequent as a target in this share of the events, up to a bound. */
  private static final double TREND_SHARE = 0.05;

  private static final int TREND_EVENTS = 20_000;

  /** Events of the source searched for partners, per candidate wanted. */
  private static final int SCAN_FACTOR = 20;

  /** Second-hop nodes, and their latest events, that the third hop goes through. */
  private static final int THIRD_HOP = 32;

  private final TemporalGraph graph;
  private final Cutoff cutoff;
  private final int[] latest;
  private final int[] trending;

  public Format1Retriever(TemporalGraph graph, Cutoff cutoff) {
    this.graph = graph;
    this.cutoff = cutoff;
    EventLog log = graph.log();
    int window =
        Math.min(
            cutoff.events(),
            Math.min(TREND_EVENTS, Math.max(1000, (int) (TREND_SHARE * cutoff.events()))));
    Int2FloatLinkedOpenHashMap counts = new Int2FloatLinkedOpenHashMap(window / 4);
    for (int event = cutoff.events() - 1; event >= cutoff.events() - window; event--) {
      counts.addTo(log.target(event), 1);
      // Acting is a weaker sign of being acted on, and no sign at all on a bipartite graph.
      counts.addTo(log.source(event), graph.directedness() == Directedness.UNDIRECTED ? 1 : 0.25f);
    }
    latest = counts.keySet().toIntArray();
    trending = heaviest(counts);
  }

  @Override
  public int[] retrieve(
      FeatureExtractor extractor, int source, NodeSet targets, int count, IntPredicate test) {
    IntPredicate allowed = test.and(targets::contains);
    Adjacency own = graph.adjacency(source);
    int degree = own.before(cutoff.events());
    int[] partners =
        IntStream.range(0, (int) Math.min(degree, (long) SCAN_FACTOR * count))
            .map(age -> own.partner(degree - 1 - age))
            .toArray();
    Int2FloatOpenHashMap secondHop =
        new RecentNeighbors(graph, new NodeAtTime(source, cutoff)).secondHop();
    int[] second = heaviest(secondHop);
    List<int[]> lists =
        List.of(partners, partners, trending, latest, second, thirdHop(second, secondHop));
    int[] places = new int[lists.size()];
    IntLinkedOpenHashSet picked = new IntLinkedOpenHashSet();
    // The lists take turns, partners twice, and each gives its best node not yet picked.
    for (int before = -1; before < picked.size() && picked.size() < count; ) {
      before = picked.size();
      for (int list = 0; list < lists.size() && picked.size() < count; list++) {
        places[list] = takeNext(lists.get(list), places[list], allowed, picked);
      }
    }
    return Retriever.filled(picked.toIntArray(), count, targets, allowed);
  }

  private static int takeNext(
      int[] nodes, int from, IntPredicate allowed, IntLinkedOpenHashSet picked) {
    for (int place = from; place < nodes.length; place++) {
      if (!picked.contains(nodes[place]) && allowed.test(nodes[place])) {
        picked.add(nodes[place]);
        return place + 1;
      }
    }
    return nodes.length;
  }

  private int[] thirdHop(int[] second, Int2FloatOpenHashMap weights) {
    Int2FloatOpenHashMap third = new Int2FloatOpenHashMap();
    for (int i = 0; i < Math.min(THIRD_HOP, second.length); i++) {
      Adjacency adjacency = graph.adjacency(second[i]);
      int degree = adjacency.before(cutoff.events());
      for (int age = 0; age < Math.min(THIRD_HOP, degree); age++) {
        third.addTo(adjacency.partner(degree - 1 - age), weights.get(second[i]) / (8 + age));
      }
    }
    return heaviest(third);
  }

  private int[] heaviest(Int2FloatMap weights) {
    int[] nodes = weights.keySet().toIntArray();
    float[] values = weights.values().toFloatArray();
    NodeTable table = graph.log().nodes();
    int[] order = IntStream.range(0, nodes.length).toArray();
    IntArrays.quickSort(
        order,
        (a, b) ->
            values[a] != values[b]
                ? Float.compare(values[b], values[a])
                : Long.compare(table.id(nodes[a]), table.id(nodes[b])));
    return IntStream.of(order).map(i -> nodes[i]).toArray();
  }
}
