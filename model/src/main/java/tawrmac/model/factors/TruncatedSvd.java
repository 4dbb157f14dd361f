package tawrmac.model.factors;

import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;
import tawrmac.model.tensor.Backend;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;

/**
 * The leading right singular vectors of a matrix, by randomised subspace iteration (Halko,
 * Martinsson and Tropp 2011). The large products run on the tensor engine, and the small
 * eigenproblems on the heap.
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
      Tensor forwards =
          scope.sparse(
              matrix.rows(),
              matrix.columns(),
              matrix.values(),
              matrix.rowCount(),
              matrix.columnCount());
      Tensor backwards =
          scope.sparse(
              matrix.columns(),
              matrix.rows(),
              matrix.values(),
              matrix.columnCount(),
              matrix.rowCount());
      Tensor basis = scope.floats(start, matrix.columnCount(), rank);
      double shift = 0;
      int iterations = rank <= SMALL_RANK ? SMALL_RANK_ITERATIONS : ITERATIONS;
      for (int iteration = 0; iteration < iterations; iteration++) {
        checkRunning.run();
        Tensor earlier = basis;
        double subtracted = shift;
        Tensor product =
            scope.compute(
                () -> backwards.matmul(forwards.matmul(earlier)).sub(earlier.times(subtracted)));
        checkRunning.run();
        Eigen eigen = Eigen.ofGram(product);
        basis = product.matmul(scope.floats(eigen.whitening(), rank, rank));
        earlier.close();
        product.close();
        // Half of the least value kept centres the unwanted ones on zero, which speeds convergence
        // (Feng et al. 2024). The random start is not orthonormal, and so tells no value.
        shift =
            iteration == 0 ? 0 : Math.max(shift, (shift + Math.sqrt(eigen.values()[rank - 1])) / 2);
      }
      Eigen eigen = Eigen.ofGram(forwards.matmul(basis));
      return new TruncatedSvd(
          basis.matmul(scope.floats(eigen.vectors(), rank, rank)).toArray(), eigen.values());
    }
  }

  /** Eigenvalues, largest first, and their vectors as the columns of a matrix. */
  private record Eigen(float[] values, float[] vectors) {
    /** Of a matrix's transpose times itself. */
    static Eigen ofGram(Tensor matrix) {
      int size = (int) matrix.size(1);
      float[] gram = matrix.transpose(0, 1).matmul(matrix).toArray();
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
