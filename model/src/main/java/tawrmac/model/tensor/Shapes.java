package tawrmac.model.tensor;

import java.util.Arrays;

/** Works out the shapes of results in Java, and refuses operands that do not fit each other. */
final class Shapes {
  private Shapes() {}

  static long count(long[] shape) {
    long count = 1;
    for (long size : shape) {
      count *= size;
    }
    return count;
  }

  /** A copy in which one dimension has another size. A negative dimension counts from the end. */
  static long[] with(long[] shape, int dimension, long size) {
    long[] changed = shape.clone();
    changed[Math.floorMod(dimension, shape.length)] = size;
    return changed;
  }

  static long[] without(long[] shape, int dimension) {
    long[] rest = Arrays.copyOf(shape, shape.length - 1);
    System.arraycopy(shape, dimension + 1, rest, dimension, rest.length - dimension);
    return rest;
  }

  static long[] swapped(long[] shape, int first, int second) {
    return with(with(shape, first, shape[second]), second, shape[first]);
  }

  /** The shape of an operation element by element, which repeats dimensions of size 1. */
  static long[] broadcast(long[] a, long[] b) {
    long[] shorter = a.length < b.length ? a : b;
    long[] result = (a.length < b.length ? b : a).clone();
    for (int i = 0, at = result.length - shorter.length; i < shorter.length; i++, at++) {
      require(result[at] == shorter[i] || result[at] == 1 || shorter[i] == 1, a, b);
      result[at] = result[at] == 1 ? shorter[i] : result[at];
    }
    return result;
  }

  /** The wanted shape, with a size of -1 replaced by the one that keeps the number of values. */
  static long[] reshaped(long[] shape, long[] wanted) {
    long[] result = wanted.clone();
    for (int i = 0; i < result.length; i++) {
      result[i] = wanted[i] < 0 ? count(shape) / Math.max(1, -count(wanted)) : wanted[i];
    }
    require(count(result) == count(shape), shape, wanted);
    return result;
  }

  static void require(boolean fit, long[] a, long[] b) {
    if (!fit) {
      throw new IllegalStateException(
          "The shapes " + Arrays.toString(a) + " and " + Arrays.toString(b) + " do not fit");
    }
  }
}
