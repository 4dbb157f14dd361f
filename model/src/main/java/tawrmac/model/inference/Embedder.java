package tawrmac.model.inference;

import java.util.Arrays;
import java.util.OptionalLong;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToLongFunction;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;
import tawrmac.model.SeededRandom;
import tawrmac.model.VectorMath;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.factors.Factors;

/**
 * The written embedding: a unit vector that joins the learned state, which knows when and how a
 * node acts, with {@link Sketch}es of whom it acts with. They spread random vectors that come from
 * stable keys, so embeddings made on different days are comparable. With factors, most of the
 * weight is on {@link SmoothedVectors}. A node with few events borrows from its {@link
 * FeatureNeighbors}. Used by one thread.
 */
public final class Embedder {
  /** The learned state's share of the dimensions is one in this many. */
  private static final int LEARNED_EVERY = 8;

  /** The learned state's length beside the sketch's 1. It is half of that with factors. */
  private static final float LEARNED_WEIGHT = 0.3f;

  /**
   * The ages at which an event weighs half, as shares of the training span: for the plain sketch,
   * and for the smoothed one.
   */
  private static final double PLAIN_AGE = 0.05;

  private static final double SMOOTHED_AGE = 1;

  /** The plain sketch's length beside the smoothed one's 1. */
  private static final float PLAIN_WEIGHT = 0.3f;

  /**
   * The weight of the smoothed sketch's second hop, which finds the products of a product's buyers.
   */
  private static final float SMOOTHED_SECOND_HOP = 2;

  private final float[] stateMeans;
  private final float[][] projection;
  private final int learnedWidth;
  private final int width;
  private final Sketch sketch;
  private final @Nullable Sketch smoothed;
  private final @Nullable FeatureNeighbors neighbors;

  /**
   * {@code keyOf} gives a node's stable key, and fails for one without; {@code hasKey} tells which.
   * {@code sideOf} is equal for nodes of the same side of the graph.
   */
  public Embedder(
      TrainedModel model,
      TemporalGraph graph,
      Cutoff cutoff,
      Factors factors,
      IntFunction<String> keyOf,
      IntPredicate hasKey,
      IntUnaryOperator sideOf) {
    stateMeans = model.stateMeans();
    width = model.config().get(ModelKeys.EMBEDDING_DIMENSION);
    learnedWidth = Math.min(stateMeans.length, Math.max(1, width / LEARNED_EVERY));
    SeededRandom random = new SeededRandom(SeededRandom.mix(model.seed(), "projection"));
    projection = new float[stateMeans.length][];
    Arrays.setAll(projection, row -> Sketch.signs(random, learnedWidth));
    int rest = width - learnedWidth;
    IntToLongFunction seedOf = node -> SeededRandom.mix(model.seed(), keyOf.apply(node));
    IntFunction<float[]> signs =
        node -> Sketch.signs(new SeededRandom(seedOf.applyAsLong(node)), rest);
    sketch = new Sketch(graph, cutoff, rest, PLAIN_AGE, signs);
    smoothed =
        factors.size() == 0
            ? null
            : new Sketch(
                graph,
                cutoff,
                rest,
                SMOOTHED_AGE,
                new SmoothedVectors(
                        factors,
                        graph.log().nodes(),
                        rest,
                        node ->
                            hasKey.test(node)
                                ? OptionalLong.of(seedOf.applyAsLong(node))
                                : OptionalLong.empty())
                    ::of);
    // A neighbour by features may lie anywhere, so a missing key near it must not fail the call.
    Sketch lenient =
        new Sketch(
            graph,
            cutoff,
            rest,
            PLAIN_AGE,
            node -> hasKey.test(node) ? signs.apply(node) : new float[rest]);
    neighbors =
        model.spec().format().embedsByFeatures() && model.scales().nodes().width() > 0
            ? new FeatureNeighbors(model, graph, cutoff, sideOf, node -> partners(lenient, node))
            : null;
  }

  /** The embedding of a node, whose state is the given row of {@link Predictor#states}. */
  public float[] embed(int node, float[] states, int row) {
    float[] learned = new float[learnedWidth];
    for (int i = 0; i < stateMeans.length; i++) {
      VectorMath.addScaled(
          learned, projection[i], states[row * stateMeans.length + i] - stateMeans[i]);
    }
    VectorMath.normalize(learned);
    float[] embedding = new float[width];
    for (int i = 0; i < learnedWidth; i++) {
      embedding[i] = (smoothed == null ? LEARNED_WEIGHT : LEARNED_WEIGHT / 2) * learned[i];
    }
    float[] partners = partners(sketch, node);
    System.arraycopy(
        neighbors == null ? partners : neighbors.blend(node, partners),
        0,
        embedding,
        learnedWidth,
        width - learnedWidth);
    VectorMath.normalize(embedding);
    return embedding;
  }

  private float[] partners(Sketch plainSketch, int node) {
    float[] plain = plainSketch.of(node, 1);
    if (smoothed == null) {
      return plain;
    }
    float[] both = smoothed.of(node, SMOOTHED_SECOND_HOP).clone();
    VectorMath.addScaled(both, plain, PLAIN_WEIGHT);
    return VectorMath.normalize(both) ? both : plain;
  }
}
