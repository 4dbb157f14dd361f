package tawrmac.model.training;

import java.util.function.DoubleUnaryOperator;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.tensor.Adam;
import tawrmac.model.tensor.Backend;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;

/** Some weights under Adam, and their moving average. The tensors live until the backend closes. */
final class Optimiser {
  /** The moving average looks back over about a third of the steps so far, up to this many. */
  private static final double AVERAGED_STEPS = 2000;

  private final Backend backend;
  private final boolean averaging;
  private final Adam adam;
  private final Tensor average;
  private int steps;

  /**
   * {@code rateOf} gives, from a weight's first value, the multiple of the learning rate at which
   * it moves.
   */
  Optimiser(Backend backend, float[] initial, Config config, DoubleUnaryOperator rateOf) {
    float[] rates = new float[initial.length];
    for (int i = 0; i < rates.length; i++) {
      rates[i] = (float) rateOf.applyAsDouble(initial[i]);
    }
    this.backend = backend;
    averaging = config.get(ModelKeys.WEIGHT_AVERAGING);
    try (Scope scope = backend.scope()) {
      adam = new Adam(backend, initial, config.get(ModelKeys.LEARNING_RATE), rates);
      average = scope.keep(adam.weights().copy());
    }
  }

  /** The weights that gather a gradient. */
  Tensor weights() {
    return adam.weights();
  }

  /** The weights to validate and keep. */
  Tensor average() {
    return average;
  }

  /** Applies the gradient that this loss left. */
  void step(double loss) {
    if (!Double.isFinite(loss)) {
      throw UserError.of("The loss is not finite at step %d. Lower `learningRate`.", steps + 1);
    }
    adam.step();
    steps++;
    double share = averaging ? Math.max(1 / AVERAGED_STEPS, 3.0 / (2 + steps)) : 1;
    backend.run(() -> average.moveTowards(adam.weights(), share));
  }
}
