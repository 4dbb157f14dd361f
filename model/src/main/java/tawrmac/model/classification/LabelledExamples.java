package tawrmac.model.classification;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import tawrmac.model.SeededRandom;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.Bisect;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.NodeTable;
import tawrmac.model.training.Split;

/**
 * Labelled nodes, divided into training, validation and test rows.
 *
 * @param labels each node's class, as an index into {@code classes}
 */
public record LabelledExamples(
    List<NodeAtTime> nodesAtTime,
    List<Object> classes,
    int[] labels,
    int[] training,
    int[] validation,
    int[] test) {

  /** A node's class at a time. */
  public record Example(NodeAtTime nodeAtTime, Object label) {}

  /** Labels on events: split at quantiles of time, ties going to the earlier part. */
  public static LabelledExamples byTime(List<Example> given, NodeTable nodes, Config config) {
    List<Example> examples = sorted(given, nodes);
    int count = examples.size();
    IntUnaryOperator tieEnd =
        row ->
            Bisect.first(
                row,
                count,
                later ->
                    examples.get(later).nodeAtTime().cutoff().offset()
                        > examples.get(row).nodeAtTime().cutoff().offset());
    double test = config.get(ClassifierKeys.TEST_FRACTION);
    int trainEnd =
        count == 0
            ? 0
            : Split.quantile(
                0, count, 1 - test - config.get(ClassifierKeys.VALIDATION_FRACTION), tieEnd);
    int validationEnd = count == 0 ? 0 : Split.quantile(0, count, 1 - test, tieEnd);
    return of(
        examples,
        IntStream.range(0, count)
            .map(row -> row < trainEnd ? 0 : row < validationEnd ? 1 : 2)
            .toArray());
  }

  /** Labels on nodes: each class is split at random in the same proportions. */
  public static LabelledExamples byClass(List<Example> given, NodeTable nodes, Config config) {
    List<Example> examples = sorted(given, nodes);
    Map<Object, IntArrayList> byLabel = new LinkedHashMap<>();
    for (int row = 0; row < examples.size(); row++) {
      byLabel.computeIfAbsent(examples.get(row).label(), label -> new IntArrayList()).add(row);
    }
    SeededRandom random =
        new SeededRandom(SeededRandom.mix(config.get(ModelKeys.RANDOM_SEED), "split"));
    int[] parts = new int[examples.size()];
    for (IntArrayList members : byLabel.values()) {
      int[] rows = members.toIntArray();
      random.shuffle(rows);
      int validation =
          (int) Math.ceil(rows.length * config.get(ClassifierKeys.VALIDATION_FRACTION));
      int test = (int) Math.ceil(rows.length * config.get(ClassifierKeys.TEST_FRACTION));
      // The first row always trains, so that no class is missing there.
      for (int i = 1; i < rows.length; i++) {
        parts[rows[i]] = i <= validation ? 1 : i <= validation + test ? 2 : 0;
      }
    }
    return of(examples, parts);
  }

  private static List<Example> sorted(List<Example> examples, NodeTable nodes) {
    return examples.stream()
        .sorted(
            Comparator.comparingDouble((Example example) -> example.nodeAtTime().cutoff().offset())
                .thenComparingLong(example -> nodes.id(example.nodeAtTime().node()))
                .thenComparing(example -> example.label().toString()))
        .toList();
  }

  private static LabelledExamples of(List<Example> examples, int[] parts) {
    List<Object> classes =
        examples.stream()
            .map(Example::label)
            .distinct()
            .sorted(
                Comparator.comparingLong(
                        (Object label) -> label instanceof Long number ? number : 0)
                    .thenComparing(Object::toString))
            .toList();
    if (classes.size() < 2 || classes.size() > Classifier.MAX_CLASSES) {
      throw UserError.of(
          "Classification needs 2 to %d classes, but the %d labelled examples have %d. Check the"
              + " label property: `labelProperty` is read from events, and `targetProperty` from"
              + " nodes.",
          Classifier.MAX_CLASSES, examples.size(), classes.size());
    }
    IntFunction<int[]> part =
        wanted -> IntStream.range(0, parts.length).filter(row -> parts[row] == wanted).toArray();
    int[] labels =
        examples.stream().mapToInt(example -> classes.indexOf(example.label())).toArray();
    int[] training = part.apply(0);
    int[] validation = part.apply(1);
    if (validation.length == 0
        || IntStream.of(training).map(row -> labels[row]).distinct().count() < 2) {
      throw UserError.of(
          "There are too few labelled examples to split: training needs two classes and validation"
              + " an example, and there are %d in all. Label more, or change `validationFraction`"
              + " and `testFraction`.",
          examples.size());
    }
    return new LabelledExamples(
        examples.stream().map(Example::nodeAtTime).toList(),
        classes,
        labels,
        training,
        validation,
        part.apply(2));
  }

  /** How many of the rows each class has. */
  int[] counts(int[] rows) {
    int[] counts = new int[classes.size()];
    IntStream.of(rows).forEach(row -> counts[labels[row]]++);
    return counts;
  }

  /**
   * Per class, the weight that gives each class of the rows the same total; the mean weight is 1.
   */
  double[] balancingWeights(int[] rows) {
    int[] counts = counts(rows);
    long present = IntStream.of(counts).filter(count -> count > 0).count();
    return IntStream.of(counts)
        .mapToDouble(count -> count == 0 ? 0 : (double) rows.length / count / present)
        .toArray();
  }
}
