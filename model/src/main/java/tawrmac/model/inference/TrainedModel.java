package tawrmac.model.inference;

import java.util.List;
import org.jspecify.annotations.Nullable;
import tawrmac.model.activity.ActivityModel;
import tawrmac.model.anomaly.AnomalyModel;
import tawrmac.model.config.Architecture;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Scales;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.events.TimeScale;
import tawrmac.model.factors.FactorCache;
import tawrmac.model.network.Footprint;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.spec.ModelSpec;
import tawrmac.model.times.TimeSpan;

/**
 * A link model: weights, scales and configuration. It holds no node ids and no node memory, so it
 * works on new nodes, new events and other databases.
 *
 * @param config the values of all {@link ModelKeys}
 * @param headMeans the link head's mean feature, which stands in for a component in an explanation
 * @param stateMeans the mean node state, which embeddings are centred on
 * @param activity with it, the weights give a link's chance given that its source acts
 * @param basketWeights those of {@link #forBaskets}; empty if the model has not learned from
 *     baskets
 */
public record TrainedModel(
    Config config,
    ModelSpec spec,
    Directedness directedness,
    Scales scales,
    float[] weights,
    float[] headMeans,
    float[] stateMeans,
    @Nullable ActivityModel activity,
    float[] basketWeights,
    @Nullable AnomalyModel anomalies) {

  /**
   * The features of ties are logarithms or roots of shares, which this brings to about the size of
   * the others.
   */
  private static final float TIES_MULTIPLIER = 0.5f;

  /** A model that has learned neither from baskets nor what is strange. */
  public TrainedModel(
      Config config,
      ModelSpec spec,
      Directedness directedness,
      Scales scales,
      float[] weights,
      float[] headMeans,
      float[] stateMeans,
      @Nullable ActivityModel activity) {
    this(
        config,
        spec,
        directedness,
        scales,
        weights,
        headMeans,
        stateMeans,
        activity,
        new float[0],
        null);
  }

  public Architecture architecture() {
    return spec.architecture();
  }

  public long seed() {
    return config.get(ModelKeys.RANDOM_SEED);
  }

  public TrainedModel with(Directedness other) {
    return copy(other, headMeans, stateMeans, basketWeights, anomalies);
  }

  public TrainedModel withMeans(float[] ofHead, float[] ofStates) {
    return copy(directedness, ofHead, ofStates, basketWeights, anomalies);
  }

  public TrainedModel withBasketWeights(float[] ofRanker) {
    return copy(directedness, headMeans, stateMeans, ofRanker, anomalies);
  }

  public TrainedModel withAnomalies(AnomalyModel fitted) {
    return copy(directedness, headMeans, stateMeans, basketWeights, fitted);
  }

  private TrainedModel copy(
      Directedness sides,
      float[] ofHead,
      float[] ofStates,
      float[] ofBaskets,
      @Nullable AnomalyModel fitted) {
    return new TrainedModel(
        config, spec, sides, scales, weights, ofHead, ofStates, activity, ofBaskets, fitted);
  }

  /**
   * The model that ranks for a basket. It needs no activity model, as a source with a basket is
   * acting.
   */
  public TrainedModel forBaskets() {
    ModelSpec own = spec.forBaskets();
    return new TrainedModel(
        config.without(List.of(ModelKeys.HORIZON)),
        own,
        directedness,
        scales.withFeatures(
            scales.features().widenedTo(own.features().width(scales), TIES_MULTIPLIER)),
        basketWeights,
        new float[0],
        new float[0],
        null);
  }

  /** The period that probabilities refer to; null without one. */
  public @Nullable TimeSpan horizon() {
    return spec.horizon(config);
  }

  public Footprint footprint() {
    return new Footprint(spec, scales.events().width(), scales.nodeWidth());
  }

  /** A feature context that shares no work with any other. */
  public FeatureContext featureContext(TemporalGraph graph) {
    return new FeatureContext(
        graph, spec, scales, seed(), FactorCache.forServing().source(() -> {}));
  }

  public TemporalGraph graphOf(EventLog log) {
    return TemporalGraph.of(spec.layout().view(log), settings());
  }

  public TemporalGraph.Settings settings() {
    return settings(config, spec, scales.time(), directedness);
  }

  public static TemporalGraph.Settings settings(
      Config config, ModelSpec spec, TimeScale scale, Directedness directedness) {
    return new TemporalGraph.Settings(
        scale,
        config.get(ModelKeys.TIME_DECAY),
        config.get(ModelKeys.BATCH_SIZE),
        directedness,
        spec.format().definitions());
  }
}
