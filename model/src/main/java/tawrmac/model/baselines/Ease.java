package tawrmac.model.baselines;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import tawrmac.model.TopK;
import tawrmac.model.tensor.Backend;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;

/**
 * Steck, "Embarrassingly Shallow Autoencoders for Sparse Data" (2019): a ridge regression of each
 * target on all the others. Here on the most popular targets, with decayed counts.
 */
public final class Ease {
  private static final int MOST_TARGETS = 4000;

  /** The heap that the matrix and its inverse take at most. */
  public static final long BYTES = 2 * 4L * MOST_TARGETS * MOST_TARGETS;

  /** Weights below this are dropped: their products would be subnormal floats, which are slow. */
  private static final double NEGLIGIBLE = 1e-4;

  /** The largest matrix that is inverted in one native call, which cannot be stopped. */
  private static final int BLOCK = 500;

  private final BaselineHistory.SparseRow[] rows;
  private final int[] targets;

  /** Each node's place among the targets, or -1. */
  private final int[] places;

  /** The inverse of the penalised Gram matrix, row after row. */
  private final float[] precision;

  Ease(BaselineHistory history, double halfLife, double penalty) {
    rows = history.strengths(halfLife, BaselineHistory.Direction.OUT);
    double[] trend = history.trend(halfLife);
    TopK popular = new TopK(MOST_TARGETS);
    IntStream.range(0, trend.length)
        .filter(node -> trend[node] > 0)
        .forEach(node -> popular.offer(node, trend[node]));
    targets = popular.take();
    places = new int[trend.length];
    Arrays.fill(places, -1);
    IntStream.range(0, targets.length).forEach(place -> places[targets[place]] = place);
    int size = targets.length;
    float[] gram = new float[size * size];
    for (BaselineHistory.SparseRow row : rows) {
      int[] kept =
          IntStream.range(0, row.columns().length)
              .filter(i -> places[row.columns()[i]] >= 0 && row.values()[i] > NEGLIGIBLE)
              .toArray();
      history.checkRunning.run();
      for (int i : kept) {
        for (int j : kept) {
          gram[places[row.columns()[i]] * size + places[row.columns()[j]]] +=
              (float) (row.values()[i] * row.values()[j] / penalty);
        }
      }
    }
    IntStream.range(0, size).forEach(place -> gram[place * size + place] += 1);
    try (Backend backend = new Backend("cpu");
        Scope scope = backend.scope()) {
      precision =
          size == 0
              ? gram
              : inverse(scope, scope.floats(gram, size, size), history.checkRunning).toArray();
    }
  }

  /**
   * Inverts a positive definite matrix [[A, B], [Bᵀ, D]] through the inverse of its Schur
   * complement D − BᵀA⁻¹B, where A is one block. So the work comes in short steps.
   */
  static Tensor inverse(Scope scope, Tensor matrix, Runnable checkRunning) {
    checkRunning.run();
    long size = matrix.size(0);
    if (size <= BLOCK) {
      return matrix.inverse();
    }
    Tensor first = matrix.slice(0, 0, BLOCK).slice(1, 0, BLOCK).inverse(); // A⁻¹
    Tensor beside = matrix.slice(0, 0, BLOCK).slice(1, BLOCK, size); // B
    Tensor solved = first.matmul(beside); // A⁻¹B
    Tensor schur =
        scope.compute(
            () ->
                matrix
                    .slice(0, BLOCK, size)
                    .slice(1, BLOCK, size)
                    .sub(beside.transpose(0, 1).matmul(solved)));
    Tensor last = inverse(scope, schur, checkRunning);
    checkRunning.run();
    Tensor whole =
        scope.compute(
            () -> {
              Tensor corner = solved.matmul(last).times(-1);
              Tensor top = Tensor.join(first.sub(corner.matmul(solved.transpose(0, 1))), corner);
              return Tensor.concat(0, List.of(top, Tensor.join(corner.transpose(0, 1), last)));
            });
    schur.close();
    last.close();
    return whole;
  }

  double[] scores(int source) {
    float[] sums = new float[targets.length];
    double[] scores = new double[places.length];
    rows[source].addTo(scores, 1);
    for (int node : rows[source].columns()) {
      if (places[node] >= 0) {
        float own = (float) scores[node];
        for (int place = 0, row = places[node] * sums.length; place < sums.length; place++) {
          sums[place] -= own * precision[row + place];
        }
      }
    }
    Arrays.setAll(
        scores,
        node ->
            places[node] < 0
                ? -Double.MAX_VALUE
                : scores[node] + sums[places[node]] / precision[places[node] * (sums.length + 1)]);
    return scores;
  }
}
