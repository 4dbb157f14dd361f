package tawrmac.model.sampling;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tawrmac.model.SeededRandom;
import tawrmac.model.config.Architecture;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cut;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.Scales;
import tawrmac.model.events.Timeline;
import tawrmac.model.factors.FactorSource;
import tawrmac.model.features.FeatureCache;
import tawrmac.model.features.FeatureExtractor;
import tawrmac.model.features.FeatureSet;
import tawrmac.model.spec.ModelSpec;

/**
 * A timeline with one model's settings for reading it.
 *
 * @param cache work at one cut to share with other calls, if any
 */
public record Sampler(
    Timeline timeline,
    ModelSpec spec,
    Scales scales,
    long seed,
    FactorSource factors,
    @Nullable FeatureCache cache) {

  /** Gaps are cut off here, where a float has long stopped telling them apart. */
  private static final double LONGEST_GAP = 1e12;

  public Sampler(
      Timeline timeline, ModelSpec spec, Scales scales, long seed, FactorSource factors) {
    this(timeline, spec, scales, seed, factors, null);
  }

  /** All that a batch needs but its walks, which wait for the learned restart probabilities. */
  public record Sample(
      PairBatch batch,
      @Nullable NeighborSample neighbors,
      @Nullable CooccurrenceSample cooccurrence,
      float[] features) {}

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
        spec.readsFeatures() ? features(pairs) : new float[0]);
  }

  public FeatureExtractor extractor() {
    return new FeatureExtractor(timeline, scales, spec.features(), factors, cache);
  }

  /** The features, standardised, a row for each pair. */
  public float[] features(Pairs pairs) {
    int width = scales.features().width();
    float[] table = new float[Math.multiplyExact(pairs.size(), width)];
    Pairs missing = new Pairs();
    IntArrayList rows = new IntArrayList();
    for (int pair = 0; pair < pairs.size(); pair++) {
      float[] known = pairs.features(pair);
      if (known == null) {
        missing.add(pairs.source(pair), pairs.target(pair), pairs.cut(pair));
        rows.add(pair);
      } else {
        System.arraycopy(known, 0, table, pair * width, width);
      }
    }
    if (missing.size() > 0) {
      float[] raw = rawFeatures(missing, spec.features());
      for (int i = 0; i < missing.size(); i++) {
        scales.features().apply(raw, i, table, rows.getInt(i) * width);
      }
    }
    return table;
  }

  /** The same for one pair. */
  public float[] features(FeatureExtractor extractor, int source, int target, Cut cut) {
    float[] row = new float[extractor.width()];
    extractor.write(new NodeAtTime(source, cut), new NodeAtTime(target, cut), row, 0);
    scales.features().applyInPlace(row);
    return row;
  }

  /** Any features, a row for each pair, not standardised. */
  public float[] rawFeatures(Pairs pairs, FeatureSet wanted) {
    FeatureExtractor extractor = new FeatureExtractor(timeline, scales, wanted, factors, cache);
    float[] table = new float[Math.multiplyExact(pairs.size(), extractor.width())];
    for (int pair : pairs.inTimeOrder()) {
      Cut cut = pairs.cut(pair);
      extractor.write(
          new NodeAtTime(pairs.source(pair), cut),
          new NodeAtTime(pairs.target(pair), cut),
          table,
          pair);
    }
    return table;
  }

  /** Null if the model has no memory component. */
  public @Nullable NeighborSample neighbors(List<NodeAtTime> nodesAtTime) {
    Architecture.MemoryShape memory = architecture().memory();
    return memory == null ? null : NeighborSample.of(this, memory, nodesAtTime);
  }

  /** The same sampler with other random choices, for another epoch. */
  public Sampler salted(long salt) {
    return new Sampler(timeline, spec, scales, SeededRandom.mix(seed, salt), factors);
  }

  /** A gap in time units, or a count, as the encoders take it. */
  float encode(double gap) {
    double bounded = Math.min(Math.max(gap, 0), LONGEST_GAP);
    return (float) (architecture().logInputs() ? Math.log1p(bounded) : bounded);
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
