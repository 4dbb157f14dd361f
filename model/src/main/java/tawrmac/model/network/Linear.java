package tawrmac.model.network;

import tawrmac.model.tensor.Parameters;
import tawrmac.model.tensor.Tensor;

/** An affine layer, initialised as PyTorch does. */
public final class Linear {
  private final Parameters.Parameter weight;
  private final Parameters.Parameter bias;

  public Linear(Parameters parameters, String name, int inputs, int outputs) {
    double spread = 1 / Math.sqrt(inputs);
    weight = parameters.declare(name + ".weight", 0, spread, outputs, inputs);
    bias = parameters.declare(name + ".bias", 0, spread, outputs);
  }

  public Tensor apply(Pass pass, Tensor input) {
    return input.linear(pass.get(weight), pass.get(bias));
  }
}
