package tawrmac.model.tensor;

import ai.djl.pytorch.engine.PtNDArray;

/** A tensor whose values PyTorch holds, on the CPU or on a GPU. */
final class DeviceTensor extends Tensor {
  private final PtNDArray array;

  DeviceTensor(PtNDArray array, long[] shape) {
    super(shape);
    this.array = array;
  }

  @Override
  PtNDArray array() {
    return array;
  }
}
