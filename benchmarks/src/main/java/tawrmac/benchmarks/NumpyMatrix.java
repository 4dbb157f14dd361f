package tawrmac.benchmarks;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tawrmac.launcher.Problem;

/** Reads the paper's ml_NAME.npy edge features: a row for each value of the idx column. */
final class NumpyMatrix {
  private static final Pattern HEADER =
      Pattern.compile(
          "'descr': '<(f8|f4|i8)', 'fortran_order': False, 'shape': \\((\\d+), (\\d+)\\)");
  private static final int PREAMBLE = 10;

  private NumpyMatrix() {}

  static double[][] read(Path file) {
    try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
      int length = Short.toUnsignedInt(next(in, PREAMBLE).getShort(PREAMBLE - 2));
      Matcher header = HEADER.matcher(StandardCharsets.ISO_8859_1.decode(next(in, length)));
      if (!header.find()) {
        throw new Problem(
            file
                + " is not a C-ordered matrix of float64, float32 or int64. Save it as one, or"
                + " remove it.");
      }
      String type = header.group(1);
      double[][] matrix =
          new double[Integer.parseInt(header.group(2))][Integer.parseInt(header.group(3))];
      for (double[] row : matrix) {
        ByteBuffer bytes = next(in, row.length * (type.equals("f4") ? 4 : 8));
        Arrays.setAll(
            row,
            column ->
                type.equals("f4")
                    ? bytes.getFloat()
                    : type.equals("f8") ? bytes.getDouble() : (double) bytes.getLong());
      }
      return matrix;
    } catch (IOException e) {
      throw new Problem("Cannot read " + file + ": " + e);
    }
  }

  private static ByteBuffer next(InputStream in, int count) throws IOException {
    byte[] bytes = in.readNBytes(count);
    if (bytes.length < count) {
      throw new IOException("it ends early");
    }
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
