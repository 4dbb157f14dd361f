package tawrmac.model.training;

import java.util.ArrayList;
import java.util.List;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.SeededRandom;
import tawrmac.model.collaborative.Ties;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.inference.TrainedModel;
import tawrmac.model.metrics.Mean;
import tawrmac.model.network.Network;
import tawrmac.model.sampling.FeatureContext;

/**
 * Trains the ranker for baskets. It is a copy of the model's ranker that also reads the {@link
 * Ties}, and goes on to learn from {@link BasketExamples}. Only a call with a basket uses it, so
 * those examples change no other answer.
 */
final class BasketTrainer {
  /** There is one example for this many training events, within these bounds. */
  private static final int EVENTS_PER_EXAMPLE = 150;

  private static final int FEWEST_EXAMPLES = 200;

  private static final int MOST_EXAMPLES = 1000;

  /** A graph that has fewer visits than this gets no such ranker. */
  private static final int FEWEST_VISITS = 30;

  private static final int PASSES = 4;

  private BasketTrainer() {}

  /** The ranker's weights, or none if the graph has too few visits. */
  static float[] fit(
      TrainingData data,
      TrainedModel model,
      String device,
      Prefetcher prefetcher,
      Progress progress) {
    Config config = model.config();
    TrainedModel shape = model.forBaskets();
    TemporalGraph graph = config.get(ModelKeys.REFIT) ? data.learned() : data.training();
    // The passes are few and fixed, so their steps have the default size.
    EpochPlan plan =
        EpochPlan.of(
            config.without(List.of(ModelKeys.BATCH_SIZE)),
            data.spec(),
            data.scales().features().width(),
            data.trainEvents(),
            true);
    int count =
        Math.min(
            Math.min(plan.examples(), plan.held()),
            Math.max(
                FEWEST_EXAMPLES, Math.min(MOST_EXAMPLES, data.trainEvents() / EVENTS_PER_EXAMPLE)));
    SeededRandom random = new SeededRandom(SeededRandom.mix(model.seed(), "baskets"));
    Runnable report = () -> progress.report("Learning from baskets", 1);
    BasketExamples generator =
        new BasketExamples(
            new FeatureContext(graph, shape.spec(), shape.scales(), model.seed(), data.factors()),
            new NegativePool(graph, data.start()),
            config);
    List<TrainingExample> examples = new ArrayList<>();
    prefetcher.inOrder(
        generator
            .groups(data.firstRecent(generator.end()), generator.end(), count, random)
            .iterator(),
        group -> {
          report.run();
          examples.addAll(group);
        });
    if (examples.size() < FEWEST_VISITS) {
      return new float[0];
    }
    Network network = new Network(shape.spec(), shape.scales());
    StartingPoint origin = new StartingPoint(model, true);
    try (Learner learner =
        new Learner(
            network,
            config,
            origin.weights(network, shape.spec(), shape.scales(), model.seed()),
            Learner.rankerRate(origin, data.trainEvents()),
            device)) {
      for (int pass = 0; pass < PASSES; pass++) {
        RankingEpochs.pass(
            learner, random.shuffled(examples), plan.examplesPerStep(), new Mean(), report);
      }
      return learner.weights();
    }
  }
}
