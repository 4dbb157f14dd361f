package tawrmac.model.training;

import java.util.List;
import java.util.function.Supplier;
import tawrmac.model.SeededRandom;
import tawrmac.model.sampling.FeatureContext;

/** Makes the examples of one task on one graph. No label reaches past the graph's end. */
interface ExampleGenerator {
  /**
   * About so many examples with their cutoffs in a range of the events or, if the range is short,
   * all that it has. They come in groups, in time order, and the examples of a group see the same
   * node memory. A group is made when it is asked for, from a seed of its own, so any thread may
   * make it.
   */
  List<Supplier<List<TrainingExample>>> groups(int from, int to, int count, SeededRandom random);

  /** An example may have its cutoff at any event before this one. */
  int end();

  /**
   * Whether a range is so short that all of its examples are taken, and no seed chooses among them.
   */
  static boolean takesAll(int from, int to, int count) {
    return 3L * (to - from) <= 2L * count;
  }

  /** Makes the generator for a period: training or validation. */
  interface Factory {
    ExampleGenerator over(FeatureContext featureContext, NegativePool negatives);
  }
}
