package tawrmac.model.classification;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import tawrmac.model.Draws;
import tawrmac.model.evaluation.Metrics;

/** The mean over classes of each one's AUC against the rest. */
final class OneVersusRest {
  /** Per class, for each of its examples, the share of the other examples that score lower. */
  private final List<double[]> placements = new ArrayList<>();

  OneVersusRest(int[] actual, double[][] probabilities, int classes) {
    // With two classes both AUCs are equal, and the rarer class carries the uncertainty.
    int commoner = 2 * IntStream.of(actual).sum() > actual.length ? 1 : 0;
    for (int label = 0; label < classes; label++) {
      int wanted = label;
      double[] own =
          IntStream.range(0, actual.length)
              .filter(i -> actual[i] == wanted)
              .mapToDouble(i -> probabilities[i][wanted])
              .toArray();
      double[] rest =
          IntStream.range(0, actual.length)
              .filter(i -> actual[i] != wanted)
              .mapToDouble(i -> probabilities[i][wanted])
              .sorted()
              .toArray();
      if (own.length > 0 && rest.length > 0 && !(classes == 2 && label == commoner)) {
        placements.add(
            DoubleStream.of(own).map(score -> Metrics.shareBelow(rest, score)).toArray());
      }
    }
  }

  boolean isDefined() {
    return !placements.isEmpty();
  }

  double auc() {
    return mean(DoubleStream::of);
  }

  /** A 95% interval from resampling each class's own examples. */
  List<Double> interval(int rounds, Draws draws) {
    double[] means =
        DoubleStream.generate(
                () ->
                    mean(
                        own ->
                            DoubleStream.generate(() -> own[draws.nextInt(own.length)])
                                .limit(own.length)))
            .limit(rounds)
            .sorted()
            .toArray();
    return List.of(means[rounds / 40], means[rounds - 1 - rounds / 40]);
  }

  private double mean(Function<double[], DoubleStream> sample) {
    return placements.stream()
        .mapToDouble(own -> sample.apply(own).average().orElseThrow())
        .average()
        .orElseThrow();
  }
}
