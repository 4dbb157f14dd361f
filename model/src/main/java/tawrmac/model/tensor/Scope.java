package tawrmac.model.tensor;

import static java.util.Objects.requireNonNull;

import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Owns every tensor that its thread makes while it is open, and frees them when it closes; DJL
 * would attach them to the first operand, often a weight, where they pile up. Scopes nest.
 *
 * <p>Gradient mode is per thread in PyTorch, so a scope sets it directly. DJL's collector is not
 * used: it allows one training per JVM.
 */
public final class Scope implements AutoCloseable {
  private static final ThreadLocal<@Nullable Scope> CURRENT = new ThreadLocal<>();

  final Backend backend;
  private final @Nullable Scope outer;
  private final boolean gradients;
  private final List<PtNDArray> owned = new ArrayList<>();

  Scope(Backend backend, boolean gradients) {
    this.backend = backend;
    this.gradients = gradients;
    outer = CURRENT.get();
    JniUtils.setGradMode(gradients);
    CURRENT.set(this);
  }

  static Scope current() {
    return requireNonNull(CURRENT.get(), "Tensor work needs an open scope");
  }

  Tensor adopt(PtNDArray array, long... shape) {
    owned.add(array);
    return new Tensor(array, shape);
  }

  /** Hands a tensor of this scope to the caller. It lives until it or its backend is closed. */
  public Tensor keep(Tensor tensor) {
    owned.removeIf(array -> array.getUid().equals(tensor.array.getUid()));
    return tensor;
  }

  /** Computes a tensor for this scope, and frees the tensors on the way to it at once. */
  public Tensor compute(Supplier<Tensor> work) {
    try (Scope inner = new Scope(backend, gradients)) {
      Tensor result = inner.keep(work.get());
      return adopt(result.array, result.shape);
    }
  }

  /**
   * A constant made on the device. Unlike DJL's scalar operations it points into no Java buffer.
   */
  public Tensor full(float value, long... shape) {
    return adopt(
        (PtNDArray) backend.manager.full(new Shape(shape), value, DataType.FLOAT32), shape);
  }

  /** Sends one array to the device. For several, use an {@link Upload}. */
  public Tensor floats(float[] values, long... shape) {
    Upload upload = new Upload();
    Upload.Slot slot = upload.floats(values, shape);
    return slot.tensor();
  }

  /** A matrix from its entries that are not zero. It can only be the left side of a product. */
  public Tensor sparse(int[] rows, int[] columns, float[] values, int rowCount, int columnCount) {
    Upload upload = new Upload();
    Upload.Slot rowNumbers = upload.rows(rows, rowCount);
    Upload.Slot columnNumbers = upload.rows(columns, columnCount);
    Upload.Slot entries = upload.floats(values, values.length);
    Tensor places =
        Tensor.concat(0, List.of(rowNumbers.tensor(), columnNumbers.tensor()))
            .reshape(2, values.length);
    return adopt(
        JniUtils.createSparseCoo(
            places.array, entries.tensor().array, new Shape(rowCount, columnCount)),
        rowCount,
        columnCount);
  }

  @Override
  public void close() {
    // The thread serves other calls next, so its state is restored before anything that could fail.
    CURRENT.set(outer);
    JniUtils.setGradMode(outer != null && outer.gradients);
    owned.forEach(PtNDArray::close);
  }
}
