package tawrmac.model.collaborative;

import tawrmac.model.events.Directedness;
import tawrmac.model.events.LatestLinks;
import tawrmac.model.events.NodeCache;
import tawrmac.model.events.TemporalGraph;

/**
 * A node's latest links, newest first, with the weights that {@link SimilarSources} gives them
 * under its slow and its fast decay. They do not depend on whose similar sources are sought, and a
 * smaller budget reads a prefix of them, so all lists at one cutoff share them. Immutable, at 16
 * bytes a link.
 */
public final class WeightedLinks {
  /** The heap of the object and its array headers. */
  private static final int BYTES = 112;

  private static final int BYTES_PER_LINK = 16;

  final int[] partners;
  final float[] slow;
  final float[] fast;
  private final int[] events;

  /** The budget that the links were read with, and the norms under it. */
  private final int most;

  private final Prefix whole;

  /** The links that a budget allows, and their norms. */
  record Prefix(WeightedLinks links, int size, float slowNorm, float fastNorm) {}

  /** The links at one cutoff of one graph. Thread-safe. */
  public static final class LinkCache {
    /** The links kept take about this much heap at most. Further ones are read for each list. */
    public static final int MOST_BYTES = 12 << 20;

    static final LinkCache NONE = new LinkCache(0, -1);

    /** A node has two places: one for its links as a source, and one for its links as a target. */
    private final NodeCache<WeightedLinks> kept;

    final int cutoffEvents;

    public LinkCache(int nodeCount, int cutoffEvents) {
      kept = new NodeCache<>(2 * nodeCount, MOST_BYTES);
      this.cutoffEvents = cutoffEvents;
    }

    /** Up to {@code most} of a node's links, whose ages count from the cutoff. */
    Prefix of(SimilarSources reader, int node, int most, boolean out) {
      int place = 2 * node + (out ? 1 : 0);
      WeightedLinks known = kept.get(place);
      if (known == null || known.most < most) {
        // Doubling the budget bounds how often one node is read again.
        int budget =
            known == null ? most : Math.min(SimilarSources.FAN_OUT, Math.max(most, 2 * known.most));
        int bytesBefore = known == null ? 0 : known.bytes();
        known = new WeightedLinks(reader, node, reader.now, budget, out);
        kept.offer(place, known, known.bytes() - bytesBefore);
      }
      return known.within(reader, node, most);
    }
  }

  /** Reads up to {@code most} links, whose ages count from the event {@code latest}. */
  WeightedLinks(SimilarSources reader, int node, int latest, int most, boolean out) {
    TemporalGraph graph = reader.graph;
    LatestLinks links = reader.links;
    int count = links.read(graph.adjacency(node), reader.degree(node), most);
    this.most = most;
    partners = new int[count];
    events = new int[count];
    slow = new float[count];
    fast = new float[count];
    float slowAge = SimilarSources.SLOW_AGE * graph.scale().events();
    float fastAge = SimilarSources.FAST_AGE * graph.scale().events();
    boolean forwards = out || graph.directedness() == Directedness.UNDIRECTED;
    for (int rank = 0; rank < count; rank++) {
      int age = latest - graph.definitions().placeOf(links, rank, graph.log());
      float strength =
          links.strength(rank) * (links.isOutgoing(rank) == forwards ? 1 : SimilarSources.REVERSE);
      float fresh = TargetScores.fade(age, fastAge);
      partners[rank] = links.partner(rank);
      events[rank] = links.event(rank);
      slow[rank] = strength * TargetScores.fade(age, slowAge);
      fast[rank] = strength * fresh * fresh;
    }
    whole = prefix(reader, node, count, most);
  }

  private int bytes() {
    return BYTES + BYTES_PER_LINK * partners.length;
  }

  /** What a read with this budget, which is no larger than this one's, would have found. */
  Prefix within(SimilarSources reader, int node, int budget) {
    if (budget == most) {
      return whole;
    }
    int count = Math.min(budget, partners.length);
    int firstEntry = reader.degree(node) - LatestLinks.SCAN * budget;
    int earliest =
        firstEntry <= 0 || count == 0 ? 0 : reader.graph.adjacency(node).event(firstEntry);
    while (count > 0 && events[count - 1] < earliest) {
      count--;
    }
    return prefix(reader, node, count, budget);
  }

  private Prefix prefix(SimilarSources reader, int node, int count, int budget) {
    float slowSquares = Float.MIN_NORMAL;
    float fastSquares = Float.MIN_NORMAL;
    for (int rank = 0; rank < count; rank++) {
      slowSquares += slow[rank] * slow[rank];
      fastSquares += fast[rank] * fast[rank];
    }
    // The links beyond the budget are taken to be like these, but too old for the fast decay.
    if (count == budget) {
      slowSquares =
          slowSquares * reader.graph.adjacency(node).linksAmong(reader.degree(node)) / count;
    }
    return new Prefix(
        this,
        count,
        (float) Math.sqrt(slowSquares),
        (float) Math.sqrt(fastSquares + SimilarSources.FLOOR));
  }
}
