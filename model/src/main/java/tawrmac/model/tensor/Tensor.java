package tawrmac.model.tensor;

import ai.djl.Device;
import ai.djl.ndarray.index.NDIndex;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/**
 * The operations that the model needs. Each result belongs to the thread's open {@link Scope}.
 *
 * <p>Several of DJL's native functions create a Java array and write into it without checking that
 * they got one, so a full heap would end the process. They are those that return a shape, a device,
 * a tensor's values or several tensors. This class calls none of them: it keeps each shape in Java,
 * splits by slicing, and downloads into a buffer that it has allocated itself.
 */
public abstract sealed class Tensor implements AutoCloseable permits DeviceTensor, HeapTensor {
  final long[] shape;

  Tensor(long[] shape) {
    this.shape = shape;
  }

  /** The tensor as PyTorch knows it. */
  abstract PtNDArray array();

  private static Tensor of(long[] shape, PtNDArray result) {
    return Scope.current().adopt(result, shape);
  }

  /** Joins tensors along a dimension. */
  public static Tensor concat(int dimension, List<Tensor> parts) {
    if (parts.size() == 1) {
      return parts.get(0);
    }
    long size = 0;
    for (Tensor part : parts) {
      size += part.size(dimension);
    }
    return parts.get(0).joined(parts, dimension, Shapes.with(parts.get(0).shape, dimension, size));
  }

  /** The work of {@link #concat}, which is done where its first part lies. */
  Tensor joined(List<Tensor> parts, int dimension, long[] result) {
    return of(
        result,
        JniUtils.cat(parts.stream().map(Tensor::array).toArray(PtNDArray[]::new), dimension));
  }

  /** Joins tensors along their last dimension. */
  public static Tensor join(Tensor... parts) {
    return concat(-1, List.of(parts));
  }

  /** A negative dimension counts from the end. */
  public long size(int dimension) {
    return shape[Math.floorMod(dimension, shape.length)];
  }

  public Tensor add(Tensor other) {
    return of(Shapes.broadcast(shape, other.shape), JniUtils.add(array(), other.array()));
  }

  public Tensor sub(Tensor other) {
    return of(Shapes.broadcast(shape, other.shape), JniUtils.sub(array(), other.array()));
  }

  public Tensor mul(Tensor other) {
    return of(Shapes.broadcast(shape, other.shape), JniUtils.mul(array(), other.array()));
  }

  public Tensor div(Tensor other) {
    return of(Shapes.broadcast(shape, other.shape), JniUtils.div(array(), other.array()));
  }

  public Tensor plus(double constant) {
    return add(Scope.current().scalar(constant));
  }

  public Tensor times(double constant) {
    return mul(Scope.current().scalar(constant));
  }

  /** The product of two matrices, or of two equally long stacks of matrices. */
  public Tensor matmul(Tensor other) {
    Shapes.require(
        shape.length == other.shape.length && size(-1) == other.size(-2), shape, other.shape);
    return of(Shapes.with(shape, -1, other.size(-1)), JniUtils.matmul(array(), other.array()));
  }

  /** The inverse of a square matrix, which must have one. */
  public Tensor inverse() {
    return of(shape, JniUtils.inverse(array()));
  }

  /** {@code this * weight^T + bias}. */
  public Tensor linear(Tensor weight, Tensor bias) {
    Shapes.require(size(-1) == weight.size(1), shape, weight.shape);
    return of(
        Shapes.with(shape, -1, weight.size(0)),
        JniUtils.linear(array(), weight.array(), bias.array()));
  }

  /** Looks up rows of this matrix; none of DJL's other ways to do so has a faster backward pass. */
  public Tensor rows(Tensor numbers) {
    return of(
        Shapes.with(shape, 0, numbers.size(0)),
        JniUtils.embedding(numbers.array(), array(), false));
  }

  public Tensor relu() {
    return of(shape, JniUtils.relu(array()));
  }

  public Tensor sigmoid() {
    return of(shape, JniUtils.sigmoid(array()));
  }

  public Tensor tanh() {
    return of(shape, JniUtils.tanh(array()));
  }

  public Tensor cos() {
    return of(shape, JniUtils.cos(array()));
  }

  public Tensor sqrt() {
    return of(shape, JniUtils.sqrt(array()));
  }

  public Tensor softplus() {
    return of(shape, JniUtils.softPlus(array()));
  }

  /** Along the last dimension. */
  public Tensor softmax() {
    return of(shape, JniUtils.softmax(array(), shape.length - 1, DataType.FLOAT32));
  }

  public Tensor logSoftmax(int dimension) {
    return of(shape, JniUtils.logSoftmax(array(), dimension, DataType.FLOAT32));
  }

  public Tensor sum() {
    return of(new long[0], JniUtils.sum(array()));
  }

  public Tensor sum(int dimension) {
    return of(
        Shapes.without(shape, dimension), JniUtils.sum(array(), new long[] {dimension}, false));
  }

  /** One of the sizes may be -1, which stands for what the others leave. */
  public Tensor reshape(long... sizes) {
    long[] wanted = Shapes.reshaped(shape, sizes);
    return Arrays.equals(wanted, shape) ? this : of(wanted, JniUtils.reshape(array(), wanted));
  }

  public Tensor transpose(int first, int second) {
    return of(Shapes.swapped(shape, first, second), JniUtils.transpose(array(), first, second));
  }

  public Tensor slice(int dimension, long from, long to) {
    long[] part = Shapes.with(shape, dimension, to - from);
    Shapes.require(0 <= from && from <= to && to <= size(dimension), shape, part);
    return of(part, JniUtils.slice(array(), dimension, from, to, 1));
  }

  /**
   * Cuts a dimension into consecutive views of the given sizes. It cuts in halves, because the
   * backward pass of each slice fills a tensor as large as the one that it was cut from.
   */
  public List<Tensor> split(int dimension, long... sizes) {
    if (sizes.length == 1) {
      return List.of(this);
    }
    long[] first = Arrays.copyOf(sizes, sizes.length / 2);
    long[] second = Arrays.copyOfRange(sizes, first.length, sizes.length);
    long middle = LongStream.of(first).sum();
    List<Tensor> parts = new ArrayList<>(slice(dimension, 0, middle).split(dimension, first));
    parts.addAll(slice(dimension, middle, size(dimension)).split(dimension, second));
    return parts;
  }

  public Tensor copy() {
    return of(shape, JniUtils.clone(array()));
  }

  /** Overwrites distinct rows in place. Not differentiable. */
  public void setRows(Tensor numbers, Tensor values) {
    JniUtils.indexAdvPut(array(), new NDIndex("{}", numbers.array()), values.array());
  }

  /** Moves this tensor a share of the way to another, in place. Not differentiable. */
  public void moveTowards(Tensor other, double share) {
    JniUtils.addi(array(), other.sub(this).times(share).array());
  }

  /** Adds the gradients of this scalar to the weights it was computed from. */
  public void backward() {
    JniUtils.backward(array(), Scope.current().full(1).array(), false, false);
  }

  /** Copies the values to the heap, waiting for the device. */
  public float[] toArray() {
    Scope.current().backend.downloads.incrementAndGet();
    PtNDArray plain =
        Scope.current().gradients ? of(shape, JniUtils.detachGradient(array())).array() : array();
    if (!plain.getManager().getDevice().isGpu()) {
      return valuesOf(plain);
    }
    // DJL makes a manager for the copy, which would stay attached to ours.
    PtNDArray local = JniUtils.to(plain, DataType.FLOAT32, Device.cpu());
    try {
      return valuesOf(local);
    } finally {
      local.getManager().close();
    }
  }

  /** Adds a tensor on the CPU to zeros that lie in a buffer of ours, and reads that buffer. */
  private float[] valuesOf(PtNDArray local) {
    float[] values = new float[Math.toIntExact(Shapes.count(shape))];
    ByteBuffer buffer = Upload.staging(values.length, Float.BYTES);
    buffer.asFloatBuffer().put(values);
    try (PtNDArray view = local.getManager().create(buffer, new Shape(shape), DataType.FLOAT32)) {
      JniUtils.addi(view, local);
    }
    buffer.asFloatBuffer().get(values);
    return values;
  }

  /** Frees a tensor that was kept beyond its scope. */
  @Override
  public void close() {
    array().close();
  }
}
