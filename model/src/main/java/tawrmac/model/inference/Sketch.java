package tawrmac.model.inference;

import static tawrmac.model.VectorMath.addScaled;
import static tawrmac.model.VectorMath.normalize;

import it.unimi.dsi.fastutil.ints.Int2FloatLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.function.IntFunction;
import tawrmac.model.SeededRandom;
import tawrmac.model.TopK;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;

/**
 * Says with whom a node interacts, which its learned state does not: a vector per node, plus those
 * vectors spread over one and two hops by time-decayed, square-rooted counts. Used by one thread.
 */
final class Sketch {
  /** Latest events, and strongest partners among them, that count. Bounds the work for hubs. */
  private static final int EVENTS = 2048;

  private static final int PARTNERS = 64;

  /** Floats of remembered vectors, in each of two caches. */
  private static final int CACHED_FLOATS = 4 << 20;

  private final TemporalGraph graph;
  private final Cutoff cutoff;
  private final int width;
  private final double halfWeightAge;
  private final IntFunction<float[]> start;
  private final Int2ObjectOpenHashMap<float[]> owns = new Int2ObjectOpenHashMap<>();
  private final Int2ObjectOpenHashMap<float[]> firstHops = new Int2ObjectOpenHashMap<>();

  /**
   * Makes the sketches at one time.
   *
   * @param halfWeightAge an event's weight halves when it is this share of the training span older
   *     than its node's latest
   * @param start each node's own vector
   */
  Sketch(
      TemporalGraph graph,
      Cutoff cutoff,
      int width,
      double halfWeightAge,
      IntFunction<float[]> start) {
    this.graph = graph;
    this.cutoff = cutoff;
    this.width = width;
    this.halfWeightAge = halfWeightAge;
    this.start = start;
  }

  /**
   * The unit vector of a node's own vector plus its two hops, of which the second weighs this much.
   * It is zero if they all are.
   */
  float[] of(int node, float secondHopWeight) {
    float[] sketch = own(node).clone();
    addScaled(sketch, firstHop(node), 1);
    addScaled(sketch, spread(node, this::firstHop), secondHopWeight);
    // The parts can cancel exactly in very few dimensions.
    return normalize(sketch) ? sketch : own(node);
  }

  private float[] own(int node) {
    return cached(owns, node, start);
  }

  private float[] firstHop(int node) {
    return cached(firstHops, node, unused -> spread(node, this::own));
  }

  private float[] cached(
      Int2ObjectOpenHashMap<float[]> cache, int node, IntFunction<float[]> compute) {
    float[] vector = cache.get(node);
    if (vector == null) {
      if ((long) cache.size() * width >= CACHED_FLOATS) {
        cache.clear();
      }
      vector = compute.apply(node);
      cache.put(node, vector);
    }
    return vector;
  }

  /** The normalised, weighted sum of the partners' vectors; zero without partners. */
  private float[] spread(int node, IntFunction<float[]> vectorOf) {
    EventLog log = graph.log();
    Adjacency adjacency = graph.adjacency(node);
    int degree = adjacency.before(cutoff.events());
    Int2FloatLinkedOpenHashMap counts = new Int2FloatLinkedOpenHashMap();
    for (int entry = degree - 1; entry >= Math.max(0, degree - EVENTS); entry--) {
      double age =
          (log.offset(adjacency.event(degree - 1)) - log.offset(adjacency.event(entry)))
              / graph.scale().span();
      if (adjacency.partner(entry) != node) {
        counts.addTo(
            adjacency.partner(entry), (float) (1 / (1 + Math.pow(age / halfWeightAge, 2))));
      }
    }
    TopK strongest = new TopK(PARTNERS);
    counts.forEach((partner, count) -> strongest.offer(partner, count));
    float[] sum = new float[width];
    for (int partner : strongest.take()) {
      addScaled(sum, vectorOf.apply(partner), (float) Math.sqrt(counts.get(partner)));
    }
    normalize(sum);
    return sum;
  }

  /** A unit vector of random signs. */
  static float[] signs(SeededRandom random, int width) {
    float[] vector = new float[width];
    float size = (float) (1 / Math.sqrt(width));
    long bits = 0;
    for (int i = 0; i < width; i++) {
      bits = i % Long.SIZE == 0 ? random.nextLong() : bits >>> 1;
      vector[i] = (bits & 1) == 0 ? size : -size;
    }
    return vector;
  }
}
