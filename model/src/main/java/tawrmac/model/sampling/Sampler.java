package tawrmac.model.sampling;

import it.unimi.dsi.fastutil.ints.IntArrayList;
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
import tawrmac.model.inputs.Inputs;
import tawrmac.model.inputs.Scene;

/**
 * A timeline with one model's rules for reading it.
 *
 * @param scene work at one cut to share with other calls, if any
 */
public record Sampler(
    Timeline timeline, Design design, Scales scales, long seed, @Nullable Scene scene) {

  /** Gaps are cut off here, where a float has long stopped telling them apart. */
  private static final double LONGEST_GAP = 1e12;

  public Sampler(Timeline timeline, Design design, Scales scales, long seed) {
    this(timeline, design, scales, seed, null);
  }

  /** All that a batch needs but its walks, which wait for the learned restart probabilities. */
  public record Sample(
      PairBatch batch,
      @Nullable NeighborSample neighbors,
      @Nullable CooccurrenceSample cooccurrence,
      float[] inputs) {}

  public Architecture architecture() {
    return design.architecture();
  }

  public Sample sample(Pairs pairs) {
    PairBatch batch = PairBatch.of(pairs);
    Architecture.Cooccurrence cooccurrence = architecture().cooccurrence();
    return new Sample(
        batch,
        neighbors(batch.probes()),
        cooccurrence == null ? null : CooccurrenceSample.of(this, batch, cooccurrence.neighbors()),
        design.readsInputs() ? inputs(pairs) : new float[0]);
  }

  public InputReader reader() {
    return new InputReader(timeline, scales, design.inputs(), scene);
  }

  /** The hand-made inputs, standardised, a row for each pair. */
  public float[] inputs(Pairs pairs) {
    int width = scales.inputs().width();
    float[] table = new float[Math.multiplyExact(pairs.size(), width)];
    Pairs missing = new Pairs();
    IntArrayList rows = new IntArrayList();
    for (int pair = 0; pair < pairs.size(); pair++) {
      float[] known = pairs.inputs(pair);
      if (known == null) {
        missing.add(pairs.source(pair), pairs.target(pair), pairs.cut(pair));
        rows.add(pair);
      } else {
        System.arraycopy(known, 0, table, pair * width, width);
      }
    }
    if (missing.size() > 0) {
      float[] raw = rawInputs(missing, design.inputs());
      for (int i = 0; i < missing.size(); i++) {
        scales.inputs().apply(raw, i, table, rows.getInt(i) * width);
      }
    }
    return table;
  }

  /** The same for one source's targets. */
  public float[] inputs(InputReader reader, int source, int[] targets, Cut cut) {
    float[] table = new float[Math.multiplyExact(targets.length, reader.width())];
    for (int row = 0; row < targets.length; row++) {
      reader.write(new Probe(source, cut), new Probe(targets[row], cut), table, row);
    }
    scales.inputs().applyInPlace(table);
    return table;
  }

  /** Any inputs, a row for each pair, not standardised. */
  public float[] rawInputs(Pairs pairs, Inputs wanted) {
    InputReader reader = new InputReader(timeline, scales, wanted, scene);
    float[] table = new float[Math.multiplyExact(pairs.size(), reader.width())];
    for (int pair : pairs.inTimeOrder()) {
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
