package tawrmac.model.training;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.SeededRandom;
import tawrmac.model.events.Scales;
import tawrmac.model.events.Standardizer;
import tawrmac.model.features.FeatureSet;
import tawrmac.model.inference.TrainedModel;
import tawrmac.model.network.Network;
import tawrmac.model.spec.ModelSpec;
import tawrmac.model.tensor.Parameters;

/**
 * The weights and scales that a training starts from.
 *
 * @param model null for random weights
 * @param pretrained whether that model passes on only what it knows of the features that it has, as
 *     the one that has learned on generated graphs does; otherwise it passes on everything
 */
public record StartingPoint(@Nullable TrainedModel model, boolean pretrained) {
  public static final StartingPoint RANDOM = new StartingPoint(null, false);

  boolean isWarm() {
    return model != null;
  }

  /** The model whose specification, scales and weights carry over whole, if there is one. */
  public @Nullable TrainedModel continued() {
    return pretrained ? null : model;
  }

  /**
   * For each of the columns of some features, the pre-trained model's column of the same name, or
   * -1.
   */
  private int[] columnsOf(FeatureSet features, Scales scales, UnaryOperator<FeatureSet> part) {
    List<String> known =
        pretrained && model != null
            ? part.apply(model.spec().features()).columns(model.scales())
            : List.of();
    Map<String, Integer> places = new HashMap<>();
    IntStream.range(0, known.size()).forEach(place -> places.putIfAbsent(known.get(place), place));
    return part.apply(features).columns(scales).stream()
        .mapToInt(name -> places.getOrDefault(name, -1))
        .toArray();
  }

  /** Whether any of these features needs its scale from this graph. */
  boolean lacksAny(FeatureSet features, Scales scales) {
    return IntStream.of(columnsOf(features, scales, all -> all)).anyMatch(column -> column < 0);
  }

  /**
   * The scales of this graph's features, but those of pre-training wherever it had the feature. A
   * feature that hardly varies in one graph would otherwise be blown up far beyond what the weights
   * expect.
   */
  Standardizer over(Standardizer fitted, FeatureSet features, Scales scales) {
    int[] columns = columnsOf(features, scales, all -> all);
    Standardizer both =
        new Standardizer(
            Arrays.copyOf(fitted.means(), columns.length),
            Arrays.copyOf(fitted.multipliers(), columns.length));
    for (int column = 0; model != null && column < columns.length; column++) {
      if (columns[column] >= 0) {
        both.means()[column] = model.scales().features().means()[columns[column]];
        both.multipliers()[column] = model.scales().features().multipliers()[columns[column]];
      }
    }
    return both;
  }

  /**
   * The first weights. Features that pre-training lacked, and the correction by the paper's
   * encoders, start without effect.
   */
  float[] weights(Network network, ModelSpec spec, Scales scales, long seed) {
    if (model != null && !pretrained) {
      return model.weights();
    }
    float[] weights =
        network.parameters().initial(new SeededRandom(SeededRandom.mix(seed, "weights")));
    if (model == null) {
      return weights;
    }
    Map<String, Parameters.Parameter> known = new HashMap<>();
    new Network(model.spec(), model.scales())
        .parameters()
        .all()
        .forEach(parameter -> known.put(parameter.name(), parameter));
    for (Parameters.Parameter own : network.parameters().all()) {
      Parameters.Parameter theirs = known.get(own.name());
      if (theirs != null) {
        int[] columns =
            switch (own.name()) {
              case Network.RANKER_INPUTS -> columnsOf(spec.features(), scales, all -> all);
              case Network.SHORTLIST_INPUTS ->
                  columnsOf(spec.features(), scales, FeatureSet::cheap);
              default -> IntStream.range(0, own.size()).toArray();
            };
        int rows = own.size() / columns.length;
        for (int i = 0; i < own.size(); i++) {
          int column = columns[i % columns.length];
          weights[own.offset() + i] =
              column < 0
                  ? 0
                  : model
                      .weights()[
                      theirs.offset() + i / columns.length * (theirs.size() / rows) + column];
        }
      } else if (own.name().startsWith(Network.CORRECTION_LAYER)) {
        Arrays.fill(weights, own.offset(), own.offset() + own.size(), 0);
      }
    }
    return weights;
  }
}
