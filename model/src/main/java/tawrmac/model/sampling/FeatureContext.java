package tawrmac.model.sampling;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tawrmac.model.SeededRandom;
import tawrmac.model.config.Architecture;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.Scales;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.factors.FactorSource;
import tawrmac.model.features.FeatureCache;
import tawrmac.model.features.FeatureExtractor;
import tawrmac.model.features.FeatureLayout;
import tawrmac.model.features.FeatureSet;
import tawrmac.model.spec.ModelSpec;

/**
 * A graph with one model's settings for reading it.
 *
 * @param cache work at one cutoff to share with other calls, if any
 */
public record FeatureContext(
    TemporalGraph graph,
    ModelSpec spec,
    Scales scales,
    long seed,
    FactorSource factors,
    FeatureLayout layout,
    @Nullable FeatureCache cache) {

  /** Gaps are cut off here, where a float has long stopped telling them apart. */
  private static final double LONGEST_GAP = 1e12;

  public FeatureContext(
      TemporalGraph graph, ModelSpec spec, Scales scales, long seed, FactorSource factors) {
    this(graph, spec, scales, seed, factors, new FeatureLayout(spec.features(), scales), null);
  }

  /** All that a batch needs but its walks, which wait for the learned restart probabilities. */
  public record Sample(
      PairBatch batch,
      @Nullable NeighborSample neighbors,
      @Nullable CooccurrenceSample cooccurrence,
      List<float[]> features) {}

  public Architecture architecture() {
    return spec.architecture();
  }

  public Sample sample(Pairs pairs) {
    PairBatch batch = PairBatch.of(pairs);
    Architecture.CooccurrenceShape cooccurrence = architecture().cooccurrence();
    return new Sample(
        batch,
        neighbors(batch.nodesAtTime()),
        cooccurrence == null ? null : CooccurrenceSample.of(this, batch, cooccurrence.neighbors()),
        spec.readsFeatures() ? features(pairs) : List.of());
  }

  /** A sample without what only the paper's encoders read. */
  public Sample featuresAlone(Pairs pairs) {
    return new Sample(PairBatch.of(pairs), null, null, features(pairs));
  }

  /** The caller must close it. */
  public FeatureExtractor extractor() {
    return new FeatureExtractor(graph, layout, factors, cache);
  }

  /** The standardised features of each pair, which are computed where the pair brings none. */
  public List<float[]> features(Pairs pairs) {
    float[][] rows = new float[pairs.size()][];
    Arrays.setAll(rows, pairs::features);
    if (Arrays.asList(rows).contains(null)) {
      try (FeatureExtractor extractor = extractor()) {
        for (int pair : pairs.inTimeOrder()) {
          rows[pair] =
              rows[pair] != null
                  ? rows[pair]
                  : extractor.row(pairs.source(pair), pairs.target(pair), pairs.cutoff(pair));
        }
      }
    }
    return Arrays.asList(rows);
  }

  /** Any features, row after row, not standardised. */
  public float[] rawFeatures(Pairs pairs, FeatureSet wanted) {
    int width = wanted.width(scales);
    float[] table = new float[Math.multiplyExact(pairs.size(), width)];
    try (FeatureExtractor extractor =
        new FeatureExtractor(graph, new FeatureLayout(wanted, scales), factors, cache)) {
      for (int pair : pairs.inTimeOrder()) {
        float[] row = extractor.rawRow(pairs.source(pair), pairs.target(pair), pairs.cutoff(pair));
        System.arraycopy(row, 0, table, pair * width, width);
      }
    }
    return table;
  }

  /** Null if the model has no memory component. */
  public @Nullable NeighborSample neighbors(List<NodeAtTime> nodesAtTime) {
    Architecture.MemoryShape memory = architecture().memory();
    return memory == null ? null : NeighborSample.of(this, memory, nodesAtTime);
  }

  /** The same feature context, with a cache of its own for many pairs at one cutoff. */
  public FeatureContext sharing(Cutoff cutoff) {
    return new FeatureContext(
        graph, spec, scales, seed, factors, layout, new FeatureCache(graph, cutoff));
  }

  /** The same settings for reading another graph. */
  public FeatureContext over(TemporalGraph other) {
    return new FeatureContext(other, spec, scales, seed, factors, layout, null);
  }

  /** The same feature context with other random choices, for another epoch. */
  public FeatureContext salted(long salt) {
    return new FeatureContext(
        graph, spec, scales, SeededRandom.mix(seed, salt), factors, layout, null);
  }

  /** A gap in time units, or a count, as the encoders take it. */
  float encode(double gap) {
    double bounded = Math.min(Math.max(gap, 0), LONGEST_GAP);
    return (float) (architecture().logInputs() ? Math.log(1 + bounded) : bounded);
  }

  /**
   * A generator that depends on the seed and the node's past alone: not on ids, times or the batch.
   */
  static SeededRandom randomFor(long seed, Adjacency adjacency, int degree) {
    return new SeededRandom(
        degree == 0
            ? seed
            : SeededRandom.mix(SeededRandom.mix(seed, adjacency.event(degree - 1)), degree));
  }
}
