package tawrmac.benchmarks;

import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import tawrmac.launcher.Checkout;
import tawrmac.model.Prefetcher;
import tawrmac.model.SeededRandom;
import tawrmac.model.config.Components;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.format.PretrainedModel;
import tawrmac.model.tensor.TensorEngine;
import tawrmac.model.training.Pretrainer;

/** Makes the pre-trained model from generated graphs alone. It needs no server and no data. */
final class Pretraining {
  static final int GRAPHS = 1000;

  private static final int PASSES = 5;

  private Pretraining() {}

  /** With {@code encoders}, the paper's three components learn too. */
  static byte[] run(long seed, int graphs, boolean encoders) {
    TensorEngine.configure(Checkout.gathered("native"), null);
    TensorEngine.useThreads(1);
    Pretrainer pretrainer =
        new Pretrainer(
            Config.parse(
                Map.of(
                    "components",
                    encoders ? Components.ALL : Components.RANKER,
                    "maxEpochs",
                    PASSES,
                    "randomSeed",
                    seed,
                    "learningRate",
                    0.001),
                ModelKeys.ALL));
    int helpers = Runtime.getRuntime().availableProcessors() - 1;
    ExecutorService threads = Executors.newCachedThreadPool();
    try {
      new Prefetcher(threads, helpers)
          .inOrder(
              IntStream.range(0, graphs).boxed().toList(),
              number -> {
                TensorEngine.useThreads(1);
                GeneratedGraph graph = GeneratedGraph.of(SeededRandom.mix(seed, number));
                if (number % 50 == 0) {
                  System.err.println("Graph " + number + " of " + graphs);
                }
                return pretrainer.sample(
                    graph.log(), graph.directedness(), SeededRandom.mix(~seed, number));
              },
              pretrainer::add);
    } finally {
      threads.shutdown();
    }
    return PretrainedModel.toBytes(
        pretrainer.train((status, fraction) -> System.err.println(status)));
  }
}
