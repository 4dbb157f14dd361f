package tawrmac.model.events;

import it.unimi.dsi.fastutil.floats.FloatArrayList;
import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Shifts and scales columns by the training data's mean and spread. An absent value becomes 0. */
public record Standardizer(float[] means, float[] multipliers) {
  /** Outliers are cut off at this many standard deviations. */
  private static final float LIMIT = 8;

  /** A standardiser that silences every column. */
  public static Standardizer ofWidth(int width) {
    return new Standardizer(new float[width], new float[width]);
  }

  /** Fits some rows of a row-major table, skipping NaN. */
  public static Standardizer fit(float[] table, int width, IntStream rows) {
    return fit(width, rows, (out, row) -> System.arraycopy(table, row * width, out, 0, width));
  }

  public static Standardizer fit(FeatureTable table, IntStream rows) {
    return fit(table.width(), rows, (out, row) -> table.copy(row, out, 0));
  }

  /** The same for rows that a function copies into an array. */
  public static Standardizer fit(int width, IntStream rows, ObjIntConsumer<float[]> copy) {
    float[] values = new float[width];
    double[] counts = new double[width];
    double[] means = new double[width];
    double[] squares = new double[width];
    rows.forEach(
        row -> {
          copy.accept(values, row);
          for (int column = 0; column < width; column++) {
            float value = values[column];
            if (!Float.isNaN(value)) {
              double deviation = value - means[column];
              means[column] += deviation / ++counts[column];
              squares[column] += deviation * (value - means[column]);
            }
          }
        });
    Standardizer fitted = ofWidth(width);
    for (int column = 0; column < width; column++) {
      double spread = Math.sqrt(squares[column] / Math.max(1, counts[column]));
      fitted.means[column] = (float) means[column];
      // A column that never varied taught the model nothing, so it stays silent later too.
      fitted.multipliers[column] = spread > 1e-6 ? (float) (1 / spread) : 0;
    }
    return fitted;
  }

  /** The form in which logs hold a feature: a signed logarithm, which tames amounts and counts. */
  public static float compress(double value) {
    return (float) Math.copySign(Math.log1p(Math.abs(value)), value);
  }

  /** The inverse of {@link #compress}. */
  public static double expand(double compressed) {
    return Math.copySign(Math.expm1(Math.abs(compressed)), compressed);
  }

  public int width() {
    return means.length;
  }

  /** The same with further columns, which are only multiplied. */
  public Standardizer widenedTo(int width, float multiplier) {
    Standardizer wider =
        new Standardizer(Arrays.copyOf(means, width), Arrays.copyOf(multipliers, width));
    Arrays.fill(wider.multipliers, width(), width, multiplier);
    return wider;
  }

  /** The same without a range of columns. */
  public Standardizer without(int from, int to) {
    UnaryOperator<float[]> shorten =
        values -> {
          FloatArrayList kept = new FloatArrayList(values);
          kept.removeElements(from, to);
          return kept.toFloatArray();
        };
    return new Standardizer(shorten.apply(means), shorten.apply(multipliers));
  }

  /** Standardises every row of the table. */
  public void applyInPlace(float[] table) {
    for (int row = 0; row * means.length < table.length; row++) {
      applyAt(table, row * means.length);
    }
  }

  /** Writes one row of the table, standardised, at {@code at}. */
  public void apply(FeatureTable table, int row, float[] out, int at) {
    table.copy(row, out, at);
    applyAt(out, at);
  }

  private void applyAt(float[] values, int at) {
    for (int column = 0; column < means.length; column++) {
      float value = (values[at + column] - means[column]) * multipliers[column];
      values[at + column] =
          value > LIMIT ? LIMIT : value < -LIMIT ? -LIMIT : Float.isNaN(value) ? 0 : value;
    }
  }
}
