package tawrmac.model.training;

import it.unimi.dsi.fastutil.ints.Int2FloatMap;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import tawrmac.model.Draws;
import tawrmac.model.events.Cut;
import tawrmac.model.events.Probe;
import tawrmac.model.events.Timeline;
import tawrmac.model.inputs.InputReader;
import tawrmac.model.inputs.Mixture;
import tawrmac.model.inputs.Spread;
import tawrmac.model.inputs.Trend;

/**
 * Draws distinct negatives for one source from the {@link Mixture}, and knows each one's chance.
 */
final class Rivals {
  private final Spread spread;
  private final Trend trend;
  private final int targets;
  private final int trendDraws;
  private final int uniformDraws;

  /** By the spread's slots, the chance of being drawn as a partner or by spread. */
  private final float[] nearby;

  /** By node, the same over the context. */
  private final Int2FloatMap inContext;

  /** The uniform part draws from the first {@code targets} targets. */
  Rivals(Timeline timeline, InputReader reader, Probe source, Mixture mixture, int targets) {
    Cut cut = source.cut();
    spread = reader.spread(source);
    inContext = mixture.inContext(reader, source, node -> timeline.isTarget(node, cut));
    inContext.replaceAll((node, chance) -> Math.min(1, Questions.RIVALS * chance));
    this.targets = targets;
    trend = new Trend(timeline, cut);
    trendDraws = (int) Math.ceil(Questions.RIVALS * mixture.trend());
    uniformDraws = (int) Math.ceil(Questions.RIVALS * mixture.uniform());
    nearby = mixture.nearby(spread, node -> timeline.isTarget(node, cut));
    for (int slot = 0; slot < nearby.length; slot++) {
      nearby[slot] = Math.min(1, Questions.RIVALS * nearby[slot]);
    }
  }

  int targets() {
    return targets;
  }

  IntLinkedOpenHashSet draw(Negatives negatives, Draws draws) {
    IntLinkedOpenHashSet drawn = new IntLinkedOpenHashSet();
    // Systematic sampling: no repeats, and the likeliest rivals are always there.
    double position = draws.nextDouble();
    for (int slot = 0; slot < nearby.length; slot++) {
      position += nearby[slot];
      if (position >= 1) {
        position--;
        drawn.add(spread.node(slot));
      }
    }
    position = inContext.isEmpty() ? 0 : draws.nextDouble();
    for (Int2FloatMap.Entry lead : inContext.int2FloatEntrySet()) {
      position += lead.getFloatValue();
      if (position >= 1) {
        position--;
        drawn.add(lead.getIntKey());
      }
    }
    for (int i = 0; i < trendDraws; i++) {
      int node = trend.draw(draws);
      if (node >= 0) {
        drawn.add(node);
      }
    }
    for (int i = 0; i < uniformDraws; i++) {
      drawn.add(negatives.target(draws.nextInt(targets)));
    }
    return drawn;
  }

  /** The probability that {@link #draw} includes a target. */
  double chance(int node) {
    int slot = spread.slotOf(node);
    double missed =
        power(1 - trend.chance(node), trendDraws) * power(1 - 1.0 / targets, uniformDraws);
    return 1 - missed * (slot < 0 ? 1 : 1 - nearby[slot]) * (1 - inContext.get(node));
  }

  private static double power(double base, int exponent) {
    double result = 1;
    for (int i = 0; i < exponent; i++) {
      result *= base;
    }
    return result;
  }
}
