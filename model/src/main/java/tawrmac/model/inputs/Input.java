package tawrmac.model.inputs;

import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import tawrmac.model.events.Scales;

/**
 * One hand-made number, or one block of the user's features. Stored models refer to an input by its
 * name, so a released name keeps its definition for ever: a changed definition needs a new name.
 *
 * @param <T> what it describes: an {@link End}, a {@link Link} or a {@link Pairing}
 */
public record Input<T>(String name, ToIntFunction<Scales> width, Writer<T> writer) {
  /** Writes the values into places that hold zero. */
  @FunctionalInterface
  public interface Writer<T> {
    void write(T subject, float[] row, int at);
  }

  public static <T> Input<T> number(String name, ToDoubleFunction<T> value) {
    return new Input<>(
        name, scales -> 1, (subject, row, at) -> row[at] = (float) value.applyAsDouble(subject));
  }

  /** A count, on a log scale. */
  public static <T> Input<T> count(String name, ToIntFunction<T> value) {
    return new Input<>(
        name, scales -> 1, (subject, row, at) -> row[at] = Clock.log1p(value.applyAsInt(subject)));
  }
}
