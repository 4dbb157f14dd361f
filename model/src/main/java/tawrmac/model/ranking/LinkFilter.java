package tawrmac.model.ranking;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.stream.IntStream;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.TemporalGraph;

/**
 * The one test of whether a pair may be predicted.
 *
 * @param excluded pairs that may not be, in either order, as {@link #excluding} adds them
 */
public record LinkFilter(boolean newLinksOnly, boolean includeSelf, LongSet excluded) {
  /** What a prediction allows by default. */
  public static final LinkFilter ALL_LINKS = new LinkFilter(false, false);

  public static final LinkFilter NEW_LINKS = new LinkFilter(true, false);

  public LinkFilter(boolean newLinksOnly, boolean includeSelf) {
    this(newLinksOnly, includeSelf, LongSet.of());
  }

  /** The filter for one node's list, which leaves out its pairs with some others. */
  public LinkFilter excluding(int node, int[] others) {
    return others.length == 0
        ? this
        : new LinkFilter(
            newLinksOnly,
            includeSelf,
            LongOpenHashSet.toSet(IntStream.of(others).mapToLong(other -> key(node, other))));
  }

  private static long key(int node, int other) {
    return (long) Math.min(node, other) << Integer.SIZE | Math.max(node, other);
  }

  public boolean allows(TemporalGraph graph, int source, int target, Cutoff cutoff) {
    return (includeSelf || source != target)
        && !(newLinksOnly && graph.areLinked(source, target, cutoff))
        && !excluded.contains(key(source, target));
  }
}
