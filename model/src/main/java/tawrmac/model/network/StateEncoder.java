package tawrmac.model.network;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import tawrmac.model.config.Architecture;
import tawrmac.model.events.Scales;
import tawrmac.model.sampling.NeighborSample;
import tawrmac.model.tensor.Parameters;
import tawrmac.model.tensor.Tensor;
import tawrmac.model.tensor.Upload;

/**
 * The paper's memory-augmented embedding: layers of attention over a node's neighbours.
 *
 * <p>A node has one query, so the key projection is folded into the query's, and the value and
 * output projections into the layer that follows. That expresses the same functions without a
 * matrix product for each neighbour. The query's constant time encodings fold into its bias.
 */
final class StateEncoder {
  /** Added to a padded slot's score: its softmax weight is then exactly 0. */
  private static final float EXCLUDED = 1e9f;

  private final Architecture.MemoryShape shape;
  private final TimeEncoder time;
  private final MemoryCell cell;
  private final int featureWidth;
  private final int detailWidth;
  private final int keyWidth;
  private final @Nullable Linear features;
  private final List<Linear> queries = new ArrayList<>();
  private final List<Mlp> merges = new ArrayList<>();

  StateEncoder(
      Parameters parameters,
      Architecture architecture,
      Architecture.MemoryShape shape,
      TimeEncoder time,
      MemoryCell cell,
      Scales scales) {
    this.shape = shape;
    this.time = time;
    this.cell = cell;
    featureWidth = scales.nodeWidth();
    detailWidth = 1 + scales.events().width();
    int width = shape.width();
    keyWidth = width + architecture.timeWidth() + architecture.fixedTimeWidth() + detailWidth;
    features =
        featureWidth == 0 ? null : new Linear(parameters, "memory.features", featureWidth, width);
    for (int layer = 0; layer < shape.layers(); layer++) {
      queries.add(
          new Linear(parameters, "attention" + layer + ".query", width, shape.heads() * keyWidth));
      merges.add(
          new Mlp(
              parameters,
              "attention" + layer + ".merge",
              width + shape.heads() * keyWidth,
              width,
              width));
    }
  }

  /** The state of each node. */
  Supplier<Tensor> stage(Pass pass, Upload upload, NeighborSample sample, MemorySource memory) {
    Supplier<TimeEncoder.Encodings> encodings = time.stage(pass, upload);
    Supplier<Tensor> stored = memory.stage(pass, upload, sample.nodes());
    Upload.Slot own = upload.floats(sample.features(), sample.nodes().length, featureWidth);
    List<UnaryOperator<Tensor>> layers = new ArrayList<>();
    int rowsBelow = sample.nodes().length;
    for (NeighborSample.Layer layer : sample.layers()) {
      layers.add(stage(pass, upload, layers.size(), layer, rowsBelow, encodings));
      rowsBelow = layer.self().length;
    }
    return () -> {
      Tensor state = cell.visible(stored.get());
      state = features == null ? state : state.add(features.apply(pass, own.tensor()));
      for (UnaryOperator<Tensor> layer : layers) {
        state = layer.apply(state);
      }
      return state;
    };
  }

  private UnaryOperator<Tensor> stage(
      Pass pass,
      Upload upload,
      int number,
      NeighborSample.Layer layer,
      int rowsBelow,
      Supplier<TimeEncoder.Encodings> encodings) {
    int rows = layer.self().length;
    int k = shape.neighbors();
    Upload.Slot self = upload.rows(layer.self(), rowsBelow);
    Upload.Slot neighbors = upload.rows(layer.neighbors(), rowsBelow);
    Upload.Slot gaps = upload.floats(layer.gaps(), (long) rows * k, 1);
    Upload.Slot details = upload.floats(layer.details(), (long) rows * k, detailWidth);
    Upload.Slot present = upload.floats(layer.present(), rows, 1, k);
    float[] penalties = new float[rows * k];
    for (int slot = 0; slot < penalties.length; slot++) {
      penalties[slot] = (layer.present()[slot] - 1) * EXCLUDED;
    }
    Upload.Slot excluded = upload.floats(penalties, rows, 1, k);
    return below -> {
      Tensor own = below.rows(self.tensor()); // [rows, width]
      Tensor keys =
          Tensor.join(
                  below.rows(neighbors.tensor()),
                  encodings.get().both(gaps.tensor()),
                  details.tensor())
              .reshape(rows, k, keyWidth);
      Tensor query = queries.get(number).apply(pass, own).reshape(rows, shape.heads(), keyWidth);
      Tensor mask = present.tensor(); // [rows, 1, k]
      Tensor scores =
          query.matmul(keys.transpose(1, 2)).times(1 / Math.sqrt(keyWidth)); // [rows, heads, k]
      Tensor attention = scores.add(excluded.tensor()).softmax().mul(mask);
      Tensor gathered = attention.matmul(keys).reshape(rows, -1); // [rows, heads * key width]
      return merges.get(number).applyDropping(pass, Tensor.join(own, gathered));
    };
  }
}
