package tawrmac.model.training;

import it.unimi.dsi.fastutil.ints.Int2DoubleMap;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import tawrmac.model.SeededRandom;
import tawrmac.model.collaborative.ScoreAccumulator;
import tawrmac.model.collaborative.Spread;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.features.FeatureExtractor;
import tawrmac.model.features.Trend;
import tawrmac.model.retrieval.CandidateMixture;

/**
 * Draws distinct negatives for one source from the {@link CandidateMixture}, and knows each one's
 * chance.
 */
final class NegativeSampler {
  /** Negatives drawn for an example, about. */
  static final int NEGATIVES = 32;

  private final NegativePool pool;
  private final FeatureExtractor extractor;
  private final NodeAtTime source;
  private final Spread spread;
  private final Trend trend;
  private final int targets;
  private final int trendDraws;
  private final int uniformDraws;

  /** By the spread's slots, the chance of being drawn as a partner or by spread. */
  private final float[] nearby;

  /** The mixture's chances by the context and the other retrievers. */
  private final ScoreAccumulator further;

  /** The example's positives lie before the event {@code end}. */
  NegativeSampler(
      NegativePool pool,
      FeatureExtractor extractor,
      NodeAtTime source,
      CandidateMixture mixture,
      int end) {
    this.pool = pool;
    this.extractor = extractor;
    this.source = source;
    CandidateMixture.Chances chances =
        mixture.chances(
            extractor, source, node -> extractor.graph().isTarget(node, source.cutoff()));
    spread = chances.spread();
    further = chances.further();

    nearby = chances.nearby();
    for (int slot = 0; slot < nearby.length; slot++) {
      nearby[slot] = Math.min(1, NEGATIVES * nearby[slot]);
    }
    targets = pool.targetsFor(end);
    trend = new Trend(extractor.graph(), source.cutoff());
    trendDraws = (int) Math.ceil(NEGATIVES * mixture.trend());
    uniformDraws = (int) Math.ceil(NEGATIVES * mixture.uniform());
  }

  /** How many targets the uniform part draws from. */
  int targets() {
    return targets;
  }

  /**
   * An example's positives, and negatives drawn now, each with its features.
   *
   * @param weightOf a target's weight as a negative in the binary loss, were it sure to be drawn
   */
  List<Candidate> candidates(
      Int2DoubleMap labels, IntToDoubleFunction weightOf, SeededRandom random) {
    IntLinkedOpenHashSet drawn = draw(random);
    IntLinkedOpenHashSet all = new IntLinkedOpenHashSet(labels.keySet());
    all.addAll(drawn);
    List<Candidate> candidates = new ArrayList<>();
    for (int target : all.toIntArray()) {
      double chance = chance(target);
      candidates.add(
          new Candidate(
              source.node(),
              target,
              extractor.row(source.node(), target, source.cutoff()),
              labels.get(target),
              !extractor.graph().areLinked(source.node(), target, source.cutoff()),
              drawn.contains(target)
                  ? Candidate.Inclusion.drawn(chance, weightOf.applyAsDouble(target) / chance)
                  : Candidate.Inclusion.notDrawn(chance)));
    }
    return candidates;
  }

  IntLinkedOpenHashSet draw(SeededRandom random) {
    IntLinkedOpenHashSet drawn = new IntLinkedOpenHashSet();
    // Systematic sampling: no repeats, and the likeliest negatives are always there.
    double position = random.nextDouble();
    for (int slot = 0; slot < nearby.length; slot++) {
      position += nearby[slot];
      if (position >= 1) {
        position--;
        drawn.add(spread.node(slot));
      }
    }
    position = further.size() == 0 ? 0 : random.nextDouble();
    for (int slot = 0; slot < further.size(); slot++) {
      position += furtherChance(slot);
      if (position >= 1) {
        position--;
        drawn.add(further.node(slot));
      }
    }
    for (int i = 0; i < trendDraws; i++) {
      int node = trend.draw(random);
      if (node >= 0) {
        drawn.add(node);
      }
    }
    for (int i = 0; i < uniformDraws; i++) {
      drawn.add(pool.target(random.nextInt(targets)));
    }
    return drawn;
  }

  /** The probability that {@link #draw} includes a target. */
  double chance(int node) {
    int slot = spread.slotOf(node);
    double missed =
        power(1 - trend.chance(node), trendDraws) * power(1 - 1.0 / targets, uniformDraws);
    return 1 - missed * (slot < 0 ? 1 : 1 - nearby[slot]) * (1 - furtherChance(further.find(node)));
  }

  private float furtherChance(int slot) {
    return Math.min(1, NEGATIVES * further.sum(slot, 0));
  }

  private static double power(double base, int exponent) {
    double result = 1;
    for (int i = 0; i < exponent; i++) {
      result *= base;
    }
    return result;
  }
}
