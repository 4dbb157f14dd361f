package tawrmac.model.tensor;

import java.util.List;

/**
 * Makes the plugin see one GPU until this is closed. Its tensors really lie on the CPU: see {@link
 * ai.djl.pytorch.engine.PtDeviceType}. No CUDA kernel runs, and tensors on two devices may meet
 * without an error.
 */
public final class StandInGpu implements AutoCloseable {
  private final GpuCheck real;

  public StandInGpu(long bytes) {
    real =
        TensorEngine.replaceGpus(
            new GpuCheck(
                new Cuda("12.4", List.of(new Cuda.Card("Stand-in", bytes)), Cuda.READY),
                GpuCheck::smallOperation));
  }

  @Override
  public void close() {
    TensorEngine.replaceGpus(real);
  }
}
