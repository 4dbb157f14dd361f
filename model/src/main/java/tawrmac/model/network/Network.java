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
import tawrmac.model.inputs.Design;
import tawrmac.model.inputs.History;
import tawrmac.model.sampling.NeighborSample;
import tawrmac.model.sampling.PairBatch;
import tawrmac.model.sampling.Sampler;
import tawrmac.model.sampling.WalkSample;
import tawrmac.model.tensor.Parameters;
import tawrmac.model.tensor.Tensor;
import tawrmac.model.tensor.Upload;

/**
 * Temporal anonymous walks with restart, memory augmentation and neighbour co-occurrence, after
 * Farokhi, Qi and Karimi, "TAWRMAC: A Novel Dynamic Graph Representation Learning Method". Beyond
 * the paper, the link head also reads the pair's history, see {@link History}.
 */
public final class Network {
  private final Parameters parameters = new Parameters();
  private final @Nullable MemoryCell cell;
  private final @Nullable StateEncoder states;
  private final @Nullable CooccurrenceEncoder cooccurrence;
  private final @Nullable RestartHead restart;
  private final @Nullable WalkEncoder walks;
  private final @Nullable Mlp history;
  private final Mlp head;
  private final int historyInputs;
  private final Map<String, Integer> widths = new LinkedHashMap<>();

  /**
   * What the components make of a batch.
   *
   * @param features [pairs, head inputs], laid out as {@link #widths} says
   * @param restartProbabilities by probe; empty without walks
   */
  public record Encoded(Tensor features, float[] restartProbabilities) {}

  public Network(Design design, Scales scales) {
    Architecture architecture = design.architecture();
    Architecture.Memory memoryShape = architecture.memory();
    Architecture.Cooccurrence cooccurrenceShape = architecture.cooccurrence();
    Architecture.Walks walkShape = architecture.walks();
    TimeEncoder time = new TimeEncoder(parameters, architecture);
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
    historyInputs = design.inputs().width(scales);
    int historyWidth = architecture.historyWidth();
    history =
        architecture.hasHistory()
            ? new Mlp(parameters, "history", historyInputs, historyWidth, historyWidth)
            : null;
    if (history != null) {
      widths.put("history", historyWidth);
    }
    head = new Mlp(parameters, "head", headInputs(), architecture.headWidth(), 1);
  }

  public Parameters parameters() {
    return parameters;
  }

  /** Null if the model has no memory component. */
  public @Nullable MemoryCell memoryCell() {
    return cell;
  }

  /** Each component's share of the head's inputs, in order. */
  public Map<String, Integer> widths() {
    return Collections.unmodifiableMap(widths);
  }

  public int headInputs() {
    return widths.values().stream().mapToInt(Integer::intValue).sum();
  }

  /** The partner-free state of each probe: [probes, memory width]. Needs the memory component. */
  public Tensor states(Pass pass, NeighborSample sample, MemorySource memory) {
    return requireNonNull(states).stage(pass, new Upload(), sample, memory).get();
  }

  /** Runs the components. Inputs travel in two uploads, as the walks wait for the restart head. */
  public Encoded encode(Pass pass, Sampler sampler, Sampler.Sample sample, MemorySource memory) {
    PairBatch batch = sample.batch();
    Upload upload = new Upload();
    Upload.Slot sides =
        upload.rows(
            IntStream.range(0, 2 * batch.size()).map(batch::probeOf).toArray(),
            batch.probes().size());
    Supplier<Tensor> stagedStates =
        states == null
            ? null
            : states.stage(pass, upload, requireNonNull(sample.neighbors()), memory);
    Supplier<Tensor> stagedCounts =
        cooccurrence == null
            ? null
            : cooccurrence.stage(pass, upload, requireNonNull(sample.cooccurrence()));
    Function<@Nullable Tensor, RestartHead.Probabilities> stagedRestart =
        restart == null ? null : restart.stage(pass, upload, sampler, batch.probes());
    Upload.Slot numbers =
        upload.floats(sample.inputs(), batch.size(), history == null ? 0 : historyInputs);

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
              sampler, requireNonNull(sampler.architecture().walks()), batch, restartProbabilities);
      parts.add(walks.stage(pass, new Upload(), drawn).get());
      parts.add(probabilities.tensor().rows(sides.tensor()).reshape(batch.size(), 2));
    }
    if (history != null) {
      parts.add(history.applyDropping(pass, numbers.tensor()).relu());
    }
    return new Encoded(Tensor.concat(1, parts), restartProbabilities);
  }

  /** The link head: [pairs, head inputs] to [pairs] log-odds. */
  public Tensor logits(Pass pass, Tensor features) {
    return head.applyDropping(pass, features).reshape(-1);
  }
}
