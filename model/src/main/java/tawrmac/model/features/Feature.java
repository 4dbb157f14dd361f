package tawrmac.model.features;

import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import tawrmac.model.VectorMath;
import tawrmac.model.events.Scales;

/**
 * One number that describes a node or a pair, or one block of the user's properties. Stored models
 * refer to a feature by its name, so a released name keeps its definition for ever: a changed
 * definition needs a new name.
 *
 * @param <T> what it describes: a {@link NodeHistory}, a {@link PairHistory} or a {@link
 *     PairContext}
 */
public record Feature<T>(String name, ToIntFunction<Scales> width, Writer<T> writer) {
  /** Writes the values into places that hold zero. */
  @FunctionalInterface
  public interface Writer<T> {
    void write(T subject, float[] row, int at);
  }

  public static <T> Feature<T> number(String name, ToDoubleFunction<T> value) {
    return new Feature<>(
        name, scales -> 1, (subject, row, at) -> row[at] = (float) value.applyAsDouble(subject));
  }

  /** A count, on a log scale. */
  public static <T> Feature<T> count(String name, ToIntFunction<T> value) {
    return new Feature<>(
        name,
        scales -> 1,
        (subject, row, at) -> row[at] = VectorMath.log1p(value.applyAsInt(subject)));
  }
}
