package tawrmac.model.anomaly;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Fits a few weights by Newton's method, near their priors and above their bounds. */
final class LogisticRegression {
  /** All positives together weigh this share of the negatives. */
  static final double POSITIVE_SHARE = 0.1;

  /** The loss grows by half of this times a weight's squared distance from its prior. */
  static final double PENALTY = 2;

  private static final int MOST_STEPS = 40;
  private static final int SWEEPS = 300;
  private static final double CONVERGED = 1e-4;

  private LogisticRegression() {}

  static double logit(float[] weights, double[] row) {
    double sum = 0;
    for (int i = 0; i < weights.length; i++) {
      sum += weights[i] * row[i];
    }
    return sum;
  }

  /** Without a positive or without a negative, the result is the priors. */
  static float[] fit(
      List<AnomalyPart.Weight> known, List<double[]> positives, List<double[]> negatives) {
    int width = known.size();
    float[] weights = new float[width];
    IntStream.range(0, width).forEach(i -> weights[i] = (float) known.get(i).prior());
    double longest = positives.isEmpty() || negatives.isEmpty() ? 0 : 1;
    for (int step = 0; step < MOST_STEPS && longest > CONVERGED; step++) {
      double[] slopes = new double[width];
      double[][] curvatures = new double[width][width];
      for (int i = 0; i < width; i++) {
        slopes[i] = PENALTY * (weights[i] - known.get(i).prior());
        curvatures[i][i] = PENALTY;
      }
      add(negatives, 0, 1, weights, slopes, curvatures);
      add(
          positives,
          1,
          POSITIVE_SHARE * negatives.size() / positives.size(),
          weights,
          slopes,
          curvatures);
      double[] move = solve(known, weights, slopes, curvatures);
      longest = DoubleStream.of(move).map(Math::abs).max().orElseThrow();
      for (int i = 0; i < width; i++) {
        // Far from the minimum a whole step may overshoot, so no weight moves by more than 1.
        weights[i] += (float) (move[i] / Math.max(1, longest));
      }
    }
    return weights;
  }

  private static void add(
      List<double[]> rows,
      int label,
      double weight,
      float[] weights,
      double[] slopes,
      double[][] curvatures) {
    for (double[] row : rows) {
      double chance = 1 / (1 + Math.exp(-logit(weights, row)));
      for (int i = 0; i < weights.length; i++) {
        slopes[i] += weight * (chance - label) * row[i];
        for (int j = 0; j < weights.length; j++) {
          curvatures[i][j] += weight * chance * (1 - chance) * row[i] * row[j];
        }
      }
    }
  }

  /**
   * The move that minimises the loss's quadratic approximation within the bounds, found one weight
   * at a time.
   */
  private static double[] solve(
      List<AnomalyPart.Weight> known, float[] weights, double[] slopes, double[][] curvatures) {
    double[] move = new double[weights.length];
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      for (int i = 0; i < move.length; i++) {
        double slope = slopes[i];
        for (int j = 0; j < move.length; j++) {
          slope += curvatures[i][j] * move[j];
        }
        move[i] = Math.max(known.get(i).least() - weights[i], move[i] - slope / curvatures[i][i]);
      }
    }
    return move;
  }
}
