package tawrmac.model.network;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import tawrmac.model.config.Architecture;
import tawrmac.model.sampling.WalkSample;
import tawrmac.model.tensor.Parameters;
import tawrmac.model.tensor.Tensor;
import tawrmac.model.tensor.Upload;

/**
 * The paper's encoding of anonymous walks: position counts through an MLP, a GRU along each walk,
 * and self-attention over a node's walks, averaged. Averaging comes before the value projection,
 * with which it commutes.
 */
final class WalkEncoder {
  private final Architecture.WalkShape shape;
  private final TimeEncoder time;
  private final int headWidth;
  private final Mlp positions;
  private final RecurrentCell cell;
  private final Linear query;
  private final Linear key;
  private final Linear output;

  WalkEncoder(
      Parameters parameters,
      Architecture architecture,
      Architecture.WalkShape shape,
      TimeEncoder time) {
    this.shape = shape;
    this.time = time;
    headWidth = (shape.width() + shape.heads() - 1) / shape.heads();
    positions =
        new Mlp(
            parameters,
            "walks.positions",
            shape.length() + 1,
            Math.max(16, shape.positionWidth()),
            shape.positionWidth());
    cell =
        RecurrentCell.gru(
            parameters,
            "walks.cell",
            shape.positionWidth() + architecture.timeWidth(),
            shape.width());
    query = new Linear(parameters, "walks.query", shape.width(), shape.heads() * headWidth);
    key = new Linear(parameters, "walks.key", shape.width(), shape.heads() * headWidth);
    output = new Linear(parameters, "walks.output", shape.heads() * shape.width(), shape.width());
  }

  /** The encoded walks of each pair: [pairs, sides * width]. */
  Supplier<Tensor> stage(Pass pass, Upload upload, WalkSample sample) {
    int vectorCount = sample.vectors().length / (shape.length() + 1);
    int identityCount = sample.identities().length / 2;
    Supplier<TimeEncoder.Encodings> encodings = time.stage(pass, upload);
    Upload.Slot vectors = upload.floats(sample.vectors(), vectorCount, shape.length() + 1);
    Upload.Slot identities = upload.rows(sample.identities(), vectorCount);
    Upload.Slot start = upload.floats(new float[shape.width()], 1, shape.width());
    record Steps(Upload.Slot parents, Upload.Slot identities, Upload.Slot gaps) {}
    List<Steps> depths = new ArrayList<>();
    int rowsBefore = 1;
    int allRows = 0;
    for (WalkSample.Depth depth : sample.depths()) {
      depths.add(
          new Steps(
              upload.rows(depth.parents().toIntArray(), rowsBefore),
              upload.rows(depth.identities().toIntArray(), identityCount),
              upload.floats(depth.gaps().toFloatArray(), depth.gaps().size(), 1)));
      rowsBefore = depth.gaps().size();
      allRows += rowsBefore;
    }
    Upload.Slot ends = upload.rows(sample.ends(), allRows);
    return () -> {
      UnaryOperator<Tensor> encodeGaps = encodings.get()::learned;
      Tensor identity = // [identities, position width]
          positions
              .apply(pass, vectors.tensor())
              .rows(identities.tensor())
              .reshape(identityCount, 2, -1)
              .sum(1);
      List<Tensor> states = new ArrayList<>();
      Tensor state = start.tensor();
      for (Steps steps : depths) {
        Tensor input =
            Tensor.join(
                identity.rows(steps.identities().tensor()),
                encodeGaps.apply(steps.gaps().tensor()));
        state = cell.step(pass, input, state.rows(steps.parents().tensor())); // [steps, width]
        states.add(state);
      }
      return attend(pass, Tensor.concat(0, states).rows(ends.tensor()));
    };
  }

  private Tensor attend(Pass pass, Tensor walks) { // [sides * walks, width]
    int count = shape.count();
    Tensor queries = byHead(query.apply(pass, walks)); // [sides, heads, walks, head width]
    Tensor keys = byHead(key.apply(pass, walks));
    Tensor scores = queries.matmul(keys.transpose(2, 3)).times(1 / Math.sqrt(headWidth));
    Tensor attention = scores.softmax().sum(2).times(1.0 / count); // [sides, heads, walks]
    Tensor gathered =
        attention.matmul(walks.reshape(-1, count, shape.width())); // [sides, heads, width]
    return output
        .apply(pass, gathered.reshape(-1, (long) shape.heads() * shape.width()))
        .reshape(-1, 2L * shape.width());
  }

  private Tensor byHead(Tensor projected) {
    return projected.reshape(-1, shape.count(), shape.heads(), headWidth).transpose(1, 2);
  }
}
