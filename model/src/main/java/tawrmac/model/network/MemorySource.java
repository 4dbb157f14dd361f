package tawrmac.model.network;

import java.util.function.Supplier;
import tawrmac.model.tensor.Tensor;
import tawrmac.model.tensor.Upload;

/** Where a forward pass gets node memory from. */
@FunctionalInterface
public interface MemorySource {
  /** The stored memory of the nodes, a row each. */
  Supplier<Tensor> stage(Pass pass, Upload upload, int[] nodes);
}
