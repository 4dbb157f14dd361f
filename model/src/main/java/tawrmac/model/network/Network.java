package tawrmac.model.network;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.config.Architecture;
import tawrmac.model.events.Scales;
import tawrmac.model.features.FeatureSet;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.sampling.NeighborSample;
import tawrmac.model.sampling.PairBatch;
import tawrmac.model.sampling.WalkSample;
import tawrmac.model.spec.ModelSpec;
import tawrmac.model.tensor.Parameters;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;
import tawrmac.model.tensor.Upload;

/**
 * Temporal anonymous walks with restart, memory augmentation and neighbour co-occurrence, after
 * Farokhi, Qi and Karimi, "TAWRMAC: A Novel Dynamic Graph Representation Learning Method". Beyond
 * the paper, a {@link Ranker} on features gives the log-odds, and the paper's link head adds a
 * correction to them.
 */
public final class Network {
  /**
   * A multiplier of the head's output. The head learns from far fewer negatives than the ranker,
   * and at full strength it adds more noise than knowledge.
   */
  static final double CORRECTION = 0.15;

  /**
   * The names of the matrices that have a column for each feature, and the prefix of the head's
   * last layer.
   */
  public static final String RANKER_INPUTS = "ranker.hidden.weight";

  public static final String SHORTLIST_INPUTS = "shortlist.hidden.weight";
  public static final String CORRECTION_LAYER = "head.output";

  private final Parameters parameters = new Parameters();
  private final TimeEncoder time;
  private final @Nullable MemoryCell cell;
  private final @Nullable StateEncoder states;
  private final @Nullable CooccurrenceEncoder cooccurrence;
  private final @Nullable RestartHead restart;
  private final @Nullable WalkEncoder walks;
  private final @Nullable Ranker ranker;
  private final @Nullable ShortlistRanker shortlist;
  private final int rankerWeights;

  /** Only format 1 has these layers, in place of the ranker. */
  private final @Nullable Mlp history;

  /** Null if the ranker is all there is. */
  private final @Nullable Mlp head;

  private final int featureCount;
  private final int encodedWidth;
  private final Map<String, Integer> widths = new LinkedHashMap<>();

  /**
   * What the components make of a batch.
   *
   * @param features [pairs, feature width], laid out as {@link #widths} says
   * @param restartProbabilities by node; empty without walks
   */
  public record Encoded(Tensor features, float[] restartProbabilities) {}

  public Network(ModelSpec spec, Scales scales) {
    Architecture architecture = spec.architecture();
    Architecture.MemoryShape memoryShape = architecture.memory();
    Architecture.CooccurrenceShape cooccurrenceShape = architecture.cooccurrence();
    Architecture.WalkShape walkShape = architecture.walks();
    shortlist = spec.hasShortlist() ? new ShortlistRanker(parameters, spec, scales) : null;
    ranker = spec.hasRanker() ? new Ranker(parameters, spec, scales) : null;
    rankerWeights = parameters.size();
    boolean hasHead = ranker == null || architecture.hasEncoders();
    // A ranker alone reads no gaps, and so declares no weights for them.
    time = new TimeEncoder(hasHead ? parameters : new Parameters(), architecture);
    if (memoryShape != null) {
      cell = new MemoryCell(parameters, architecture, memoryShape, time, scales);
      states = new StateEncoder(parameters, architecture, memoryShape, time, cell, scales);
      widths.put("memory", 2 * memoryShape.width());
    } else {
      cell = null;
      states = null;
    }
    cooccurrence =
        cooccurrenceShape == null ? null : new CooccurrenceEncoder(parameters, cooccurrenceShape);
    if (cooccurrence != null) {
      widths.put("cooccurrence", cooccurrence.width());
    }
    restart = walkShape == null ? null : new RestartHead(parameters, architecture, walkShape);
    walks = walkShape == null ? null : new WalkEncoder(parameters, architecture, walkShape, time);
    if (walkShape != null) {
      widths.put("walks", 2 * walkShape.width() + 2);
    }
    featureCount = spec.readsFeatures() ? spec.features().width(scales) : 0;
    int historyWidth = architecture.historyWidth();
    history =
        ranker == null && architecture.hasHistory()
            ? new Mlp(parameters, "history", featureCount, historyWidth, historyWidth)
            : null;
    if (history != null) {
      widths.put("history", historyWidth);
    }
    encodedWidth = featureWidth();
    if (ranker != null) {
      int historyInputs = spec.features().history().width(scales);
      widths.put("history", historyInputs);
      Map<String, Integer> collaborative = new LinkedHashMap<>();
      spec.features()
          .collaborative()
          .forEach((component, own) -> collaborative.put(component, FeatureSet.width(own, scales)));
      widths.put(
          "spread",
          featureCount
              - historyInputs
              - collaborative.values().stream().mapToInt(Integer::intValue).sum());
      widths.putAll(collaborative);
    }
    int headInputs = encodedWidth + (ranker == null ? 0 : ranker.summaryWidth());
    head = hasHead ? new Mlp(parameters, "head", headInputs, architecture.headWidth(), 1) : null;
  }

  /** A pass for weights that no longer change. Its tensors outlive the scope. */
  public Pass servingPass(float[] values, Scope scope) {
    List<Tensor> weights = parameters.views(scope.floats(values, values.length).copy());
    weights.forEach(scope::keep);
    if (head == null) {
      return new Pass(weights, null);
    }
    TimeEncoder.Encodings encodings = time.stage(new Pass(weights, null), new Upload()).get();
    List.of(encodings.frequencies(), encodings.allFrequencies(), encodings.allPhases())
        .forEach(scope::keep);
    return new Pass(weights, null, encodings);
  }

  /** How many of the weights, the first, are the rankers'. */
  public int rankerWeights() {
    return rankerWeights;
  }

  public Parameters parameters() {
    return parameters;
  }

  /**
   * Whether the ranker alone gives the log-odds, as it does while the head's last layer is all
   * zeros.
   */
  public boolean isRankerAlone(float[] weights) {
    return ranker != null
        && parameters.all().stream()
            .filter(parameter -> parameter.name().startsWith(CORRECTION_LAYER))
            .flatMapToInt(
                parameter ->
                    IntStream.range(parameter.offset(), parameter.offset() + parameter.size()))
            .allMatch(i -> weights[i] == 0);
  }

  /** Null if the model has no memory component. */
  public @Nullable MemoryCell memoryCell() {
    return cell;
  }

  /** Null if the model has none. */
  public @Nullable ShortlistRanker shortlist() {
    return shortlist;
  }

  /** Each component's share of the features, in order. */
  public Map<String, Integer> widths() {
    return Collections.unmodifiableMap(widths);
  }

  public int featureWidth() {
    return widths.values().stream().mapToInt(Integer::intValue).sum();
  }

  /** The partner-free state of each node: [nodes, memory width]. Needs the memory component. */
  public Tensor states(Pass pass, NeighborSample sample, MemorySource memory) {
    return requireNonNull(states).stage(pass, new Upload(), sample, memory).get();
  }

  /** Runs the components. Inputs travel in two uploads, as the walks wait for the restart head. */
  public Encoded encode(
      Pass pass, FeatureContext featureContext, FeatureContext.Sample sample, MemorySource memory) {
    PairBatch batch = sample.batch();
    Upload upload = new Upload();
    Upload.Slot sides =
        upload.rows(
            IntStream.range(0, 2 * batch.size()).map(batch::nodeOf).toArray(),
            batch.nodesAtTime().size());
    Supplier<Tensor> stagedStates =
        states == null
            ? null
            : states.stage(pass, upload, requireNonNull(sample.neighbors()), memory);
    Supplier<Tensor> stagedCounts =
        cooccurrence == null
            ? null
            : cooccurrence.stage(pass, upload, requireNonNull(sample.cooccurrence()));
    Function<@Nullable Tensor, RestartHead.Probabilities> stagedRestart =
        restart == null ? null : restart.stage(pass, upload, featureContext, batch.nodesAtTime());
    Upload.Slot numbers = upload.floats(sample.features(), batch.size(), featureCount);

    List<Tensor> parts = new ArrayList<>(); // each [pairs, its width]
    Tensor state = stagedStates == null ? null : stagedStates.get();
    if (state != null) {
      parts.add(state.rows(sides.tensor()).reshape(batch.size(), -1));
    }
    if (stagedCounts != null) {
      parts.add(stagedCounts.get());
    }
    float[] restartProbabilities = new float[0];
    if (stagedRestart != null && walks != null) {
      RestartHead.Probabilities probabilities = stagedRestart.apply(state);
      restartProbabilities = probabilities.values();
      WalkSample drawn =
          WalkSample.of(
              featureContext,
              requireNonNull(featureContext.architecture().walks()),
              batch,
              restartProbabilities);
      parts.add(walks.stage(pass, new Upload(), drawn).get());
      parts.add(probabilities.tensor().rows(sides.tensor()).reshape(batch.size(), 2));
    }
    if (history != null) {
      parts.add(history.applyDropping(pass, numbers.tensor()).relu());
    }
    if (ranker != null) {
      parts.add(numbers.tensor());
    }
    return new Encoded(Tensor.concat(1, parts), restartProbabilities);
  }

  /** [pairs, feature width] to [pairs] log-odds. */
  public Tensor logits(Pass pass, Tensor features) {
    if (ranker == null) {
      return requireNonNull(head).applyDropping(pass, features).reshape(-1);
    }
    // The head learns to correct the ranker as it serves, which is without dropout.
    Pass whole = new Pass(pass.weights(), null);
    Tensor summary =
        ranker.summary(whole, features.slice(1, encodedWidth, encodedWidth + featureCount));
    Tensor rough = ranker.logits(whole, summary); // [pairs]
    if (head == null) {
      return rough;
    }
    Tensor correction =
        head.applyDropping(pass, Tensor.join(features.slice(1, 0, encodedWidth), summary));
    return rough.add(correction.reshape(-1).times(CORRECTION));
  }

  /** Some tables of features as one tensor. */
  public Tensor upload(List<float[]> tables) {
    return new Upload()
        .floats(
            tables,
            tables.stream().mapToLong(table -> table.length).sum() / featureCount,
            featureCount)
        .tensor();
  }

  /** The ranker's log-odds alone, for rows of features. */
  public Tensor rankerLogits(Pass pass, Tensor rows) {
    return requireNonNull(ranker).logits(pass, ranker.summary(pass, rows));
  }

  /**
   * The same weights, but with every pair's log-odds higher by this much. A shift needs a ranker.
   */
  public float[] shifted(float[] weights, double shift) {
    float[] shifted = weights.clone();
    if (shift != 0) {
      shifted[rankerWeights - 1] += (float) shift;
    }
    return shifted;
  }
}
