package tawrmac.model.training;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import tawrmac.model.SeededRandom;

/**
 * The examples of one period. They are made when first needed, and kept if the plan has room for
 * them. Thread-safe.
 */
final class ExampleSet {
  private final Function<SeededRandom, List<Supplier<List<TrainingExample>>>> generator;
  private final long seed;
  private final @Nullable List<Supplier<List<TrainingExample>>> kept;

  ExampleSet(
      Function<SeededRandom, List<Supplier<List<TrainingExample>>>> generator,
      long seed,
      boolean keeps) {
    this.generator = generator;
    this.seed = seed;
    kept = keeps ? fresh(0).stream().map(ExampleSet::once).toList() : null;
  }

  /** The groups for an epoch: those that are kept, or else ones that its number seeds. */
  List<Supplier<List<TrainingExample>>> groups(int epoch) {
    return kept != null ? kept : fresh(epoch);
  }

  private List<Supplier<List<TrainingExample>>> fresh(int epoch) {
    return generator.apply(new SeededRandom(SeededRandom.mix(seed, epoch)));
  }

  private static <T> Supplier<T> once(Supplier<T> maker) {
    AtomicReference<@Nullable T> made = new AtomicReference<>();
    return () -> requireNonNull(made.updateAndGet(known -> known != null ? known : maker.get()));
  }
}
