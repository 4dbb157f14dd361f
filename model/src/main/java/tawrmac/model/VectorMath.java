package tawrmac.model;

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

  public static void addScaled(float[] sum, float[] vector, float multiplier) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += multiplier * vector[i];
    }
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
