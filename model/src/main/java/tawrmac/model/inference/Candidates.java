package tawrmac.model.inference;

import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import tawrmac.model.config.Config;
import tawrmac.model.events.Cut;
import tawrmac.model.events.Probe;
import tawrmac.model.inputs.Best;
import tawrmac.model.inputs.InputReader;
import tawrmac.model.inputs.Mixture;
import tawrmac.model.inputs.Scene;
import tawrmac.model.inputs.Spread;
import tawrmac.model.inputs.Trend;

/** Picks the targets worth scoring: the likeliest under the {@link Mixture}. Thread-safe. */
public final class Candidates {
  /** The default one: partners are candidates even for a model trained with no such negatives. */
  private static final Mixture MIXTURE = Mixture.of(Config.EMPTY);

  private final Cut cut;
  private final Targets targets;
  private final Trend.Listing trend;

  public Candidates(Scene scene, Targets targets) {
    this.targets = targets;
    cut = scene.cut();
    trend = scene.trend();
  }

  /** Up to {@code count} distinct targets that pass the test; fewer only if there are no more. */
  public int[] pick(InputReader reader, int source, int count, IntPredicate allowed) {
    Spread spread = reader.spread(new Probe(source, cut));
    float[] chances = MIXTURE.nearby(spread, targets::contains);
    Best best = new Best(count);
    int[] trending = trend.nodes();
    for (int i = 0; i < trending.length; i++) {
      float chance = (float) MIXTURE.trend() * trend.chances()[i];
      int slot = spread.slotOf(trending[i]);
      if (slot >= 0) {
        chances[slot] += chance;
      } else {
        offer(best, trending[i], chance, allowed);
      }
    }
    for (int slot = 0; slot < chances.length; slot++) {
      offer(best, spread.node(slot), chances[slot], allowed);
    }
    int[] picked = best.take();
    if (picked.length == count) {
      return picked;
    }
    IntOpenHashSet taken = new IntOpenHashSet(picked);
    IntStream rest =
        IntStream.of(targets.all()).filter(node -> !taken.contains(node) && allowed.test(node));
    return IntStream.concat(IntStream.of(picked), rest).limit(count).toArray();
  }

  private void offer(Best best, int node, float chance, IntPredicate allowed) {
    if (best.wants(chance) && targets.contains(node) && allowed.test(node)) {
      best.offer(node, chance);
    }
  }
}
