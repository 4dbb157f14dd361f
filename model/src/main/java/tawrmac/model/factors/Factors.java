package tawrmac.model.factors;

import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.stream.IntStream;
import tawrmac.model.SeededRandom;
import tawrmac.model.VectorMath;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.tensor.Backend;
import tawrmac.model.tensor.TensorEngine;

/**
 * A short vector for each busy target, from a {@link TruncatedSvd} of the {@link LinkMatrix}.
 * Targets that the same sources choose have similar vectors. Immutable. Targets are known by their
 * ids, not by their indexes in a log, so factors stay valid when the events are read again.
 */
public final class Factors {
  /** Bounds on the work and memory of one derivation. */
  static final int MOST_EVENTS = 500_000;

  static final int MOST_TARGETS = 16_384;
  static final int MOST_RANK = 128;

  /** With more factors than one for this many targets, they would only repeat the links. */
  private static final int TARGETS_PER_FACTOR = 4;

  private static final int LEAST_RANK = 4;

  /** The weight of a link towards a source, beside one from it. */
  static final float REVERSE = 0.5f;

  /** The share of the factors that count as leading. */
  private static final double LEADING = 0.25;

  public static final Factors NONE =
      new Factors(new long[0], new float[0], new TruncatedSvd(new float[0], new float[0]));

  private final long[] targets;
  private final Long2IntOpenHashMap rows;
  private final float[] scales;
  private final float[] squares;

  private final float[][] vectors;

  private final float[] lengths;
  private final float[] allWeights;
  private final float[] leadingWeights;

  private Factors(long[] targets, float[] scales, TruncatedSvd svd) {
    this.targets = targets;
    this.scales = scales;
    squares = svd.squares();
    vectors = VectorMath.rows(svd.vectors(), squares.length);
    lengths = new float[targets.length];
    for (int row = 0; row < vectors.length; row++) {

      lengths[row] = (float) Math.sqrt(VectorMath.dot(vectors[row], vectors[row]));
    }
    allWeights = weightsKeeping(1, squares);
    leadingWeights = weightsKeeping(LEADING, squares);
    rows = new Long2IntOpenHashMap(targets, IntStream.range(0, targets.length).toArray());
  }

  /**
   * Derives the factors of the log's first {@code end} events. That is done on the CPU whatever the
   * model's device, so that every device gets the same factors.
   */
  static Factors derive(TemporalGraph graph, int end, Runnable checkRunning) {
    LinkMatrix links = LinkMatrix.before(graph, end, checkRunning);
    int[] targets = links.targets();
    if (links.matrix().values().length == 0) {
      return NONE;
    }
    int rank = rankFor(targets.length);
    float[] start = new float[targets.length * rank];
    for (int row = 0; row < targets.length; row++) {
      // Seeded by the target's first event, so that one checkpoint starts where the last did.
      int first = graph.adjacency(targets[row]).event(0);
      EventLog log = graph.log();
      SeededRandom random =
          new SeededRandom(
              SeededRandom.mix(
                  graph.definitions().seedOf(log, graph.scale(), first),
                  log.target(first) == targets[row] ? 1 : 0));
      for (int factor = 0; factor < rank; factor++) {
        start[row * rank + factor] = (float) random.nextDouble() - 0.5f;
      }
    }
    try (Backend backend = new Backend("cpu")) {
      return new Factors(
          IntStream.of(targets).mapToLong(graph.log().nodes()::id).toArray(),
          links.scales(),
          TensorEngine.singleThreaded(
              () -> TruncatedSvd.of(links.matrix(), start, rank, backend, checkRunning)));
    }
  }

  static int rankFor(long targets) {
    return (int)
        Math.min(Math.min(targets, MOST_RANK), Math.max(LEAST_RANK, targets / TARGETS_PER_FACTOR));
  }

  /** The weight of a source's link, by its latest entry, before any decay for that entry's age. */
  public static float weight(float strength, boolean outgoing) {
    return strength * (outgoing ? 1 : REVERSE);
  }

  public int rank() {
    return squares.length;
  }

  /** How many targets have a vector. Each has a row below this. */
  public int size() {
    return targets.length;
  }

  /** The id of a row's target. */
  public long target(int row) {
    return targets[row];
  }

  /** The row of the target with this id, or -1. */
  public int rowOf(long id) {
    return rows.getOrDefault(id, -1);
  }

  /** The caller must not write to it. */
  public float[] vector(int row) {
    return vectors[row];
  }

  public float length(int row) {
    return lengths[row];
  }

  /**
   * What a link with the target in this row is multiplied by, when it is folded into a source's
   * vector.
   */
  public float scale(int row) {
    return scales[row];
  }

  /** A weight for each factor, which keeps nearly all of them or only the leading ones. */
  public float[] weights(boolean onlyLeading) {
    return onlyLeading ? leadingWeights : allWeights;
  }

  /**
   * Weights that keep about this share of the factors, the leading ones. They fall smoothly with
   * the singular values, as a sharp cut between two equal ones would depend on rounding.
   */
  private static float[] weightsKeeping(double share, float[] squares) {
    float[] weights = new float[squares.length];
    for (int factor = 0; factor < weights.length; factor++) {
      double edge = squares[(int) (share * (squares.length - 1))];
      double width =
          0.25 * (squares[(int) (share / 2 * (squares.length - 1))] - edge) + 0.01 * squares[0];
      weights[factor] =
          (float)
              (squares[factor]
                  / (squares[factor] + 0.01 * squares[0])
                  / (1 + Math.exp((edge - squares[factor]) / width)));
    }
    return weights;
  }
}
