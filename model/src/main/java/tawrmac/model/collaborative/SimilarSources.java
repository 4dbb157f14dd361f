package tawrmac.model.collaborative;

import java.util.List;
import java.util.stream.IntStream;
import tawrmac.model.TopK;
import tawrmac.model.events.LatestLinks;

/**
 * User-based collaborative filtering: the targets of the sources whose links are most like this
 * source's, by cosine. It is taken with a slow and with a fast decay, and each of those by the
 * similarity and by its cube, which favours the very closest.
 *
 * <p>The budget counts all hops to other sources, and a third more to their targets. So a source
 * with few links looks further along each.
 */
public final class SimilarSources extends SparseScores {
  /** The names of the columns' features. */
  public static final List<String> COLUMNS =
      List.of("similar.slow", "similar.slowCubed", "similar.fast", "similar.fastCubed");

  /** The source's latest links that it is compared by. */
  static final int OWN_LINKS = 128;

  /** Most hops from one node. */
  static final int FAN_OUT = 512;

  /** The ages at which a link fades to half, as shares of the training events. */
  static final float SLOW_AGE = 1;

  static final float FAST_AGE = 0.08f;

  /** The weight of a link that runs against the direction of the prediction. */
  static final float REVERSE = 0.5f;

  /**
   * Added to a squared norm under the fast decay, so that a node without a recent link is like no
   * other.
   */
  static final float FLOOR = 0.1f;

  /**
   * A similar source is expected to take as many hops of the budget as this one has links, within
   * these bounds. So a sparse graph keeps more of them.
   */
  private static final int LEAST_HOPS_EACH = 10;

  private static final int MOST_HOPS_EACH = 40;

  private static final int SLOW = 0;
  private static final int FAST = 1;

  /** The overlap of each other source's links with this one's. */
  private final ScoreAccumulator overlaps = new ScoreAccumulator();

  final LatestLinks links = new LatestLinks(FAN_OUT);

  /** The partners of one node's links, which become slots, and each one's rank among the links. */
  private final int[] slots = new int[FAN_OUT];

  private final int[] ranks = new int[FAN_OUT];

  private int[] similar = new int[0];

  /** Serves only while the source's cutoff is the cache's. */
  WeightedLinks.LinkCache cache = WeightedLinks.LinkCache.NONE;

  SimilarSources(Degrees degrees) {
    super(degrees);
  }

  @Override
  void forget() {
    super.forget();
    cache = WeightedLinks.LinkCache.NONE;
  }

  private WeightedLinks.Prefix linksOf(int node, int most, boolean out) {
    return (cache.cutoffEvents == now ? cache : WeightedLinks.LinkCache.NONE)
        .of(this, node, most, out);
  }

  /**
   * Finds the slots of the partners that are neither the node nor the source, and says how many
   * they are.
   */
  private int findSlots(WeightedLinks.Prefix next, int node, ScoreAccumulator sums) {
    int[] partners = next.links().partners;
    int count = 0;
    for (int rank = 0, excluded = source; rank < next.size(); rank++) {
      if (partners[rank] != node && partners[rank] != excluded) {
        slots[count] = partners[rank];
        ranks[count++] = rank;
      }
    }
    sums.slots(slots, count);
    return count;
  }

  @Override
  int columns() {
    return COLUMNS.size();
  }

  @Override
  void accumulate() {
    similar = mostSimilar(findOverlaps());
    for (int place = 0, hops = 0; place < similar.length && hops < budget() * 4 / 3; place++) {
      hops += addTargetsOf(similar[place]);
    }
  }

  /** Adds the targets of the source in a slot of the overlaps, and says how many hops that took. */
  private int addTargetsOf(int otherSlot) {
    int other = overlaps.node(otherSlot);
    WeightedLinks.Prefix next = linksOf(other, FAN_OUT, true);
    float slow = overlaps.sum(otherSlot, SLOW) / next.slowNorm();
    float fast = overlaps.sum(otherSlot, FAST) / next.fastNorm();
    float slowCubed = slow * slow * slow;
    float fastCubed = fast * fast * fast;
    int count = findSlots(next, other, scores);
    float[] sums = scores.sums();
    for (int i = 0; i < count; i++) {
      int at = 4 * slots[i];
      float slowWeight = next.links().slow[ranks[i]];
      float fastWeight = next.links().fast[ranks[i]];
      sums[at] += slow * slowWeight;
      sums[at + 1] += slowCubed * slowWeight;
      sums[at + 2] += fast * fastWeight;
      sums[at + 3] += fastCubed * fastWeight;
    }
    return next.size();
  }

  /** Says how many of the source's links it has compared. */
  private int findOverlaps() {
    overlaps.clear(2, graph.log().nodes().size());
    // Ages count from the source's latest event, so that a quiet source keeps its preferences.
    int latest =
        links.read(graph.adjacency(source), degree(source), 1) == 0
            ? now
            : graph.definitions().placeOf(links, 0, graph.log());
    WeightedLinks.Prefix own =
        new WeightedLinks(this, source, latest, OWN_LINKS, true).within(this, source, OWN_LINKS);
    for (int link = 0, hops = 0; link < own.size(); link++) {
      if (own.links().partners[link] != source) {
        hops +=
            addOverlapsAt(own, link, Math.min(FAN_OUT, (budget() - hops) / (own.size() - link)));
      }
    }
    return own.size();
  }

  /** A shared partner counts less, the more links it has. */
  private int addOverlapsAt(WeightedLinks.Prefix own, int link, int most) {
    int partner = own.links().partners[link];
    WeightedLinks.Prefix next = linksOf(partner, most, false);
    float slow = own.links().slow[link] / own.slowNorm() / next.slowNorm();
    float fast = own.links().fast[link] / own.fastNorm() / next.fastNorm();
    int count = findSlots(next, partner, overlaps);
    float[] sums = overlaps.sums();
    for (int i = 0; i < count; i++) {
      sums[2 * slots[i] + SLOW] += slow * next.links().slow[ranks[i]];
      sums[2 * slots[i] + FAST] += fast * next.links().fast[ranks[i]];
    }
    return next.size();
  }

  /**
   * Slots of the overlaps, most similar first. The number of a source's events stands in for its
   * norm.
   */
  private int[] mostSimilar(int ownLinks) {
    float[] totals = overlaps.totals();
    float slowTotal = totals[SLOW];
    float fastShare = slowTotal / Math.max(Float.MIN_NORMAL, totals[FAST]);
    int most = budget() / Math.max(LEAST_HOPS_EACH, Math.min(MOST_HOPS_EACH, ownLinks));
    // Among many, those far below the mean are not worth a look at their degree.
    float least = overlaps.size() > 4 * most ? slowTotal / overlaps.size() : 0;
    TopK best = new TopK(most);
    for (int slot = 0; slot < overlaps.size(); slot++) {
      double overlap = overlaps.sum(slot, SLOW) + fastShare * overlaps.sum(slot, FAST);
      if (overlap >= least && best.wants(overlap)) {
        best.offer(slot, overlap / Math.sqrt(degree(overlaps.node(slot))));
      }
    }
    return best.take();
  }

  /** The most similar sources that have a link with the target. */
  @Override
  public int[] evidence(int target, int limit) {
    return IntStream.of(similar)
        .map(overlaps::node)
        .filter(other -> other != target && graph.adjacency(other).latestWith(target, now) >= 0)
        .limit(limit)
        .toArray();
  }
}
