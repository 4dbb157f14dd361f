package tawrmac.model.sampling;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;
import tawrmac.model.events.Cut;

/** A list of (source, target, time) questions. */
public final class Pairs {
  private final IntArrayList sources = new IntArrayList();
  private final IntArrayList targets = new IntArrayList();
  private final List<Cut> cuts = new ArrayList<>();

  public Pairs add(int source, int target, Cut cut) {
    sources.add(source);
    targets.add(target);
    cuts.add(cut);
    return this;
  }

  /** The pairs' numbers, earliest first. */
  public int[] inTimeOrder() {
    return Cut.inOrder(size(), this::cut);
  }

  /** The pairs with these numbers. */
  public Pairs select(int[] numbers) {
    Pairs some = new Pairs();
    for (int pair : numbers) {
      some.add(source(pair), target(pair), cut(pair));
    }
    return some;
  }

  public int size() {
    return cuts.size();
  }

  public int source(int pair) {
    return sources.getInt(pair);
  }

  public int target(int pair) {
    return targets.getInt(pair);
  }

  public Cut cut(int pair) {
    return cuts.get(pair);
  }
}
