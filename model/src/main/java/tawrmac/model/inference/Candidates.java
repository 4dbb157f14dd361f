package tawrmac.model.inference;

import it.unimi.dsi.fastutil.ints.Int2FloatMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import tawrmac.model.config.Config;
import tawrmac.model.events.Category;
import tawrmac.model.events.Cut;
import tawrmac.model.events.Probe;
import tawrmac.model.inputs.Best;
import tawrmac.model.inputs.End;
import tawrmac.model.inputs.InputReader;
import tawrmac.model.inputs.Likeness;
import tawrmac.model.inputs.Mixture;
import tawrmac.model.inputs.Scene;
import tawrmac.model.inputs.Spread;
import tawrmac.model.inputs.Trend;

/** Picks the targets worth scoring: the likeliest under the {@link Mixture}. Thread-safe. */
public final class Candidates {
  /** The default one: partners are candidates even for a model trained with no such negatives. */
  private static final Mixture MIXTURE = Mixture.of(Config.EMPTY);

  /** The chance of a newcomer that suits all of a source's tastes, which few other targets pass. */
  private static final float NEWCOMER = 0.02f;

  private final List<Category> categories;
  private final Cut cut;
  private final Targets targets;
  private final Trend.Listing trend;

  public Candidates(Scene scene, List<Category> categories, Targets targets) {
    this.categories = categories;
    this.targets = targets;
    cut = scene.cut();
    trend = scene.trend();
  }

  /** Up to {@code count} distinct targets that pass the test; fewer only if there are no more. */
  public int[] pick(InputReader reader, int source, int count, IntPredicate allowed) {
    Probe probe = new Probe(source, cut);
    Int2FloatMap further = MIXTURE.inContext(reader, probe, targets::contains);
    InputReader context = reader.context();
    for (End end :
        categories.isEmpty()
            ? List.<End>of()
            : context == null
                ? List.of(reader.end(probe))
                : List.of(reader.end(probe), context.end(probe.inContext()))) {
      Likeness.newcomersFor(end, categories, targets::contains)
          .forEach(
              (node, share) -> further.put((int) node, further.get((int) node) + NEWCOMER * share));
    }
    Spread spread = reader.spread(probe);
    float[] chances = MIXTURE.nearby(spread, targets::contains);
    Best best = new Best(count);
    int[] trending = trend.nodes();
    for (int i = 0; i < trending.length; i++) {
      float chance = (float) MIXTURE.trend() * trend.chances()[i] + further.remove(trending[i]);
      int slot = spread.slotOf(trending[i]);
      if (slot >= 0) {
        chances[slot] += chance;
      } else {
        offer(best, trending[i], chance, allowed);
      }
    }
    for (int slot = 0; slot < chances.length; slot++) {
      offer(best, spread.node(slot), chances[slot] + further.remove(spread.node(slot)), allowed);
    }
    further.forEach((node, chance) -> offer(best, node, chance, allowed));
    return filled(best.take(), count, targets, allowed);
  }

  /** The picked nodes, and as many others that pass the test as bring them up to the count. */
  static int[] filled(int[] picked, int count, Targets targets, IntPredicate allowed) {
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
