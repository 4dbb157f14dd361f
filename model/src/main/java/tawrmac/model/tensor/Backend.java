package tawrmac.model.tensor;

import ai.djl.Device;
import ai.djl.pytorch.engine.PtNDManager;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** One job's or one loaded model's share of a device. Closing it frees every tensor it made. */
public final class Backend implements AutoCloseable {
  final PtNDManager manager;
  final AtomicLong uploads = new AtomicLong();
  final AtomicLong downloads = new AtomicLong();

  /** The device is "cpu" or "cuda:N", as {@link TensorEngine#resolve} gives it. */
  public Backend(String device) {
    manager = (PtNDManager) TensorEngine.engine().newBaseManager(deviceOf(device));
  }

  static Device deviceOf(String name) {
    return name.equals("cpu")
        ? Device.cpu()
        : Device.gpu(Integer.parseInt(name.substring("cuda:".length())));
  }

  public boolean isGpu() {
    return manager.getDevice().isGpu();
  }

  /** Opens a scope that records no gradients. */
  public Scope scope() {
    return new Scope(this, false, false);
  }

  /** Opens a scope for a small forward pass, whose tensors stay on the heap. */
  public Scope heapScope() {
    return new Scope(this, false, true);
  }

  /** Opens a scope that records gradients. */
  public Scope gradientScope() {
    return new Scope(this, true, false);
  }

  /** Does tensor work, without gradients, whose result lives on the heap. */
  @SuppressWarnings("try") // The scope works by being open.
  public <T> T read(Supplier<T> work) {
    try (Scope scope = scope()) {
      return work.get();
    }
  }

  /** Does tensor work in place, without gradients. */
  public void run(Runnable work) {
    read(
        () -> {
          work.run();
          return true;
        });
  }

  /** Transfers to the device so far. */
  public long uploads() {
    return uploads.get();
  }

  /** Transfers from the device so far; each one waits for the device. */
  public long downloads() {
    return downloads.get();
  }

  public int liveTensors() {
    return manager.getManagedArrays().size();
  }

  /** Live tensors of all backends in this JVM. */
  public static int allLiveTensors() {
    try (Backend backend = new Backend("cpu")) {
      return backend.manager.getParentManager().getManagedArrays().size();
    }
  }

  @Override
  public void close() {
    manager.close();
    if (isGpu()) {
      TensorEngine.releaseDeviceMemory();
    }
  }
}
