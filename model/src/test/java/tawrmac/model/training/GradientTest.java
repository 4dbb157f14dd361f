package tawrmac.model.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tawrmac.model.Logs;
import tawrmac.model.Progress;
import tawrmac.model.events.EventLog;
import tawrmac.model.inference.TrainedModel;
import tawrmac.model.network.Network;
import tawrmac.model.network.NodeMemory;
import tawrmac.model.network.Pass;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.tensor.Adam;
import tawrmac.model.tensor.Backend;
import tawrmac.model.tensor.Parameters;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;

class GradientTest {
  private static final EventLog LOG = Logs.random(5, 10, 120);
  private static final int BATCHES = 4;

  private TrainedModel model;
  private Network network;
  private FeatureContext featureContext;
  private FeatureContext.Sample sample;

  @ParameterizedTest
  @ValueSource(strings = {"gru", "lstm"})
  void everyWeightGetsTheGradientThatFiniteDifferencesGive(String cell) {
    model = Logs.untrained(LOG, Logs.config(Map.of("memoryCell", cell, "attentionLayers", 2)));
    network = new Network(model.spec(), model.scales());
    featureContext = model.featureContext(model.graphOf(LOG));
    Pairs pairs = new Pairs();
    int start = featureContext.graph().batchStart(BATCHES);
    for (int i = 0; i < 8; i++) {
      pairs.add(
          LOG.source(start + i % 4),
          i < 4 ? LOG.target(start + i) : i,
          LOG.cutoffAt(start + i % 4));
    }
    sample = featureContext.sample(pairs);
    try (Backend backend = new Backend("cpu");
        NodeMemory memory = new NodeMemory(backend, network.memoryCell())) {
      Adam adam = new Adam(backend, model.weights(), 1e-3);
      float[] gradient;
      try (Scope scope = backend.gradientScope()) {
        memory.advance(
            new Pass(network.parameters().views(adam.weights()), null),
            featureContext,
            BATCHES - 1,
            Progress.NONE);
        Tensor loss = loss(scope, adam.weights(), memory);
        reuseFreedBuffers();
        loss.backward();
        gradient = adam.gradient().toArray();
      }
      for (Parameters.Parameter parameter : network.parameters().all()) {
        // The shortlist ranker has no part in the log-odds.
        if (parameter.name().startsWith("shortlist.")) {
          continue;
        }
        // A bias on all keys shifts every score alike, which a softmax ignores.
        if (!parameter.name().equals("walks.key.bias")) {
          check(parameter, gradient, backend, memory);
        }
      }
    }
  }

  /** Steps along the parameter's own gradient, where the slope must be that gradient's length. */
  private void check(
      Parameters.Parameter parameter, float[] gradient, Backend backend, NodeMemory memory) {
    int[] places =
        IntStream.range(parameter.offset(), parameter.offset() + parameter.size()).toArray();
    double length =
        Math.sqrt(IntStream.of(places).mapToDouble(i -> (double) gradient[i] * gradient[i]).sum());
    assertThat(length).as(parameter.name()).isGreaterThan(1e-6);
    DoubleUnaryOperator lossAfter =
        step -> {
          float[] moved = model.weights().clone();
          for (int i : places) {
            moved[i] += (float) (step * gradient[i] / length);
          }
          try (Scope scope = backend.scope()) {
            return loss(scope, scope.floats(moved, moved.length), memory).toArray()[0];
          }
        };
    // Rounding spoils a small step, and a ReLU's kink or a flipped restart a large one.
    assertThat(
            DoubleStream.of(1e-3, 4e-3, 2e-2)
                .map(
                    step ->
                        (lossAfter.applyAsDouble(step) - lossAfter.applyAsDouble(-step))
                            / (2 * step)))
        .as(parameter.name())
        .anySatisfy(slope -> assertThat(slope).isCloseTo(length, within(0.02 * length + 1e-5)));
  }

  private Tensor loss(Scope scope, Tensor weights, NodeMemory memory) {
    Pass pass = new Pass(network.parameters().views(weights), null);
    return PairTask.loss(
        scope,
        network.logits(
            pass,
            network
                .encode(pass, featureContext, sample, memory.withNextBatch(featureContext))
                .features()),
        4);
  }

  /**
   * Collects, then fills new direct buffers with NaN, so that a tensor pointing into a freed one
   * shows.
   */
  private static void reuseFreedBuffers() {
    for (int round = 0; round < 3; round++) {
      System.gc();
      for (int i = 0; i < 2000; i++) {
        ByteBuffer buffer = ByteBuffer.allocateDirect(4 << i % 10);
        while (buffer.hasRemaining()) {
          buffer.putInt(-1);
        }
      }
    }
  }
}
