package tawrmac.model;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Cuts work into pieces that are made only when they are read. */
public final class Chunks {
  private Chunks() {}

  /** The results of all chunks, each chunk computed when its first result is read. */
  public static <T> Stream<T> lazily(int[] values, int size, Function<int[], List<T>> compute) {
    return of(values, size).flatMap(chunk -> compute.apply(chunk).stream());
  }

  public static Stream<int[]> of(int[] values, int size) {
    return IntStream.range(0, (values.length + size - 1) / size)
        .mapToObj(
            chunk ->
                Arrays.copyOfRange(
                    values, chunk * size, Math.min(values.length, (chunk + 1) * size)));
  }
}
