package tawrmac.model.tensor;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import tawrmac.model.UserError;

/**
 * Tries one small operation on each GPU when it is first chosen. CUDA also counts a card that this
 * PyTorch has no kernels for, and on which every operation fails. Not thread-safe.
 */
final class GpuCheck {
  private static final String FIRST = "cuda:0";

  private final Cuda found;
  private final Consumer<String> operation;

  /** By device, {@link Cuda#READY} or what is wrong. */
  private final Map<String, String> statuses = new HashMap<>();

  GpuCheck(Cuda found, Consumer<String> operation) {
    this.found = found;
    this.operation = operation;
  }

  /** Runs a kernel and waits for its result, as CUDA may report a failure only then. */
  static void smallOperation(String device) {
    try (Backend backend = new Backend(device);
        Scope scope = backend.scope()) {
      Tensor matrix = scope.full(1, 2, 2);
      matrix.matmul(matrix).sum().toArray();
    }
  }

  /** What was found, with the status of the device that 'auto' takes, once that has been tried. */
  Cuda cuda() {
    return new Cuda(found.build(), found.cards(), statuses.getOrDefault(FIRST, found.status()));
  }

  /** As {@link Cuda#resolve}, but never a GPU that fails. */
  String resolve(String wanted) {
    String device = found.resolve(wanted);
    String status = device.equals("cpu") ? Cuda.READY : status(device);
    if (status.equals(Cuda.READY)) {
      return device;
    }
    if (wanted.equals("auto")) {
      return "cpu";
    }
    throw UserError.of(
        "`device` is '%s', which cannot be used. %s Or use device: 'cpu'.", wanted, status);
  }

  private String status(String device) {
    String status = statuses.get(device);
    if (status == null) {
      try {
        operation.accept(device);
        status = Cuda.READY;
      } catch (RuntimeException failure) {
        if (TensorEngine.isOutOfMemory(failure)) {
          // A full card may have room later, and the memory checks have their own advice.
          return Cuda.READY;
        }
        status = fault(device, String.valueOf(failure.getMessage()));
      }
      statuses.put(device, status);
    }
    return status;
  }

  private String fault(String device, String message) {
    String card =
        device + " (" + found.cards().get(Backend.deviceOf(device).getDeviceId()).name() + ")";
    return message.contains("no kernel image")
        ? "This PyTorch, built for CUDA "
            + found.build()
            + ", has no kernels for "
            + card
            + ". Point server.tawrmac.libtorch_path at a libtorch that supports the card, and"
            + " restart Neo4j. An RTX 50 or other Blackwell card needs libtorch 2.7.1 for CUDA"
            + " 12.8, with the plugin installed without --gpu."
        : "A test operation failed on "
            + card
            + ": "
            + message.lines().findFirst().orElse("")
            + ". Check nvidia-smi, and restart Neo4j.";
  }
}
