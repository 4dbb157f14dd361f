package tawrmac.model.classification;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import tawrmac.model.Progress;
import tawrmac.model.metrics.Metrics;

/**
 * A classifier's baseline: the one feature that ranks the training examples best, by the mean AUC
 * of each class against the rest. Each class takes either its high or its low values.
 */
final class BestFeature {
  private final LabelledExamples examples;
  private final float[] table;
  private final int width;
  private final String name;
  private final int column;

  /** Each class's AUC on the training examples if high values stand for it. */
  private final double[] areas;

  /** Chooses among the table's last columns, which have these names. Of equals, the first wins. */
  BestFeature(LabelledExamples examples, float[] table, List<String> names, Progress progress) {
    this.examples = examples;
    this.table = table;
    width = table.length / examples.labels().length;
    int first = width - names.size();
    int best = first;
    double bestMargin = -1;
    for (int candidate = first; candidate < width; candidate++) {
      progress.report(
          "Choosing the best single feature", (double) (candidate - first) / names.size());
      double margin = DoubleStream.of(areas(candidate)).map(area -> Math.abs(area - 0.5)).sum();
      if (margin > bestMargin) {
        best = candidate;
        bestMargin = margin;
      }
    }
    column = best;
    name = names.get(best - first);
    areas = areas(best);
  }

  /** All classes' AUCs from one sort, by their rank sums. A class without examples gets 0.5. */
  private double[] areas(int candidate) {
    int[] rows = examples.training();
    double[] sorted =
        IntStream.of(rows).mapToDouble(row -> table[row * width + candidate]).sorted().toArray();
    int[] counts = examples.counts(rows);
    double[] ranks = new double[counts.length];
    for (int row : rows) {
      ranks[examples.labels()[row]] +=
          rows.length * Metrics.shareBelow(sorted, table[row * width + candidate]);
    }
    return IntStream.range(0, counts.length)
        .mapToDouble(
            label ->
                counts[label] == 0
                    ? 0.5
                    : (ranks[label] / counts[label] - counts[label] / 2.0)
                        / (rows.length - counts[label]))
        .toArray();
  }

  /** For each of the rows, a score for each class. */
  double[][] scores(int[] rows) {
    return IntStream.of(rows)
        .mapToObj(
            row ->
                DoubleStream.of(areas)
                    .map(area -> (area > 0.5 ? 1 : -1) * table[row * width + column])
                    .toArray())
        .toArray(double[][]::new);
  }

  String name() {
    return name;
  }

  /** The classes that high values stand for. */
  List<Object> highFor() {
    return IntStream.range(0, areas.length)
        .filter(label -> areas[label] > 0.5)
        .mapToObj(examples.classes()::get)
        .toList();
  }
}
