package tawrmac.model.network;

import tawrmac.model.tensor.Parameters;
import tawrmac.model.tensor.Tensor;

/** Two affine layers around a ReLU. */
public final class Mlp {
  private final Linear hidden;
  private final Linear output;

  public Mlp(Parameters parameters, String name, int inputs, int width, int outputs) {
    hidden = new Linear(parameters, name + ".hidden", inputs, width);
    output = new Linear(parameters, name + ".output", width, outputs);
  }

  public Tensor apply(Pass pass, Tensor input) {
    return output.apply(pass, hidden.apply(pass, input).relu());
  }

  /** With dropout on the hidden layer. */
  public Tensor applyDropping(Pass pass, Tensor input) {
    return output.apply(pass, pass.drop(hidden.apply(pass, input).relu()));
  }
}
