package tawrmac.model.factors;

import java.util.Arrays;
import tawrmac.model.VectorMath;

/** A matrix as its entries that are not zero, row after row. */
record SparseMatrix(int columnCount, int[] rows, int[] columns, float[] values) {
  /**
   * This matrix's transpose, times itself, times a dense matrix with a row for each of its columns.
   * Both that and the result lie row after row. One pass does both products, as a row's share of
   * the first is needed only for that row's share of the second.
   */
  float[] gramTimes(float[] dense) {
    int width = dense.length / columnCount;
    float[][] given = VectorMath.rows(dense, width);
    float[][] met = new float[values.length][];
    Arrays.setAll(met, entry -> given[columns[entry]]);
    float[][] sums = new float[columnCount][width];
    float[] share = new float[width];
    for (int from = 0, to = 0; from < values.length; from = to) {
      Arrays.fill(share, 0);
      while (to < values.length && rows[to] == rows[from]) {
        to++;
      }
      VectorMath.addScaledRows(share, met, from, values, from, to - from);
      for (int entry = from; entry < to; entry++) {
        VectorMath.addScaled(sums[columns[entry]], share, values[entry]);
      }
    }
    float[] product = new float[dense.length];
    for (int row = 0; row < columnCount; row++) {
      System.arraycopy(sums[row], 0, product, row * width, width);
    }
    return product;
  }
}
