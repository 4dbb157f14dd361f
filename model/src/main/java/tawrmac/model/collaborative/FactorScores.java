package tawrmac.model.collaborative;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.TopK;
import tawrmac.model.VectorMath;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.LatestLinks;
import tawrmac.model.factors.FactorSource;
import tawrmac.model.factors.Factors;

/**
 * How well a target's {@link Factors} match a source's. The source is folded in from its current
 * links, so a new event counts at once. That is done with a slow and a fast decay, each for all
 * factors and for the leading ones, which gives four vectors.
 */
public final class FactorScores extends TargetScores {
  /** Each vector's score and cosine, and the length of the target's vector. */
  public static final int COLUMNS = 9;

  /** The source's latest links that are folded in. */
  static final int OWN_LINKS = 512;

  /** The ages at which a link weighs half, as shares of the training events. */
  static final float SLOW_AGE = 0.5f;

  static final float FAST_AGE = 0.02f;

  private final LatestLinks links = new LatestLinks(OWN_LINKS);

  /** The vectors of the targets that are folded in, and their weights. */
  private final float[][] linked = new float[OWN_LINKS][];

  private final float[] slowWeights = new float[OWN_LINKS];
  private final float[] fastWeights = new float[OWN_LINKS];

  /** The source's unit vectors. */
  private final float[][] vectors = new float[4][];

  private Factors factors = Factors.NONE;
  @Nullable FactorSource factorSource;

  FactorScores(Degrees degrees) {
    super(degrees);
  }

  @Override
  void forget() {
    super.forget();
    factors = Factors.NONE;
    factorSource = null;
    Arrays.fill(linked, null);
  }

  @Override
  void compute(Cutoff cutoff) {
    factors = requireNonNull(factorSource).at(graph, cutoff);
    int count = links.read(graph.adjacency(source), degree(source), OWN_LINKS);
    int folded = 0;
    for (int rank = 0; rank < count; rank++) {
      int row = rowOf(links.partner(rank));
      if (row >= 0) {
        linked[folded] = factors.vector(row);
        slowWeights[folded] = weight(rank, SLOW_AGE) * factors.scale(row);
        fastWeights[folded++] = weight(rank, FAST_AGE) * factors.scale(row);
      }
    }
    float[] slow = new float[factors.rank()];
    float[] fast = new float[factors.rank()];
    VectorMath.addScaledRows(slow, linked, 0, slowWeights, 0, folded);
    VectorMath.addScaledRows(fast, linked, 0, fastWeights, 0, folded);
    Arrays.setAll(vectors, i -> unit(i < 2 ? slow : fast, factors.weights(i % 2 == 1)));
  }

  private int rowOf(int node) {
    return factors.rowOf(graph.log().nodes().id(node));
  }

  /** Ages count from the source's latest event, so that a quiet source keeps its preferences. */
  private float weight(int rank, float halfAge) {
    EventLog log = graph.log();
    return Factors.weight(links.strength(rank), links.isOutgoing(rank))
        * fade(
            links.tieStart(0, log) - links.tieStart(rank, log), halfAge * graph.scale().events());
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
   * Writes a target's {@link #COLUMNS}, or nothing if it has no factors. The factors are
   * orthonormal, so times the root of the number of targets, a source's scores have a mean square
   * of 1.
   */
  public void write(int target, float[] out, int at) {
    int row = rowOf(target);
    if (row < 0) {
      return;
    }
    double scale = Math.sqrt(factors.size());
    double length = factors.length(row) + 0.01 / scale;
    float[] dots = dotsWith(factors.vector(row));
    for (int i = 0; i < dots.length; i++) {
      out[at + 2 * i] = (float) Math.copySign(Math.log(1 + Math.abs(scale * dots[i])), dots[i]);
      out[at + 2 * i + 1] = (float) (dots[i] / length);
    }
    out[at + COLUMNS - 1] = (float) Math.log(1 + scale * length);
  }

  /** The four sums run side by side, as each must wait for its own last addition. */
  private float[] dotsWith(float[] target) {
    float[] slowAll = vectors[0];
    float[] slowLeading = vectors[1];
    float[] fastAll = vectors[2];
    float[] fastLeading = vectors[3];
    float first = 0;
    float second = 0;
    float third = 0;
    float fourth = 0;
    for (int i = 0; i < target.length; i++) {
      first += slowAll[i] * target[i];
      second += slowLeading[i] * target[i];
      third += fastAll[i] * target[i];
      fourth += fastLeading[i] * target[i];
    }
    return new float[] {first, second, third, fourth};
  }

  /** The source's partners that add most to a target's score. */
  @Override
  public int[] evidence(int target, int limit) {
    TopK best = new TopK(limit);
    for (int rank = 0; rank < links.size() && rowOf(target) >= 0; rank++) {
      int partner = links.partner(rank);
      if (partner != target && rowOf(partner) >= 0) {
        double score =
            weight(rank, SLOW_AGE)
                * factors.scale(rowOf(partner))
                * VectorMath.dot(factors.vector(rowOf(partner)), factors.vector(rowOf(target)));
        if (score > 0) {
          best.offer(partner, score);
        }
      }
    }
    return IntStream.of(best.take()).distinct().toArray();
  }
}
