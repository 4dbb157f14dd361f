package tawrmac.model.training;

import java.util.List;
import tawrmac.model.SeededRandom;
import tawrmac.model.sampling.FeatureContext;

/**
 * Makes examples. Each is a function of its event and its generator alone, so any thread may make
 * any of them.
 */
interface ExampleGenerator {
  /** An example at the time of each event. */
  List<TrainingExample> at(int[] events, SeededRandom random);

  /** An example may have its cutoff at any event before this one. */
  int end();

  /** Makes the generator for a period: training or validation. */
  interface Factory {
    ExampleGenerator over(FeatureContext featureContext, NegativePool negatives);
  }
}
