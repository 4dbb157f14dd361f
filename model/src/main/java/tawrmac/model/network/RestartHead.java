package tawrmac.model.network;

import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import tawrmac.model.config.Architecture;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.tensor.Parameters;
import tawrmac.model.tensor.Tensor;
import tawrmac.model.tensor.Upload;

/**
 * Each node's restart probability. Sampling has no gradient, so a learned probability learns by
 * being part of the embedding, as in the paper.
 */
final class RestartHead {
  /**
   * Without the memory component the head reads a node's degree and idle time instead of its state.
   */
  private static final int ACTIVITY_WIDTH = 2;

  private final Architecture.WalkShape shape;
  private final @Nullable Mlp learned;

  /** The probabilities as a [nodes, 1] tensor and, for sampling walks, on the heap. */
  record Probabilities(Tensor tensor, float[] values) {}

  RestartHead(Parameters parameters, Architecture architecture, Architecture.WalkShape shape) {
    this.shape = shape;
    Architecture.MemoryShape memory = architecture.memory();
    int inputs = memory == null ? ACTIVITY_WIDTH : memory.width();
    learned =
        shape.restart() == Architecture.Restart.LEARNED
            ? new Mlp(parameters, "restart", inputs, Math.max(16, inputs / 2), 1)
            : null;
  }

  /** Takes the nodes' states, or null if the model has none. */
  Function<@Nullable Tensor, Probabilities> stage(
      Pass pass, Upload upload, FeatureContext featureContext, List<NodeAtTime> nodesAtTime) {
    float[] given = new float[nodesAtTime.size()];
    float[] activity = new float[ACTIVITY_WIDTH * nodesAtTime.size()];
    for (int row = 0; row < given.length; row++) {
      Cutoff cutoff = nodesAtTime.get(row).cutoff();
      Adjacency adjacency = featureContext.graph().adjacency(nodesAtTime.get(row).node());
      int degree = adjacency.before(cutoff.events());
      given[row] =
          (float)
              (shape.restart() == Architecture.Restart.DEGREE
                  ? Math.max(0, 1 - (double) degree / featureContext.scales().maxDegree())
                  : shape.fixedRestart());
      if (degree > 0 && featureContext.architecture().memory() == null) {
        activity[2 * row] = (float) Math.log1p(degree) / 4;
        activity[2 * row + 1] =
            (float) Math.log1p(featureContext.graph().gap(adjacency.event(degree - 1), cutoff)) / 8;
      }
    }
    Mlp head = learned;
    if (head == null) {
      Upload.Slot slot = upload.floats(given, given.length, 1);
      return states -> new Probabilities(slot.tensor(), given);
    }
    Upload.Slot slot = upload.floats(activity, given.length, ACTIVITY_WIDTH);
    return states -> {
      Tensor probabilities = head.apply(pass, states == null ? slot.tensor() : states).sigmoid();
      return new Probabilities(probabilities, probabilities.toArray());
    };
  }
}
