package tawrmac.model.tensor;

import static java.util.Objects.requireNonNull;

import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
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

  /** PyTorch aligns its own tensors so, and some kernels round otherwise on other addresses. */
  private static final int ALIGNMENT = 64;

  /** What a thread's scopes lend from. Each frees its part when it closes, as on a stack. */
  private static final ThreadLocal<ByteBuffer> LENDABLE =
      ThreadLocal.withInitial(() -> Upload.direct(1 << 20).alignedSlice(ALIGNMENT));

  final Backend backend;
  private int lentBytes;
  private final @Nullable Scope outer;
  final boolean gradients;

  /** Whether what is uploaded here stays on the heap, as a {@link HeapTensor}. */
  final boolean onHeap;

  private final List<PtNDArray> owned = new ArrayList<>();

  Scope(Backend backend, boolean gradients, boolean onHeap) {
    this.onHeap = onHeap;
    this.backend = backend;
    this.gradients = gradients;
    outer = CURRENT.get();
    lentBytes = outer == null ? 0 : outer.lentBytes;
    JniUtils.setGradMode(gradients);
    CURRENT.set(this);
  }

  /** The scope that this thread has opened last. */
  public static Scope current() {
    return requireNonNull(CURRENT.get(), "Tensor work needs an open scope");
  }

  Tensor adopt(PtNDArray array, long... shape) {
    owned.add(array);
    return new DeviceTensor(array, shape);
  }

  /**
   * A tensor that points into this thread's buffer, which saves a copy and two calls. It is null if
   * the buffer is full, or if the tensor must be PyTorch's own.
   */
  @Nullable Tensor lend(DataType type, long[] shape, Consumer<ByteBuffer> fill) {
    long bytes = Shapes.count(shape) * type.getNumOfBytes();
    if (gradients || backend.isGpu() || lentBytes + bytes > LENDABLE.get().capacity()) {
      return null;
    }
    ByteBuffer part = LENDABLE.get().slice(lentBytes, (int) bytes).order(ByteOrder.nativeOrder());
    fill.accept(part);
    lentBytes += (int) ((bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT);
    return adopt(backend.manager.create(part, new Shape(shape), type), shape);
  }

  /**
   * Hands a tensor of this scope to the caller. It lives until it or its backend is closed. It must
   * be the result of an operation or a copy, as an uploaded one, and any view of that, may be lent.
   */
  public Tensor keep(Tensor tensor) {
    owned.removeIf(array -> array.getUid().equals(tensor.array().getUid()));
    return tensor;
  }

  /**
   * Computes a tensor on the device for this scope, and frees the tensors on the way to it at once.
   */
  public Tensor compute(Supplier<Tensor> work) {
    try (Scope inner = new Scope(backend, gradients, false)) {
      Tensor result = work.get();
      return onHeap
          ? new HeapTensor(result.toArray(), result.shape)
          : adopt(inner.keep(result).array(), result.shape);
    }
  }

  /** A constant made on the device. Unlike DJL's scalar operations it is safe with gradients. */
  public Tensor full(float value, long... shape) {
    return adopt(
        (PtNDArray) backend.manager.full(new Shape(shape), value, DataType.FLOAT32), shape);
  }

  /** The same for one number, which is lent where it can be. */
  Tensor scalar(double value) {
    Tensor lent = lend(DataType.FLOAT32, new long[0], buffer -> buffer.putFloat(0, (float) value));
    return lent != null ? lent : full((float) value);
  }

  /** Sends one array to the device. For several, use an {@link Upload}. */
  public Tensor floats(float[] values, long... shape) {
    Upload upload = new Upload();
    Upload.Slot slot = upload.floats(values, shape);
    return slot.tensor();
  }

  @Override
  public void close() {
    // The thread serves other calls next, so its state is restored before anything that could fail.
    CURRENT.set(outer);
    JniUtils.setGradMode(outer != null && outer.gradients);
    owned.forEach(PtNDArray::close);
  }
}
