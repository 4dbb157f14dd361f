package tawrmac.model.sampling;

import java.util.List;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Draws;
import tawrmac.model.config.Architecture;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cut;
import tawrmac.model.events.Probe;
import tawrmac.model.events.Scales;
import tawrmac.model.events.Timeline;
import tawrmac.model.inputs.Design;
import tawrmac.model.inputs.InputReader;

/** A timeline with one model's rules for reading it. */
public record Sampler(Timeline timeline, Design design, Scales scales, long seed) {

  /** Gaps are cut off here, where a float has long stopped telling them apart. */
  private static final double LONGEST_GAP = 1e12;

  /** All that a batch needs but its walks, which wait for the learned restart probabilities. */
  public record Sample(
      PairBatch batch,
      @Nullable NeighborSample neighbors,
      @Nullable CooccurrenceSample cooccurrence,
      float[] history) {}

  public Architecture architecture() {
    return design.architecture();
  }

  public Sample sample(Pairs pairs) {
    PairBatch batch = PairBatch.of(pairs);
    Architecture.Cooccurrence cooccurrence = architecture().cooccurrence();
    float[] history = new float[0];
    if (architecture().hasHistory()) {
      history = rawInputs(pairs);
      scales.history().applyInPlace(history);
    }
    return new Sample(
        batch,
        neighbors(batch.probes()),
        cooccurrence == null ? null : CooccurrenceSample.of(this, batch, cooccurrence.neighbors()),
        history);
  }

  /** The hand-made inputs, a row for each pair, not yet standardised. */
  public float[] rawInputs(Pairs pairs) {
    InputReader reader = new InputReader(timeline, scales, design.inputs());
    float[] table = new float[Math.multiplyExact(pairs.size(), reader.width())];
    for (int pair = 0; pair < pairs.size(); pair++) {
      Cut cut = pairs.cut(pair);
      reader.write(
          new Probe(pairs.source(pair), cut), new Probe(pairs.target(pair), cut), table, pair);
    }
    return table;
  }

  /** Null if the model has no memory component. */
  public @Nullable NeighborSample neighbors(List<Probe> probes) {
    Architecture.Memory memory = architecture().memory();
    return memory == null ? null : NeighborSample.of(this, memory, probes);
  }

  /** The same sampler with other random choices, for another epoch. */
  public Sampler salted(long salt) {
    return new Sampler(timeline, design, scales, Draws.mix(seed, salt));
  }

  /** A gap in time units, or a count, as the encoders take it. */
  float encode(double gap) {
    double bounded = Math.min(Math.max(gap, 0), LONGEST_GAP);
    return (float) (architecture().logInputs() ? Math.log1p(bounded) : bounded);
  }

  /**
   * A generator that depends on the seed and the node's past alone: not on ids, times or the batch.
   */
  static Draws drawsFor(long seed, Adjacency adjacency, int degree) {
    return new Draws(
        degree == 0 ? seed : Draws.mix(Draws.mix(seed, adjacency.event(degree - 1)), degree));
  }
}
