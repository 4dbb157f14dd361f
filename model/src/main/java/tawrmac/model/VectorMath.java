package tawrmac.model;

import java.util.Arrays;

/** Arithmetic on short vectors and on counts. */
public final class VectorMath {
  private static final float[] LOG1P = new float[4096];

  static {
    for (int count = 0; count < LOG1P.length; count++) {
      LOG1P[count] = (float) Math.log1p(count);
    }
  }

  private VectorMath() {}

  /** The logarithm of one more than a count, mostly from a table. */
  public static float log1p(int count) {
    return count < LOG1P.length ? LOG1P[count] : (float) Math.log(1.0 + count);
  }

  /** The logarithm of one more than e to the x, without overflow. */
  public static double softplus(double x) {
    return Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
  }

  public static void addScaled(float[] sum, float[] vector, float multiplier) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += multiplier * vector[i];
    }
  }

  /**
   * Adds {@code count} vectors from {@code first} on, each times its multiplier from {@code at} on.
   * Taking four at a time spares three in four passes over the sum.
   */
  public static void addScaledRows(
      float[] sum, float[][] vectors, int first, float[] multipliers, int at, int count) {
    int done = 0;
    for (; done + 4 <= count; done += 4) {
      float[] a = vectors[first + done];
      float[] b = vectors[first + done + 1];
      float[] c = vectors[first + done + 2];
      float[] d = vectors[first + done + 3];
      float ofA = multipliers[at + done];
      float ofB = multipliers[at + done + 1];
      float ofC = multipliers[at + done + 2];
      float ofD = multipliers[at + done + 3];
      for (int i = 0; i < sum.length; i++) {
        sum[i] = sum[i] + ofA * a[i] + ofB * b[i] + ofC * c[i] + ofD * d[i];
      }
    }
    for (; done < count; done++) {
      addScaled(sum, vectors[first + done], multipliers[at + done]);
    }
  }

  /**
   * Gives each row of a table its own array, as the JVM uses vector instructions only where indexes
   * agree.
   */
  public static float[][] rows(float[] table, int width) {
    float[][] rows = new float[table.length / Math.max(1, width)][];
    Arrays.setAll(rows, row -> Arrays.copyOfRange(table, row * width, (row + 1) * width));
    return rows;
  }

  /** Scales the vector to length 1, unless it is zero, and says whether it did. */
  public static boolean normalize(float[] vector) {
    double squares = 0;
    for (float value : vector) {
      squares += (double) value * value;
    }
    if (squares < 1e-20) {
      return false;
    }
    float multiplier = (float) (1 / Math.sqrt(squares));
    for (int i = 0; i < vector.length; i++) {
      vector[i] *= multiplier;
    }
    return true;
  }

  public static float dot(float[] a, float[] b) {
    float sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }
}
