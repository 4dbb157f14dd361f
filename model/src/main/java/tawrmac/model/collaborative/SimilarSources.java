package tawrmac.model.collaborative;

import java.util.List;
import java.util.stream.IntStream;
import tawrmac.model.TopK;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Directedness;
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

  private final WeightedLinks own = new WeightedLinks(OWN_LINKS);
  private final WeightedLinks next = new WeightedLinks(FAN_OUT);
  private int[] similar = new int[0];

  /** A node's latest links, with their weights under both decays. */
  private final class WeightedLinks {
    final LatestLinks links;

    /**
     * The partners that are neither the node nor the source, which become slots, and their weights.
     */
    final int[] others;

    final float[] slow;
    final float[] fast;
    int size;
    float slowNorm;
    float fastNorm;

    WeightedLinks(int most) {
      links = new LatestLinks(most);
      others = new int[most];
      slow = new float[most];
      fast = new float[most];
    }

    /** Reads up to {@code most} links, whose ages count from {@code latest}, and says how many. */
    int read(int node, int latest, int most, boolean out) {
      Adjacency adjacency = graph.adjacency(node);
      int degree = degree(node);
      int count = links.read(adjacency, degree, most);
      float slowAge = SLOW_AGE * graph.scale().events();
      float fastAge = FAST_AGE * graph.scale().events();
      boolean forwards = out || graph.directedness() == Directedness.UNDIRECTED;
      float slowSquares = Float.MIN_NORMAL;
      float fastSquares = Float.MIN_NORMAL;
      int kept = 0;
      int excluded = source;
      for (int rank = 0; rank < count; rank++) {
        int age = latest - links.event(rank);
        float strength = links.strength(rank) * (links.isOutgoing(rank) == forwards ? 1 : REVERSE);
        float fresh = fade(age, fastAge);
        float slowWeight = strength * fade(age, slowAge);
        float fastWeight = strength * fresh * fresh;
        int partner = links.partner(rank);
        if (partner != node && partner != excluded) {
          others[kept] = partner;
          slow[kept] = slowWeight;
          fast[kept++] = fastWeight;
        }
        slowSquares += slowWeight * slowWeight;
        fastSquares += fastWeight * fastWeight;
      }
      size = kept;
      // The links beyond the budget are taken to be like these, but too old for the fast decay.
      slowNorm =
          (float)
              Math.sqrt(
                  count < most ? slowSquares : slowSquares * adjacency.linksAmong(degree) / count);
      fastNorm = (float) Math.sqrt(fastSquares + FLOOR);
      return count;
    }
  }

  SimilarSources(Degrees degrees) {
    super(degrees);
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
    int count = next.read(other, now, FAN_OUT, true);
    float slow = overlaps.sum(otherSlot, SLOW) / next.slowNorm;
    float fast = overlaps.sum(otherSlot, FAST) / next.fastNorm;
    float slowCubed = slow * slow * slow;
    float fastCubed = fast * fast * fast;
    scores.slots(next.others, next.size);
    float[] sums = scores.sums();
    for (int i = 0; i < next.size; i++) {
      int at = 4 * next.others[i];
      float slowWeight = next.slow[i];
      float fastWeight = next.fast[i];
      sums[at] += slow * slowWeight;
      sums[at + 1] += slowCubed * slowWeight;
      sums[at + 2] += fast * fastWeight;
      sums[at + 3] += fastCubed * fastWeight;
    }
    return count;
  }

  /** Says how many of the source's links it has compared. */
  private int findOverlaps() {
    overlaps.clear(2, graph.log().nodes().size());
    int degree = degree(source);
    // Ages count from the source's latest event, so that a quiet source keeps its preferences.
    int latest = degree == 0 ? now : graph.adjacency(source).event(degree - 1);
    int count = own.read(source, latest, OWN_LINKS, true);
    for (int link = 0, other = 0, hops = 0; link < count; link++) {
      if (own.links.partner(link) != source) {
        hops += addOverlapsAt(other++, Math.min(FAN_OUT, (budget() - hops) / (count - link)));
      }
    }
    return count;
  }

  /** A shared partner counts less, the more links it has. */
  private int addOverlapsAt(int link, int most) {
    int count = next.read(own.others[link], now, most, false);
    float slow = own.slow[link] / own.slowNorm / next.slowNorm;
    float fast = own.fast[link] / own.fastNorm / next.fastNorm;
    overlaps.slots(next.others, next.size);
    float[] sums = overlaps.sums();
    for (int i = 0; i < next.size; i++) {
      sums[2 * next.others[i] + SLOW] += slow * next.slow[i];
      sums[2 * next.others[i] + FAST] += fast * next.fast[i];
    }
    return count;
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
