package tawrmac.model.training;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Progress;
import tawrmac.model.SeededRandom;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.network.MemoryCell;
import tawrmac.model.network.MemorySource;
import tawrmac.model.network.Network;
import tawrmac.model.network.NodeMemory;
import tawrmac.model.network.Pass;
import tawrmac.model.network.ShortlistRanker;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.tensor.Backend;
import tawrmac.model.tensor.Dropout;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;

/**
 * The weights while they are being fitted. The ranker and the rest of the network take separate
 * steps: the rest learns to correct the ranker as it will be kept.
 */
final class Learner implements AutoCloseable {
  /**
   * The ranker is shallow and its weights are averaged, so from random weights it bears this many
   * times the rate.
   */
  private static final double RANKER_RATE = 2.5;

  /**
   * A ranker that has learned before moves at the plain rate on a graph of this many training
   * events. Its rate grows with their root, as a small graph could only spoil what it knows.
   */
  private static final double EVENTS_AT_PLAIN_RATE = 16_000;

  /** The shortlist ranker learns in one step of this many. */
  private static final int SHORTLIST_EVERY = 2;

  private final Network network;
  private final Backend backend;
  private final Dropout dropout;
  private final @Nullable Optimiser ranker;
  private final @Nullable Optimiser rest;
  private @Nullable NodeMemory memory;
  private int rankerSteps;

  /** Sends the gradient of a loss back through the logits, and gives its value. */
  @FunctionalInterface
  interface Loss {
    double backward(Scope scope, Tensor logits);
  }

  /** How many times the plain rate the ranker's weights move at. */
  static double rankerRate(StartingPoint origin, int trainEvents) {
    return origin.isWarm()
        ? Math.min(RANKER_RATE, Math.sqrt(trainEvents / EVENTS_AT_PLAIN_RATE))
        : RANKER_RATE;
  }

  /**
   * A weight of the ranker that starts at zero has everything to learn, and so moves at the full
   * rate.
   */
  Learner(Network network, Config config, float[] initial, double rankerRate, String device) {
    this.network = network;
    dropout =
        new Dropout(
            config.get(ModelKeys.DROPOUT),
            new SeededRandom(SeededRandom.mix(config.get(ModelKeys.RANDOM_SEED), "dropout")));
    backend = new Backend(device);
    int split = network.rankerWeights();
    try {
      ranker =
          split == 0
              ? null
              : new Optimiser(
                  backend,
                  Arrays.copyOf(initial, split),
                  config,
                  weight -> weight == 0 ? RANKER_RATE : rankerRate);
      rest =
          split == initial.length
              ? null
              : new Optimiser(
                  backend, Arrays.copyOfRange(initial, split, initial.length), config, weight -> 1);
    } catch (RuntimeException e) {
      backend.close();
      throw e;
    }
  }

  Backend backend() {
    return backend;
  }

  /** One step of the ranker on a table of features. */
  double rankerStep(List<float[]> features, Loss loss) {
    double value;
    try (Scope scope = backend.gradientScope()) {
      Pass pass =
          new Pass(network.parameters().views(requireNonNull(ranker).weights(), 0), dropout);
      Tensor rows = network.upload(features);
      Tensor logits = network.rankerLogits(pass, rows);
      value = loss.backward(scope, logits);
      ShortlistRanker shortlist = network.shortlist();
      if (shortlist != null && rankerSteps++ % SHORTLIST_EVERY == 0) {
        // Those views have had their backward pass.
        shortlist.imitate(
            new Pass(network.parameters().views(ranker.weights(), 0), null),
            rows,
            logits.toArray());
      }
    }
    ranker.step(value);
    return value;
  }

  /** The log-odds that the ranker, as it would be kept, gives a table of features. */
  float[] rankerLogits(List<float[]> features) {
    return backend.read(
        () ->
            network
                .rankerLogits(
                    new Pass(network.parameters().views(requireNonNull(ranker).average(), 0), null),
                    network.upload(features))
                .toArray());
  }

  /** Empties the node memory, for a new pass through time. */
  void forget() {
    MemoryCell cell = network.memoryCell();
    if (memory != null) {
      memory.close();
    }
    memory = cell == null ? null : new NodeMemory(backend, cell);
  }

  /**
   * One step of all but the ranker.
   *
   * @param batches how many batches the sample's node memory holds; no fewer than in the last step
   */
  double step(
      FeatureContext featureContext,
      FeatureContext.Sample sample,
      int batches,
      Loss loss,
      Progress progress) {
    double value;
    NodeMemory past = memory;
    try (Scope scope = backend.gradientScope()) {
      List<Tensor> weights = new ArrayList<>();
      if (ranker != null) {
        weights.addAll(network.parameters().views(ranker.average(), 0));
      }
      weights.addAll(
          network.parameters().views(requireNonNull(rest).weights(), network.rankerWeights()));
      Pass pass = new Pass(weights, dropout);
      if (past != null) {
        past.aimAt(featureContext, batches);
        past.advance(pass, featureContext, batches - 1, progress);
      }
      MemorySource source =
          past != null && batches > 0
              ? past.withNextBatch(featureContext)
              : (current, upload, nodes) -> requireNonNull(past).stage(upload, nodes);
      value =
          loss.backward(
              scope,
              network.logits(
                  pass, network.encode(pass, featureContext, sample, source).features()));
    }
    rest.step(value);
    return value;
  }

  /** The weights to validate and keep. */
  float[] weights() {
    List<Tensor> parts =
        Stream.of(ranker, rest).filter(Objects::nonNull).map(Optimiser::average).toList();
    return backend.read(() -> Tensor.concat(0, parts).toArray());
  }

  @Override
  public void close() {
    backend.close();
  }
}
