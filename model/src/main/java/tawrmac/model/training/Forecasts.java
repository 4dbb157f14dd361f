package tawrmac.model.training;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import tawrmac.model.SeededRandom;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.features.FeatureExtractor;
import tawrmac.model.sampling.FeatureContext;

/**
 * Makes examples about the links in a window after their cutoff. Many sources share each cutoff,
 * and with it the features of the targets and the links that similar sources are found by, which
 * halves an example's cost.
 */
abstract class Forecasts implements ExampleGenerator {
  /** The most sources at one cutoff, unless all are taken. */
  private static final int MOST_SOURCES = 50;

  /** Even a few examples are spread over this many cutoffs. */
  private static final int FEWEST_CUTOFFS = 8;

  /** The cutoffs at which it is counted how many sources a window has. */
  private static final int PROBES = 5;

  final FeatureContext featureContext;
  final TemporalGraph graph;

  Forecasts(FeatureContext featureContext) {
    this.featureContext = featureContext;
    graph = featureContext.graph();
  }

  /** A group of examples that is yet to be made, and about where its cutoffs lie. */
  record PlannedGroup(int event, Supplier<List<TrainingExample>> examples) {}

  static List<Supplier<List<TrainingExample>>> inTimeOrder(List<PlannedGroup> groups) {
    return groups.stream()
        .sorted(Comparator.comparingInt(PlannedGroup::event))
        .map(PlannedGroup::examples)
        .toList();
  }

  /** The window from an event's time on. The cutoffs of one range have the numbers from 0 up. */
  abstract ForecastLabels window(int event, int number);

  /** Up to so many sources to ask about. */
  abstract int[] sources(ForecastLabels window, int most, SeededRandom random);

  abstract TrainingExample example(
      ForecastLabels window, int source, FeatureExtractor extractor, SeededRandom random);

  /** Forecasts at evenly spaced cutoffs, with some of each window's sources or with all. */
  final List<PlannedGroup> forecasts(
      int from, int to, int count, boolean all, SeededRandom random) {
    int most = all ? count : Math.min(MOST_SOURCES, 1 + count / FEWEST_CUTOFFS);
    double typical =
        IntStream.range(0, PROBES)
            .map(
                probe ->
                    sources(
                            window(from + (int) ((probe + 0.5) / PROBES * (to - from)), probe),
                            most,
                            random)
                        .length)
            .average()
            .orElseThrow();
    int cutoffs = (int) Math.min(to - from, Math.ceil(count / Math.max(1, typical)));
    double phase = all ? 0.5 : random.nextDouble();
    List<PlannedGroup> groups = new ArrayList<>();
    for (int number = 0; number < cutoffs; number++) {
      ForecastLabels window =
          window(from + (int) ((number + phase) / cutoffs * (to - from)), number);
      long seed = random.nextLong();
      groups.add(
          new PlannedGroup(
              window.cutoff().events(), () -> examples(window, most, new SeededRandom(seed))));
    }
    return groups;
  }

  private List<TrainingExample> examples(ForecastLabels window, int most, SeededRandom random) {
    try (FeatureExtractor extractor = featureContext.sharing(window.cutoff()).extractor()) {
      return IntStream.of(sources(window, most, random))
          .mapToObj(source -> example(window, source, extractor, random))
          .toList();
    }
  }
}
