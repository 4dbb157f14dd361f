package tawrmac.model.baselines;

import java.util.Arrays;
import java.util.stream.IntStream;
import tawrmac.model.TopK;
import tawrmac.model.tensor.Backend;
import tawrmac.model.tensor.Scope;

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
      precision = size == 0 ? gram : scope.floats(gram, size, size).inverse().toArray();
    }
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
