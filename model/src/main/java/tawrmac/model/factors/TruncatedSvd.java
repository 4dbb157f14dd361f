package tawrmac.model.factors;

import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;
import tawrmac.model.tensor.Backend;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;

/**
 * The leading right singular vectors of a matrix, by randomised subspace iteration (Halko,
 * Martinsson and Tropp 2011). The dense products run on the tensor engine. The sparse ones, which
 * it does several times as slowly, and the small eigenproblems run on the heap.
 *
 * @param vectors [columns, rank], row after row
 * @param squares the squared singular values, largest first
 */
record TruncatedSvd(float[] vectors, float[] squares) {
  static final int ITERATIONS = 5;

  /**
   * Up to this rank an iteration costs next to nothing, so more are made, and the random start
   * hardly shows.
   */
  private static final int SMALL_RANK = 16;

  private static final int SMALL_RANK_ITERATIONS = 20;

  /**
   * Directions whose squared length is below this share of the largest fade away, as they are
   * mostly rounding.
   */
  private static final double NEGLIGIBLE = 1e-6;

  /** The start is [columns, rank] random numbers. */
  static TruncatedSvd of(
      SparseMatrix matrix, float[] start, int rank, Backend backend, Runnable checkRunning) {
    try (Scope scope = backend.scope()) {
      UnaryOperator<Tensor> gramTimes =
          dense -> scope.floats(matrix.gramTimes(dense.toArray()), matrix.columnCount(), rank);
      Tensor basis = scope.floats(start, matrix.columnCount(), rank);
      double shift = 0;
      int iterations = rank <= SMALL_RANK ? SMALL_RANK_ITERATIONS : ITERATIONS;
      for (int iteration = 0; iteration < iterations; iteration++) {
        checkRunning.run();
        Tensor earlier = basis;
        double subtracted = shift;
        Tensor product =
            scope.compute(() -> gramTimes.apply(earlier).sub(earlier.times(subtracted)));
        checkRunning.run();
        Eigen eigen = Eigen.ofProduct(product, product);
        basis = product.matmul(scope.floats(eigen.whitening(), rank, rank));
        earlier.close();
        product.close();
        // Half of the least value kept centres the unwanted ones on zero, which speeds convergence
        // (Feng et al. 2024). The random start is not orthonormal, and so tells no value.
        shift =
            iteration == 0 ? 0 : Math.max(shift, (shift + Math.sqrt(eigen.values()[rank - 1])) / 2);
      }
      Eigen eigen = Eigen.ofProduct(basis, gramTimes.apply(basis));
      return new TruncatedSvd(
          basis.matmul(scope.floats(eigen.vectors(), rank, rank)).toArray(), eigen.values());
    }
  }

  /** Eigenvalues, largest first, and their vectors as the columns of a matrix. */
  private record Eigen(float[] values, float[] vectors) {
    /** Of one matrix's transpose times another, which must be symmetric but for rounding. */
    static Eigen ofProduct(Tensor left, Tensor right) {
      int size = (int) left.size(1);
      Tensor product = left.transpose(0, 1).matmul(right);
      float[] gram = product.add(product.transpose(0, 1)).times(0.5).toArray();
      EigenDecomposition_F64<DMatrixRMaj> solver = DecompositionFactory_DDRM.eig(size, true, true);
      if (!solver.decompose(
          DMatrixRMaj.wrap(
              size, size, IntStream.range(0, gram.length).mapToDouble(i -> gram[i]).toArray()))) {
        throw new IllegalStateException("A Gram matrix has eigenvalues");
      }
      int[] order = IntStream.range(0, size).toArray();
      IntArrays.mergeSort(
          order,
          (a, b) -> Double.compare(solver.getEigenvalue(b).real, solver.getEigenvalue(a).real));
      Eigen eigen = new Eigen(new float[size], new float[size * size]);
      for (int column = 0; column < size; column++) {
        eigen.values[column] = (float) Math.max(0, solver.getEigenvalue(order[column]).real);
        DMatrixRMaj vector = solver.getEigenVector(order[column]);
        for (int row = 0; row < size; row++) {
          eigen.vectors[row * size + column] = (float) vector.get(row);
        }
      }
      return eigen;
    }

    /** What makes that matrix's columns orthonormal. */
    float[] whitening() {
      float[] scaled = new float[vectors.length];
      for (int i = 0; i < scaled.length; i++) {
        scaled[i] =
            (float)
                (vectors[i]
                    / Math.sqrt(
                        values[i % values.length] + NEGLIGIBLE * values[0] + Float.MIN_NORMAL));
      }
      return scaled;
    }
  }
}
