package tawrmac.model.network;

import java.util.List;
import tawrmac.model.tensor.Parameters;
import tawrmac.model.tensor.Tensor;

/** One step of a recurrent network: [rows, inputs] and [rows, state] to [rows, state]. */
interface RecurrentCell {
  Tensor step(Pass pass, Tensor input, Tensor state);

  /** A gated recurrent unit, in PyTorch's form. */
  static RecurrentCell gru(Parameters parameters, String name, int inputs, int width) {
    Linear gates = new Linear(parameters, name + ".gates", inputs + width, 2 * width);
    Linear fromInput = new Linear(parameters, name + ".input", inputs, width);
    Linear fromState = new Linear(parameters, name + ".state", width, width);
    return (pass, input, state) -> {
      List<Tensor> gate =
          gates.apply(pass, Tensor.join(input, state)).sigmoid().split(1, width, width);
      Tensor reset = gate.get(0);
      Tensor keep = gate.get(1);
      Tensor proposal =
          fromInput.apply(pass, input).add(reset.mul(fromState.apply(pass, state))).tanh();
      return proposal.add(keep.mul(state.sub(proposal)));
    };
  }

  /** A long short-term memory, whose state is the output followed by the cell. */
  static RecurrentCell lstm(Parameters parameters, String name, int inputs, int width) {
    Linear gates = new Linear(parameters, name + ".gates", inputs + width, 3 * width);
    Linear proposal = new Linear(parameters, name + ".proposal", inputs + width, width);
    return (pass, input, state) -> {
      List<Tensor> old = state.split(1, width, width);
      Tensor both = Tensor.join(input, old.get(0));
      List<Tensor> gate = gates.apply(pass, both).sigmoid().split(1, width, width, width);
      Tensor cell =
          gate.get(0).mul(old.get(1)).add(gate.get(1).mul(proposal.apply(pass, both).tanh()));
      return Tensor.join(gate.get(2).mul(cell.tanh()), cell);
    };
  }
}
