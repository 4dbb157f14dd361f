package tawrmac.model.tensor;

import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.pytorch.engine.PtNDArray;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sends many arrays to the device in two transfers, one of floats and one of row numbers. They
 * travel when the first tensor is asked for, into the scope that is open then.
 *
 * <p>A tensor that DJL makes from Java data points into a buffer that the collector may free while
 * autograd still needs it, which silently corrupts gradients. So the data is copied into PyTorch's
 * own memory at once, and each thread reuses one staging buffer. Without gradients on the CPU
 * nothing is transferred: a small array is lent to PyTorch from the {@link Scope}'s own buffer.
 */
public final class Upload {
  /** Larger staging buffers serve once, so that no thread holds on to one. */
  private static final int REUSED_BYTES = 1 << 25;

  private static final ThreadLocal<ByteBuffer> STAGING =
      ThreadLocal.withInitial(() -> direct(1 << 20));

  private final List<float[]> floatParts = new ArrayList<>();
  private final List<int[]> rowParts = new ArrayList<>();
  private int floatCount;
  private int rowCount;
  private @Nullable Tensor sentFloats;
  private @Nullable Tensor sentRows;

  /** An array's place in the upload. */
  @FunctionalInterface
  public interface Slot {
    Tensor tensor();
  }

  public Slot floats(float[] values, long... shape) {
    return floats(List.of(values), shape);
  }

  /** Several arrays as one tensor. */
  public Slot floats(List<float[]> parts, long... shape) {
    int length = lengthOf(parts);
    if (sentFloats != null || Shapes.count(shape) != length) {
      throw new IllegalStateException(
          length + " floats do not fit " + Arrays.toString(shape) + ", or come late");
    }
    int start = floatCount;
    floatParts.addAll(parts);
    floatCount = Math.addExact(floatCount, length);
    return () -> {
      if (Scope.current().onHeap) {
        FloatBuffer joined = FloatBuffer.allocate(length);
        parts.forEach(joined::put);
        return new HeapTensor(joined.array(), shape);
      }
      Tensor lent =
          Scope.current()
              .lend(DataType.FLOAT32, shape, buffer -> parts.forEach(buffer.asFloatBuffer()::put));
      return lent != null ? lent : allFloats().slice(0, start, start + length).reshape(shape);
    };
  }

  private static int lengthOf(List<float[]> parts) {
    int length = 0;
    for (float[] part : parts) {
      length = Math.addExact(length, part.length);
    }
    return length;
  }

  /**
   * Row numbers below {@code limit}. They are checked here, as a bad one would abort a CUDA
   * context.
   */
  public Slot rows(int[] values, long limit) {
    for (int value : values) {
      if (sentRows != null || value < 0 || value >= limit) {
        throw new IllegalStateException(
            "Row " + value + " is outside " + limit + " rows, or comes late");
      }
    }
    int start = rowCount;
    rowParts.add(values);
    rowCount = Math.addExact(rowCount, values.length);
    return () -> {
      if (Scope.current().onHeap) {
        float[] numbers = new float[values.length];
        for (int i = 0; i < numbers.length; i++) {
          numbers[i] = (float) values[i];
        }
        return new HeapTensor(numbers, numbers.length);
      }
      Tensor lent =
          Scope.current()
              .lend(
                  DataType.INT64,
                  new long[] {values.length},
                  buffer -> put(List.of(values), buffer));
      return lent != null ? lent : allRows().slice(0, start, start + values.length);
    };
  }

  private Tensor allFloats() {
    if (sentFloats == null) {
      ByteBuffer buffer = staging(floatCount, Float.BYTES);
      floatParts.forEach(buffer.asFloatBuffer()::put);
      sentFloats = send(buffer, floatCount, DataType.FLOAT32);
    }
    return sentFloats;
  }

  private Tensor allRows() {
    if (sentRows == null) {
      ByteBuffer buffer = staging(rowCount, Long.BYTES);
      put(rowParts, buffer);
      sentRows = send(buffer, rowCount, DataType.INT64);
    }
    return sentRows;
  }

  private static void put(List<int[]> parts, ByteBuffer buffer) {
    LongBuffer longs = buffer.asLongBuffer();
    for (int[] part : parts) {
      for (int value : part) {
        longs.put(value);
      }
    }
  }

  private static Tensor send(ByteBuffer buffer, int count, DataType type) {
    Scope scope = Scope.current();
    scope.backend.uploads.incrementAndGet();
    try (PtNDArray view = scope.backend.manager.create(buffer, new Shape(count), type)) {
      return scope.adopt((PtNDArray) view.duplicate(), count);
    }
  }

  /** A direct buffer for so many values. It is valid until this thread asks for the next. */
  static ByteBuffer staging(int count, int bytesEach) {
    int bytes = Math.multiplyExact(count, bytesEach);
    if (bytes > REUSED_BYTES) {
      return direct(bytes);
    }
    if (STAGING.get().capacity() < bytes) {
      STAGING.set(direct(Integer.highestOneBit(bytes - 1) << 1));
    }
    return STAGING.get().clear().limit(bytes);
  }

  static ByteBuffer direct(int bytes) {
    return ByteBuffer.allocateDirect(bytes).order(ByteOrder.nativeOrder());
  }
}
