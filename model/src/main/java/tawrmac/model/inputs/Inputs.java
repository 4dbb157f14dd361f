package tawrmac.model.inputs;

import java.util.List;
import org.jspecify.annotations.Nullable;
import tawrmac.model.UserError;
import tawrmac.model.events.Scales;

/**
 * The inputs that a model reads. A pair's row holds those of the source, of the target, of the link
 * from the source, of the link back, and of the pair; then the same of the context; and last those
 * of the spread, and of the context's spread.
 *
 * @param context what is asked of the events that are not predicted, if there are any
 */
public record Inputs(
    List<Input<End>> ends,
    List<Input<Link>> links,
    List<Input<Pairing>> pairs,
    List<Input<Pairing>> spread,
    @Nullable Inputs context) {
  public Inputs(
      List<Input<End>> ends,
      List<Input<Link>> links,
      List<Input<Pairing>> pairs,
      List<Input<Pairing>> spread) {
    this(ends, links, pairs, spread, null);
  }

  /** These inputs without the spread's. */
  public Inputs history() {
    return new Inputs(ends, links, pairs, List.of(), context == null ? null : context.history());
  }

  public int width(Scales scales) {
    return 2 * width(ends, scales)
        + 2 * width(links, scales)
        + width(pairs, scales)
        + width(spread, scales)
        + (context == null ? 0 : context.width(scales));
  }

  static <T> int width(List<Input<T>> inputs, Scales scales) {
    return inputs.stream().mapToInt(input -> input.width().applyAsInt(scales)).sum();
  }

  /** The known inputs with these names, in the names' order. Fails on an unknown name. */
  public static <T> List<Input<T>> select(List<Input<T>> known, List<String> names) {
    return names.stream()
        .map(
            name ->
                known.stream()
                    .filter(input -> input.name().equals(name))
                    .findFirst()
                    .orElseThrow(
                        () ->
                            UserError.of(
                                "The model reads an input `%s` that this plugin does not have."
                                    + " Upgrade the plugin.",
                                name)))
        .toList();
  }
}
