package tawrmac.model;

import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * SplitMix64. Stored models depend on these exact numbers for their walks and embeddings, and the
 * JDK's generators do not promise the same bounded draws in every release.
 */
public final class SeededRandom {
  private static final long GAMMA = 0x9e3779b97f4a7c15L;
  private long state;

  public SeededRandom(long seed) {
    state = seed;
  }

  /** Folds a value into a seed. */
  public static long mix(long seed, long value) {
    long z = seed * GAMMA + value + GAMMA;
    z = (z ^ (z >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }

  /** Folds text into a seed. */
  public static long mix(long seed, String text) {
    long hash = seed;
    for (int i = 0; i < text.length(); i++) {
      hash = mix(hash, text.charAt(i));
    }
    return hash;
  }

  public long nextLong() {
    state += GAMMA;
    return mix(0, state);
  }

  /** Uniform in [0, 1). */
  public double nextDouble() {
    return (nextLong() >>> 11) * 0x1.0p-53;
  }

  /** Uniform in [0, bound). */
  public int nextInt(int bound) {
    return (int) (((nextLong() >>> 32) * bound) >>> 32);
  }

  /** The items in a random order. */
  public <T> List<T> shuffled(List<T> items) {
    int[] order = IntStream.range(0, items.size()).toArray();
    shuffle(order);
    return IntStream.of(order).mapToObj(items::get).toList();
  }

  /** Puts the values in a random order. */
  public void shuffle(int[] values) {
    for (int i = values.length - 1; i > 0; i--) {
      IntArrays.swap(values, i, nextInt(i + 1));
    }
  }
}
