package tawrmac.model.inference;

import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import tawrmac.model.SeededRandom;
import tawrmac.model.TopK;
import tawrmac.model.VectorMath;
import tawrmac.model.events.Category;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.FeatureTable;
import tawrmac.model.events.TemporalGraph;

/**
 * Moves the sketch of a node with few events towards those of its nearest neighbours by features,
 * among the nodes of its side that have events. Used by one thread.
 */
final class FeatureNeighbors {
  /** A node with this many events keeps its sketch. */
  private static final int ENOUGH_EVENTS = 10;

  /** The neighbours' largest share. The rest keeps nodes with equal features apart. */
  private static final float MOST_SHARE = 0.9f;

  private static final int NEIGHBORS = 8;
  private static final int CACHED_SKETCHES = 4096;

  /**
   * Neighbours are sought among this many nodes with each of the node's category values and, for
   * numbers, among the ends of this many evenly spaced events. Both bound the work for one node.
   */
  private static final int PER_VALUE = 128;

  private static final int SAMPLED_EVENTS = 2048;

  /** The similarity of equal numbers, beside 1 for each equal category. */
  private static final double NUMBERS_WEIGHT = 0.5;

  /** A neighbour's weight falls by a factor of e when it is this much less similar. */
  private static final double TEMPERATURE = 0.05;

  private final TemporalGraph graph;
  private final EventLog log;
  private final Cutoff cutoff;
  private final long seed;
  private final List<Category> categories;
  private final float[] multipliers;
  private final int[] numberColumns;
  private final IntUnaryOperator sideOf;
  private final IntFunction<float[]> sketchOf;
  private final int[] sample;
  private final Map<Value, int[]> members = new HashMap<>();
  private final Map<Integer, float[]> sketches = new HashMap<>();

  /** A category's value on one side of the graph. */
  private record Value(Category category, int code, int side) {}

  /**
   * {@code sideOf} is equal for nodes of the same side, and {@code sketchOf} gives unit vectors.
   */
  FeatureNeighbors(
      TrainedModel model,
      TemporalGraph graph,
      Cutoff cutoff,
      IntUnaryOperator sideOf,
      IntFunction<float[]> sketchOf) {
    this.graph = graph;
    this.cutoff = cutoff;
    this.sideOf = sideOf;
    this.sketchOf = sketchOf;
    log = graph.log();
    seed = SeededRandom.mix(model.seed(), "categories");
    categories = model.spec().layout().categories().stream().filter(Category::onNodes).toList();
    // The columns of categories and of constant numbers have no multiplier.
    multipliers = model.scales().nodes().multipliers();
    numberColumns =
        IntStream.range(0, multipliers.length).filter(column -> multipliers[column] != 0).toArray();
    int count = numberColumns.length == 0 ? 0 : Math.min(SAMPLED_EVENTS, cutoff.events());
    sample =
        IntStream.range(0, count)
            .map(i -> (int) ((long) i * cutoff.events() / count))
            .flatMap(event -> IntStream.of(log.source(event), log.target(event)))
            .distinct()
            .toArray();
  }

  /** The node's unit sketch, mixed with its neighbours' the more the fewer events it has. */
  float[] blend(int node, float[] sketch) {
    float share = share(node);
    if (share == 0) {
      return sketch;
    }
    float[] blended = byFeatures(node, sketch.length);
    if (!VectorMath.normalize(blended)) {
      return sketch;
    }
    VectorMath.addScaled(blended, sketch, (1 - share) / share);
    return VectorMath.normalize(blended) ? blended : sketch;
  }

  private float share(int node) {
    float lacking = Math.max(0, 1 - (float) degree(node) / ENOUGH_EVENTS);
    return Math.min(MOST_SHARE, lacking * lacking);
  }

  /** Zero for a node without features. */
  private float[] byFeatures(int node, int width) {
    float[] vector = new float[width];
    int side = sideOf.applyAsInt(node);
    IntOpenHashSet candidates = new IntOpenHashSet();
    IntStream.of(sample).filter(other -> sideOf.applyAsInt(other) == side).forEach(candidates::add);
    for (Category category : categories) {
      int[] codes = category.codes(log, node);
      for (int code : codes) {
        int[] known = members.computeIfAbsent(new Value(category, code, side), this::withEvents);
        IntStream.of(known).forEach(candidates::add);
        if (IntStream.of(known).allMatch(other -> other == node)) {
          // No other node with this value has events, so a random vector stands for it.
          SeededRandom random = new SeededRandom(SeededRandom.mix(seed + category.first(), code));
          VectorMath.addScaled(vector, Sketch.signs(random, width), 1f / codes.length);
        }
      }
    }
    candidates.remove(node);
    TopK nearest = new TopK(NEIGHBORS);
    // The busiest of equally similar nodes win, and then those with the lowest ids.
    candidates.forEach(
        (int other) ->
            nearest.offer(
                other, similarity(node, other) - 1e-6 / degree(other), log.nodes().id(other)));
    int[] neighbors = nearest.take();
    double best = neighbors.length == 0 ? 0 : similarity(node, neighbors[0]);
    if (best == 0) {
      return vector;
    }
    if (sketches.size() >= CACHED_SKETCHES) {
      sketches.clear();
    }
    float[] mean = new float[width];
    for (int other : neighbors) {
      double weight = (1 - share(other)) * Math.exp((similarity(node, other) - best) / TEMPERATURE);
      VectorMath.addScaled(mean, sketches.computeIfAbsent(other, sketchOf::apply), (float) weight);
    }
    VectorMath.normalize(mean);
    VectorMath.addScaled(vector, mean, (float) best);
    return vector;
  }

  private int[] withEvents(Value value) {
    return log.nodes()
        .members(value.category(), value.code())
        .filter(node -> degree(node) > 0 && sideOf.applyAsInt(node) == value.side())
        .limit(PER_VALUE)
        .toArray();
  }

  /** The Jaccard index of each category's values, plus a term that falls as the numbers differ. */
  private double similarity(int node, int other) {
    double sum = 0;
    for (Category category : categories) {
      int[] own = category.codes(log, node);
      int[] theirs = category.codes(log, other);
      int shared = 0;
      for (int code : own) {
        for (int their : theirs) {
          shared += code == their ? 1 : 0;
        }
      }
      sum += (double) shared / Math.max(1, own.length + theirs.length - shared);
    }
    FeatureTable features = log.nodes().features();
    int compared = 0;
    double squares = 0;
    for (int column : numberColumns) {
      float gap = (features.get(node, column) - features.get(other, column)) * multipliers[column];
      if (!Float.isNaN(gap)) {
        compared++;
        squares += gap * gap;
      }
    }
    return compared == 0
        ? sum
        : sum
            + NUMBERS_WEIGHT
                * compared
                / numberColumns.length
                / (1 + Math.sqrt(squares / compared));
  }

  private int degree(int node) {
    return graph.degree(node, cutoff.events());
  }
}
