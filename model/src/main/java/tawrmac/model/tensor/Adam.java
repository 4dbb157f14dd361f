package tawrmac.model.tensor;

import static java.util.Objects.requireNonNull;

import ai.djl.pytorch.jni.JniUtils;
import org.jspecify.annotations.Nullable;

/**
 * Adam over one flat vector, as PyTorch defines it. DJL's own places epsilon differently and never
 * frees its state. The tensors live until the backend closes.
 */
public final class Adam {
  private static final double BETA1 = 0.9;
  private static final double BETA2 = 0.999;
  private static final double EPSILON = 1e-8;

  private final Backend backend;
  private final double learningRate;
  private final Tensor weights;
  private final Tensor mean;
  private final Tensor variance;
  private final @Nullable Tensor rates;
  private int steps;

  public Adam(Backend backend, float[] initial, double learningRate) {
    this(backend, initial, learningRate, null);
  }

  /** The same, with a multiplier of the learning rate for each weight. */
  public Adam(
      Backend backend, float[] initial, double learningRate, float @Nullable [] multipliers) {
    this.backend = backend;
    this.learningRate = learningRate;
    try (Scope scope = backend.scope()) {
      weights = scope.keep(scope.floats(initial, initial.length).copy());
      mean = scope.keep(scope.full(0, initial.length));
      variance = scope.keep(scope.full(0, initial.length));
      rates =
          multipliers == null ? null : scope.keep(scope.floats(multipliers, initial.length).copy());
    }
    weights.array().setRequiresGradient(true);
  }

  public Tensor weights() {
    return weights;
  }

  /** The gradient gathered since the last step, in the open scope. */
  public Tensor gradient() {
    return Scope.current()
        .adopt(requireNonNull(JniUtils.getGradient(weights.array())), weights.shape);
  }

  /** Applies the gathered gradient and clears it. */
  public void step() {
    steps++;
    try (Scope scope = backend.scope()) {
      Tensor gradient = gradient();
      mean.moveTowards(gradient, 1 - BETA1);
      variance.moveTowards(gradient.mul(gradient), 1 - BETA2);
      double correction = Math.sqrt(1 - Math.pow(BETA2, steps));
      Tensor rate = scope.full((float) (learningRate * correction / (1 - Math.pow(BETA1, steps))));
      JniUtils.subi(
          weights.array(),
          mean.div(variance.sqrt().plus(EPSILON * correction))
              .mul(rates == null ? rate : rates.mul(rate))
              .array());
      JniUtils.zeroGrad(weights.array());
    }
  }
}
