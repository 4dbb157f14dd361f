package tawrmac.model.network;

import java.util.List;
import org.jspecify.annotations.Nullable;
import tawrmac.model.tensor.Dropout;
import tawrmac.model.tensor.Parameters;
import tawrmac.model.tensor.Tensor;

/**
 * The weights, and in training the dropout, that one forward pass uses.
 *
 * @param encodings the time encodings, where the weights are fixed and so these are made only once
 */
public record Pass(
    List<Tensor> weights, @Nullable Dropout dropout, TimeEncoder.@Nullable Encodings encodings) {
  public Pass(List<Tensor> weights, @Nullable Dropout dropout) {
    this(weights, dropout, null);
  }

  Tensor get(Parameters.Parameter parameter) {
    return weights.get(parameter.number());
  }

  Tensor drop(Tensor matrix) {
    return dropout == null ? matrix : dropout.apply(matrix);
  }
}
