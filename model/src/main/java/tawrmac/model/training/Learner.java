package tawrmac.model.training;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Draws;
import tawrmac.model.Progress;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.evaluation.Pools;
import tawrmac.model.network.MemoryCell;
import tawrmac.model.network.MemorySource;
import tawrmac.model.network.Network;
import tawrmac.model.network.NodeMemory;
import tawrmac.model.network.Pass;
import tawrmac.model.sampling.Sampler;
import tawrmac.model.tensor.Adam;
import tawrmac.model.tensor.Backend;
import tawrmac.model.tensor.Dropout;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;

/** The weights while they are being fitted, and one pass over the training events. */
public final class Learner implements AutoCloseable {
  /** The moving average of the weights looks back about this many steps at most. */
  private static final double AVERAGED_STEPS = 200;

  private final Network network;
  private final Config config;
  private final Backend backend;
  private final Adam adam;
  private final Dropout dropout;
  private final Tensor average;
  private int steps;

  Learner(Network network, Config config, float[] initial, String device) {
    this.network = network;
    this.config = config;
    dropout =
        new Dropout(
            config.get(ModelKeys.DROPOUT),
            new Draws(Draws.mix(config.get(ModelKeys.RANDOM_SEED), "dropout")));
    backend = new Backend(device);
    try (Scope scope = backend.scope()) {
      adam = new Adam(backend, initial, config.get(ModelKeys.LEARNING_RATE));
      average = scope.keep(adam.weights().copy());
    } catch (RuntimeException e) {
      backend.close();
      throw e;
    }
  }

  Backend backend() {
    return backend;
  }

  /**
   * Trains on the timeline's events from {@code start}, and gives the mean loss. The helper samples
   * each step while the one before it computes.
   */
  double epoch(Sampler sampler, Pools pools, int start, Executor helper, DoubleConsumer progress) {
    Examples examples = new Examples(sampler, pools, config, start);
    MemoryCell cell = network.memoryCell();
    int total = sampler.timeline().log().size() - start;
    int done = 0;
    double losses = 0;
    try (NodeMemory memory = cell == null ? null : new NodeMemory(backend, cell)) {
      Optional<Examples.Step> next = examples.next();
      while (next.isPresent()) {
        double fraction = (double) done / total;
        progress.accept(fraction);
        CompletableFuture<Optional<Examples.Step>> following =
            CompletableFuture.supplyAsync(examples::next, helper);
        losses +=
            step(sampler, next.get(), memory, (task, replayed) -> progress.accept(fraction))
                * next.get().events();
        done += next.get().events();
        next = following.join();
      }
    }
    return losses / total;
  }

  private double step(
      Sampler sampler, Examples.Step step, @Nullable NodeMemory memory, Progress progress) {
    double value;
    try (Scope scope = backend.gradientScope()) {
      Pass pass = new Pass(network.parameters().views(adam.weights()), dropout);
      if (memory != null) {
        memory.advance(pass, sampler, step.batches() - 1, progress);
      }
      MemorySource source =
          memory != null && step.batches() > 0
              ? memory.withNextBatch(sampler)
              : (current, upload, nodes) -> requireNonNull(memory).stage(upload, nodes);
      Tensor logits =
          network.logits(pass, network.encode(pass, sampler, step.sample(), source).features());
      Tensor loss =
          loss(
              scope,
              logits.sub(scope.floats(step.corrections(), step.corrections().length)),
              step.events());
      loss.backward();
      value = loss.toArray()[0];
    }
    if (!Double.isFinite(value)) {
      throw UserError.of("The loss is not finite at step %d. Lower `learningRate`.", steps + 1);
    }
    adam.step();
    steps++;
    double share =
        config.get(ModelKeys.WEIGHT_AVERAGING)
            ? Math.max(1 / AVERAGED_STEPS, 9.0 / (8 + steps))
            : 1;
    backend.run(() -> average.moveTowards(adam.weights(), share));
    return value;
  }

  /**
   * Binary cross-entropy for the logits of {@code count} positives followed by as many negatives.
   */
  static Tensor loss(Scope scope, Tensor logits, int count) {
    Tensor signs = Tensor.concat(0, List.of(scope.full(-1, count), scope.full(1, count)));
    return logits.mul(signs).softplus().sum().times(0.5 / count);
  }

  /** The weights to validate and keep. */
  float[] weights() {
    return backend.read(average::toArray);
  }

  @Override
  public void close() {
    backend.close();
  }
}
