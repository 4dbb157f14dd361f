package tawrmac.model.tensor;

import ai.djl.pytorch.engine.PtNDArray;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;
import tawrmac.model.VectorMath;

/**
 * A tensor whose values lie in a Java array, row after row. One list needs about 200 operations on
 * a few thousand numbers each, and calling PyTorch costs several times as much as that arithmetic.
 * So a small forward pass runs here, in a {@link Backend#heapScope}. It has only the operations of
 * a forward pass, and no gradients. No operation writes to an operand, so tensors may share an
 * array.
 */
final class HeapTensor extends Tensor {
  private final float[] values;

  /** For a matrix of weights, its columns, which are cut out when first needed. */
  private volatile float @Nullable [][] columns;

  HeapTensor(float[] values, long... shape) {
    super(shape);
    this.values = values;
  }

  @Override
  PtNDArray array() {
    throw new IllegalStateException("This operation needs a tensor on the device");
  }

  /** The number of values that the dimensions in a range span. */
  private static int span(long[] shape, int from, int to) {
    return (int) Shapes.count(Arrays.copyOfRange(shape, from, to));
  }

  @Override
  Tensor joined(List<Tensor> parts, int dimension, long[] result) {
    int outer = span(result, 0, Math.floorMod(dimension, result.length));
    float[] out = new float[(int) Shapes.count(result)];
    int at = 0;
    for (Tensor part : parts) {
      float[] own = part.toArray();
      int length = own.length / outer;
      for (int i = 0, stride = out.length / outer; i < outer; i++) {
        System.arraycopy(own, i * length, out, i * stride + at, length);
      }
      at += length;
    }
    return new HeapTensor(out, result);
  }

  @Override
  public Tensor add(Tensor other) {
    return plusScaled(other, 1);
  }

  @Override
  public Tensor sub(Tensor other) {
    return plusScaled(other, -1);
  }

  private Tensor plusScaled(Tensor other, float multiplier) {
    long[] result = Shapes.broadcast(shape, other.shape);
    float[] out = repeated(this, result).clone();
    VectorMath.addScaled(out, repeated(other, result), multiplier);
    return new HeapTensor(out, result);
  }

  @Override
  public Tensor mul(Tensor other) {
    long[] result = Shapes.broadcast(shape, other.shape);
    float[] out = repeated(this, result).clone();
    float[] multipliers = repeated(other, result);
    for (int i = 0; i < out.length; i++) {
      out[i] *= multipliers[i];
    }
    return new HeapTensor(out, result);
  }

  @Override
  public Tensor times(double constant) {
    float[] out = new float[values.length];
    VectorMath.addScaled(out, values, (float) constant);
    return new HeapTensor(out, shape);
  }

  /** A tensor's values, repeated along each dimension in which a result is larger. */
  private static float[] repeated(Tensor tensor, long[] result) {
    float[] values = tensor.toArray();
    for (int back = 1, inner = 1;
        back <= result.length;
        inner *= (int) result[result.length - back++]) {
      int times = (int) result[result.length - back];
      if (times > 1 && (back > tensor.shape.length || tensor.size(-back) == 1)) {
        float[] more = new float[values.length * times];
        for (int from = 0, at = 0; from < values.length; from += inner) {
          if (inner == 1) {
            Arrays.fill(more, from * times, (from + 1) * times, values[from]);
          }
          for (int copy = 0; inner > 1 && copy < times; copy++, at += inner) {
            System.arraycopy(values, from, more, at, inner);
          }
        }
        values = more;
      }
    }
    return values;
  }

  @Override
  public Tensor matmul(Tensor other) {
    Shapes.require(
        shape.length == other.shape.length && size(-1) == other.size(-2), shape, other.shape);
    return product(rowsOf(other), new float[(int) other.size(-1)]);
  }

  @Override
  public Tensor linear(Tensor weight, Tensor bias) {
    Shapes.require(size(-1) == weight.size(1), shape, weight.shape);
    return product(((HeapTensor) weight).columns(), bias.toArray());
  }

  private float[][] columns() {
    float[][] known = columns;
    if (known == null) {
      known = rowsOf(transpose(0, 1));
      columns = known;
    }
    return known;
  }

  private static float[][] rowsOf(Tensor tensor) {
    return VectorMath.rows(tensor.toArray(), (int) tensor.size(-1));
  }

  /** Each of this stack's matrices times its counterpart, whose rows are given, plus a bias. */
  private Tensor product(float[][] right, float[] bias) {
    int depth = (int) size(-1);
    int rows = values.length / depth;
    int rowsEach = rows / (right.length / depth);
    float[] out = new float[rows * bias.length];
    float[] sum = new float[bias.length];
    for (int row = 0; row < rows; row++) {
      System.arraycopy(bias, 0, sum, 0, sum.length);
      VectorMath.addScaledRows(sum, right, row / rowsEach * depth, values, row * depth, depth);
      System.arraycopy(sum, 0, out, row * sum.length, sum.length);
    }
    return new HeapTensor(out, Shapes.with(shape, -1, sum.length));
  }

  /**
   * The row numbers are floats here, which is exact in any tensor that is small enough for the
   * heap.
   */
  @Override
  public Tensor rows(Tensor numbers) {
    float[] wanted = numbers.toArray();
    int width = (int) size(1);
    float[] out = new float[wanted.length * width];
    for (int i = 0; i < wanted.length; i++) {
      System.arraycopy(values, ((int) wanted[i]) * width, out, i * width, width);
    }
    return new HeapTensor(out, wanted.length, width);
  }

  @Override
  public Tensor relu() {
    float[] out = new float[values.length];
    for (int i = 0; i < out.length; i++) {
      out[i] = Math.max(0, values[i]);
    }
    return new HeapTensor(out, shape);
  }

  @Override
  public Tensor sigmoid() {
    return each(value -> 1 / (1 + Math.exp(-value)));
  }

  @Override
  public Tensor tanh() {
    return each(value -> 2 / (1 + Math.exp(-2 * value)) - 1);
  }

  @Override
  public Tensor cos() {
    return each(Math::cos);
  }

  private Tensor each(DoubleUnaryOperator function) {
    float[] out = new float[values.length];
    for (int i = 0; i < out.length; i++) {
      out[i] = (float) function.applyAsDouble(values[i]);
    }
    return new HeapTensor(out, shape);
  }

  @Override
  public Tensor softmax() {
    float[] out = new float[values.length];
    for (int from = 0, width = (int) size(-1); from < out.length; from += width) {
      float top = Float.NEGATIVE_INFINITY;
      float sum = 0;
      for (int i = from; i < from + width; i++) {
        top = Math.max(top, values[i]);
      }
      for (int i = from; i < from + width; i++) {
        out[i] = (float) Math.exp(values[i] - top);
        sum += out[i];
      }
      for (int i = from; i < from + width; i++) {
        out[i] /= sum;
      }
    }
    return new HeapTensor(out, shape);
  }

  @Override
  public Tensor sum(int dimension) {
    Tensor sum = slice(dimension, 0, 1);
    for (int i = 1; i < size(dimension); i++) {
      sum = sum.add(slice(dimension, i, i + 1));
    }
    return sum.reshape(Shapes.without(shape, dimension));
  }

  @Override
  public Tensor reshape(long... sizes) {
    return new HeapTensor(values, Shapes.reshaped(shape, sizes));
  }

  /** The two dimensions must be neighbours. */
  @Override
  public Tensor transpose(int first, int second) {
    long[] result = Shapes.swapped(shape, first, second);
    Shapes.require(second == first + 1, shape, result);
    int rows = (int) size(first);
    int columns = (int) size(second);
    int inner = span(shape, second + 1, shape.length);
    float[] out = new float[values.length];
    for (int start = 0; start < out.length; start += rows * columns * inner) {
      for (int row = 0; row < rows; row++) {
        for (int i = 0; i < inner; i++) {
          for (int column = 0; column < columns; column++) {
            out[start + (column * rows + row) * inner + i] =
                values[start + (row * columns + column) * inner + i];
          }
        }
      }
    }
    return new HeapTensor(out, result);
  }

  @Override
  public Tensor slice(int dimension, long from, long to) {
    int inner = span(shape, dimension + 1, shape.length);
    int length = (int) (to - from) * inner;
    float[] out = new float[span(shape, 0, dimension) * length];
    for (int at = 0, next = (int) from * inner;
        at < out.length;
        at += length, next += (int) size(dimension) * inner) {
      System.arraycopy(values, next, out, at, length);
    }
    return new HeapTensor(out, Shapes.with(shape, dimension, to - from));
  }

  @Override
  public Tensor copy() {
    return this;
  }

  /** The tensor's own array, which the caller must not write to while the tensor is in use. */
  @Override
  public float[] toArray() {
    return values;
  }
}
