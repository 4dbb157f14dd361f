package tawrmac.model.sampling;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.events.Cutoff;

/** A list of (source, target, time) pairs. */
public final class Pairs {
  private final IntArrayList sources = new IntArrayList();
  private final IntArrayList targets = new IntArrayList();
  private final List<Cutoff> cutoffs = new ArrayList<>();

  private final List<float @Nullable []> features = new ArrayList<>();

  public Pairs add(int source, int target, Cutoff cutoff) {
    return add(source, target, cutoff, null);
  }

  /** Adds a pair whose standardised features may be known already. */
  public Pairs add(int source, int target, Cutoff cutoff, float @Nullable [] known) {
    features.add(known);
    sources.add(source);
    targets.add(target);
    cutoffs.add(cutoff);
    return this;
  }

  /** The pairs' numbers, earliest first, and at each time those of one source together. */
  public int[] inTimeOrder() {
    int[] order = IntStream.range(0, size()).toArray();
    IntArrays.mergeSort(
        order,
        (a, b) -> {
          int byEvents = Integer.compare(cutoff(a).events(), cutoff(b).events());
          int byTime =
              byEvents != 0 ? byEvents : Double.compare(cutoff(a).offset(), cutoff(b).offset());
          return byTime != 0 ? byTime : Integer.compare(source(a), source(b));
        });
    return order;
  }

  /** The pairs with these numbers. */
  public Pairs select(int[] numbers) {
    Pairs some = new Pairs();
    for (int pair : numbers) {
      some.add(source(pair), target(pair), cutoff(pair), features(pair));
    }
    return some;
  }

  public int size() {
    return cutoffs.size();
  }

  public int source(int pair) {
    return sources.getInt(pair);
  }

  public int target(int pair) {
    return targets.getInt(pair);
  }

  public Cutoff cutoff(int pair) {
    return cutoffs.get(pair);
  }

  public float @Nullable [] features(int pair) {
    return features.get(pair);
  }

  /** The features of a range of pairs, which must all bring them. */
  public List<float[]> features(int from, int to) {
    return IntStream.range(from, to).mapToObj(pair -> requireNonNull(features(pair))).toList();
  }
}
