package tawrmac.model.backtest;

import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import tawrmac.model.Draws;
import tawrmac.model.events.Cut;
import tawrmac.model.events.Timeline;
import tawrmac.model.inference.Targets;
import tawrmac.model.training.Split;

/**
 * A mark, and what sources go on to do in the window after it. Only nodes known at the mark count,
 * and no self-loops.
 */
final class Outlook {
  final Cut cut;

  /** The nodes that may be named at the mark. */
  final int[] targets;

  private final Timeline timeline;
  private final Map<Integer, IntSet> all = new LinkedHashMap<>();
  private final Map<Integer, IntSet> fresh = new LinkedHashMap<>();

  /**
   * The window ends before the event {@code end}. Of the wanted sources, a seeded sample is taken
   * for each kind of link.
   */
  Outlook(
      Timeline timeline,
      Cut cut,
      int end,
      Function<Cut, Targets> targetsAt,
      IntPredicate wanted,
      int mostSources) {
    this.timeline = timeline;
    this.cut = cut;
    targets = targetsAt.apply(cut).all();
    int[] sources =
        IntStream.of(Split.nodesOf(timeline.log(), cut.events(), end))
            .filter(node -> isKnown(node) && wanted.test(node))
            .toArray();
    new Draws(1).shuffle(sources);
    for (int source : sources) {
      IntSet coming = timeline.adjacency(source).targetsBetween(cut.events(), end);
      for (boolean newOnly : new boolean[] {false, true}) {
        IntSet counted =
            IntOpenHashSet.toSet(
                coming
                    .intStream()
                    .filter(target -> isKnown(target) && mayName(source, target, newOnly)));
        if (!counted.isEmpty() && truth(newOnly).size() < mostSources) {
          truth(newOnly).put(source, counted);
        }
      }
    }
  }

  /** Each source's coming targets. */
  Map<Integer, IntSet> truth(boolean newOnly) {
    return newOnly ? fresh : all;
  }

  boolean mayName(int source, int target, boolean newOnly) {
    return source != target && !(newOnly && timeline.areLinked(source, target, cut));
  }

  private boolean isKnown(int node) {
    return timeline.isSource(node, cut) || timeline.isTarget(node, cut);
  }
}
