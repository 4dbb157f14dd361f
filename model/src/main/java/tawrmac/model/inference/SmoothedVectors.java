package tawrmac.model.inference;

import java.util.OptionalLong;
import java.util.function.IntFunction;
import tawrmac.model.SeededRandom;
import tawrmac.model.VectorMath;
import tawrmac.model.events.NodeTable;
import tawrmac.model.factors.Factors;

/**
 * Random vectors that are similar for similar targets: V Vᵀ R, where V holds the {@link Factors}
 * and R a random vector for each target's key. Factors may rotate from one checkpoint to the next,
 * but V Vᵀ does not, so these stay comparable.
 */
final class SmoothedVectors {
  /**
   * The dimensions that each target's random vector has a sign in. The rest are zero, which spares
   * nearly all the work.
   */
  private static final int SIGNS = 8;

  private final Factors factors;
  private final NodeTable nodes;
  private final int width;

  /** Vᵀ R, with a row for each factor. */
  private final float[][] projection;

  /** A target without a key adds no random vector. */
  SmoothedVectors(Factors factors, NodeTable nodes, int width, IntFunction<OptionalLong> seedOf) {
    this.nodes = nodes;
    this.factors = factors;
    this.width = width;
    int rank = factors.rank();
    projection = new float[rank][width];
    float[] weights = factors.weights(false);
    for (int row = 0; row < factors.size(); row++) {
      int target = nodes.indexOf(factors.target(row));
      OptionalLong seed = target < 0 ? OptionalLong.empty() : seedOf.apply(target);
      if (seed.isEmpty()) {
        continue;
      }
      SeededRandom random = new SeededRandom(SeededRandom.mix(seed.getAsLong(), "smoothed"));
      for (int i = 0; i < SIGNS; i++) {
        int dimension = random.nextInt(width);
        float sign = random.nextInt(2) == 0 ? 1 : -1;
        for (int factor = 0; factor < rank; factor++) {
          projection[factor][dimension] += sign * weights[factor] * factors.vector(row)[factor];
        }
      }
    }
  }

  /** A unit vector, or zero for a node without factors. */
  float[] of(int node) {
    float[] vector = new float[width];
    int row = factors.rowOf(nodes.id(node));
    for (int factor = 0; row >= 0 && factor < projection.length; factor++) {
      VectorMath.addScaled(vector, projection[factor], factors.vector(row)[factor]);
    }
    VectorMath.normalize(vector);
    return vector;
  }
}
