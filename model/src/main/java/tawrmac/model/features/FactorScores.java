package tawrmac.model.features;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.TopK;
import tawrmac.model.VectorMath;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.Standardizer;
import tawrmac.model.events.Timeline;
import tawrmac.model.factors.FactorSource;
import tawrmac.model.factors.Factors;

/**
 * How well a target's {@link Factors} match a source's. The source is folded in from its current
 * links, so a new event counts at once. That is done with a slow and a fast decay, each for all
 * factors and for the leading ones. For one thread. It holds one source at a time.
 */
public final class FactorScores {
  public static final List<Feature<PairContext>> FEATURES =
      List.of(
          new Feature<>(
              "factors",
              scales -> 2 * FactorScores.VECTORS + 1,
              (pair, row, at) -> pair.factorScores().write(pair.target().node, row, at)));

  /** The source's latest links that are folded in. */
  static final int OWN_LINKS = 512;

  /** The ages at which a link weighs half, as shares of the training events. */
  static final float SLOW_AGE = 0.5f;

  static final float FAST_AGE = 0.02f;

  /** The share of the factors that count as leading. */
  static final double LEADING = 0.25;

  private static final int VECTORS = 4;

  private final Timeline timeline;
  private final FactorSource cache;
  private final int[] entries = new int[OWN_LINKS];
  private int links;

  /** The source's unit vectors. */
  private final float[][] vectors = new float[VECTORS][];

  private @Nullable Factors factors;
  private float[] all = new float[0];
  private float[] leading = new float[0];
  private @Nullable NodeAtTime held;

  FactorScores(Timeline timeline, FactorSource cache) {
    this.timeline = timeline;
    this.cache = cache;
  }

  FactorScores from(NodeAtTime source) {
    if (source.equals(held)) {
      return this;
    }
    held = source;
    Factors current = cache.at(timeline, source.cut());
    if (!current.equals(factors)) {
      factors = current;
      all = current.leading(1);
      leading = current.leading(LEADING);
    }
    Adjacency own = timeline.adjacency(source.node());
    links =
        own.latestLinks(
            own.before(source.cut().events()), Spread.SCAN * OWN_LINKS, entries, OWN_LINKS);
    float[] slow = new float[current.rank()];
    float[] fast = new float[current.rank()];
    for (int rank = 0; rank < links; rank++) {
      int row = rowOf(own.partner(entries[rank]));
      if (row >= 0) {
        current.foldIn(slow, row, weight(own, entries[rank], SLOW_AGE));
        current.foldIn(fast, row, weight(own, entries[rank], FAST_AGE));
      }
    }
    Arrays.setAll(vectors, i -> unit(i < 2 ? slow : fast, i % 2 == 0 ? all : leading));
    return this;
  }

  private int rowOf(int node) {
    return requireNonNull(factors).rowOf(timeline.log().nodes().id(node));
  }

  /** Ages count from the source's latest event, so that a quiet source keeps its preferences. */
  private float weight(Adjacency own, int entry, float halfAge) {
    EventLog log = timeline.log();
    return Factors.weight(own, entry)
        * Recency.fade(
            log.tieStart(own.event(entries[0])) - log.tieStart(own.event(entry)),
            halfAge * timeline.scale().events());
  }

  private static float[] unit(float[] vector, float[] weights) {
    float[] unit = new float[vector.length];
    for (int factor = 0; factor < unit.length; factor++) {
      unit[factor] = vector[factor] * weights[factor];
    }
    VectorMath.normalize(unit);
    return unit;
  }

  /**
   * Each vector's score and cosine, and the length of the target's vector. The factors are
   * orthonormal, so times the root of the number of targets, a source's scores have a mean square
   * of 1.
   */
  private void write(int target, float[] out, int at) {
    Factors current = requireNonNull(factors);
    int row = rowOf(target);
    if (row < 0) {
      return;
    }
    int rank = current.rank();
    float[] table = current.vectors();
    float[] dots = new float[VECTORS];
    for (int i = 0; i < VECTORS; i++) {
      dots[i] = VectorMath.dot(vectors[i], 0, table, row * rank, rank);
    }
    float squares = VectorMath.dot(table, row * rank, table, row * rank, rank);
    double scale = Math.sqrt(current.size());
    double length = Math.sqrt(squares) + 0.01 / scale;
    for (int i = 0; i < VECTORS; i++) {
      out[at + 2 * i] = Standardizer.compress(scale * dots[i]);
      out[at + 2 * i + 1] = (float) (dots[i] / length);
    }
    out[at + 2 * VECTORS] = Standardizer.compress(scale * length);
  }

  /** The source's partners that add most to a target's score, strongest first. */
  public int[] evidence(NodeAtTime source, int target, int limit) {
    from(source);
    Factors current = requireNonNull(factors);
    Adjacency own = timeline.adjacency(source.node());
    TopK<Integer> best = new TopK<>(limit);
    for (int rank = 0; rank < links && rowOf(target) >= 0; rank++) {
      int partner = own.partner(entries[rank]);
      if (partner != target && rowOf(partner) >= 0) {
        float[] part = new float[current.rank()];
        current.foldIn(part, rowOf(partner), weight(own, entries[rank], SLOW_AGE));
        double score =
            VectorMath.dot(part, 0, current.vectors(), rowOf(target) * part.length, part.length);
        if (score > 0) {
          best.offer(partner, score);
        }
      }
    }
    return IntStream.of(TopK.nodesOf(best)).distinct().toArray();
  }
}
