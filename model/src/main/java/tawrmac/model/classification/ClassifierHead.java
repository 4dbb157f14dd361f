package tawrmac.model.classification;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.config.Config;
import tawrmac.model.network.Linear;
import tawrmac.model.network.Mlp;
import tawrmac.model.network.Pass;
import tawrmac.model.tensor.Backend;
import tawrmac.model.tensor.Parameters;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;

/** A linear layer plus the paper's MLP. With few labels the linear part does most of the work. */
public final class ClassifierHead {
  public static final int CHUNK = 4096;

  private final Parameters parameters = new Parameters();
  private final int inputs;
  private final int classes;
  private final Linear linear;
  private final @Nullable Mlp deep;

  public ClassifierHead(Config config, int inputs, int classes) {
    this.inputs = inputs;
    this.classes = classes;
    int hidden = config.get(ClassifierKeys.HIDDEN_DIMENSION);
    linear = new Linear(parameters, "linear", inputs, classes);
    deep = hidden == 0 ? null : new Mlp(parameters, "deep", inputs, hidden, classes);
  }

  public Parameters parameters() {
    return parameters;
  }

  /** [rows, inputs] to [rows, classes]. */
  Tensor logits(Pass pass, Tensor rows) {
    Tensor logits = linear.apply(pass, rows);
    return deep == null ? logits : logits.add(deep.applyDropping(pass, rows));
  }

  /** The class probabilities, in double precision, of the chosen standardised rows. */
  double[][] probabilities(Backend backend, float[] weights, float[] table, int[] rows) {
    double[][] probabilities = new double[rows.length][];
    for (int from = 0; from < rows.length; from += CHUNK) {
      int[] some = Arrays.copyOfRange(rows, from, Math.min(rows.length, from + CHUNK));
      try (Scope scope = backend.scope()) {
        Pass pass = new Pass(parameters.views(scope.floats(weights, weights.length)), null);
        float[] logits =
            logits(pass, scope.floats(gather(table, some), some.length, inputs)).toArray();
        for (int i = 0; i < some.length; i++) {
          probabilities[from + i] = softmax(logits, i * classes);
        }
      }
    }
    return probabilities;
  }

  float[] gather(float[] table, int[] rows) {
    float[] gathered = new float[rows.length * inputs];
    for (int i = 0; i < rows.length; i++) {
      System.arraycopy(table, rows[i] * inputs, gathered, i * inputs, inputs);
    }
    return gathered;
  }

  private double[] softmax(float[] logits, int at) {
    double largest =
        IntStream.range(at, at + classes).mapToDouble(i -> logits[i]).max().orElseThrow();
    double[] weights =
        IntStream.range(at, at + classes).mapToDouble(i -> Math.exp(logits[i] - largest)).toArray();
    double total = DoubleStream.of(weights).sum();
    return DoubleStream.of(weights).map(weight -> weight / total).toArray();
  }
}
