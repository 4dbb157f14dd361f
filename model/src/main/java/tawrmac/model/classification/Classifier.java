package tawrmac.model.classification;

import java.util.List;
import java.util.stream.IntStream;
import tawrmac.model.Progress;
import tawrmac.model.config.Config;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.Standardizer;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.inference.Predictor;

/**
 * A trained classifier. Classes are weighted equally in training, so its probabilities are those
 * for a population in which all classes are equally common.
 *
 * @param classes the label values, in the order of the probabilities
 */
public record Classifier(
    Config config, List<Object> classes, Standardizer features, float[] weights) {
  /** More distinct labels than this are most likely ids or amounts. */
  public static final int MAX_CLASSES = 1000;

  public static boolean isClass(Object value) {
    return value instanceof String || value instanceof Boolean || value instanceof Long;
  }

  /** The index of the largest probability. */
  public static int likeliest(double[] probabilities) {
    return IntStream.range(0, probabilities.length)
        .reduce((a, b) -> probabilities[b] > probabilities[a] ? b : a)
        .orElseThrow();
  }

  public double[][] probabilities(
      Predictor predictor, TemporalGraph graph, List<NodeAtTime> nodesAtTime, Progress progress) {
    float[] rows = ClassifierFeatures.of(predictor, graph, nodesAtTime, progress);
    features.applyInPlace(rows);
    return new ClassifierHead(config, features.width(), classes.size())
        .probabilities(
            predictor.backend(), weights, rows, IntStream.range(0, nodesAtTime.size()).toArray());
  }
}
