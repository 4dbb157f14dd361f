package tawrmac.model.training;

import java.util.List;
import java.util.function.DoubleConsumer;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.config.Config;
import tawrmac.model.evaluation.Evaluation;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.inference.Predictor;
import tawrmac.model.metrics.Mean;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;

/**
 * The paper's training, for models without a ranker: every event in time order, against one
 * negative each, watching AP.
 */
record PairTask(TrainingData data, Config config, Evaluation validation, Prefetcher prefetcher)
    implements Task {
  @Override
  public Mean epoch(int number, Learner learner, DoubleConsumer progress) {
    return epoch(data.training(), number, learner, progress);
  }

  @Override
  public void refit(int number, Learner learner, DoubleConsumer progress) {
    epoch(data.learned(), number, learner, progress);
  }

  private Mean epoch(TemporalGraph graph, int number, Learner learner, DoubleConsumer progress) {
    FeatureContext salted = data.featureContext(graph, config).salted(number);
    Mean loss = new Mean();
    learner.forget();
    prefetcher.inOrder(
        new PairSteps(salted, new NegativePool(graph, data.start()), config),
        step -> {
          double fraction = loss.weight() / (graph.log().size() - data.start());
          progress.accept(fraction);
          double value =
              learner.step(
                  salted,
                  step.sample(),
                  step.batches(),
                  (scope, logits) -> {
                    Tensor corrections =
                        scope.floats(step.corrections(), step.corrections().length);
                    Tensor mean = loss(scope, logits.sub(corrections), step.events());
                    mean.backward();
                    return mean.toArray()[0];
                  },
                  (task, replayed) -> progress.accept(fraction));
          loss.add(value, step.events());
        });
    return loss;
  }

  /**
   * Binary cross-entropy for the logits of {@code count} positives followed by as many negatives.
   */
  static Tensor loss(Scope scope, Tensor logits, int count) {
    Tensor signs = Tensor.concat(0, List.of(scope.full(-1, count), scope.full(1, count)));
    return logits.mul(signs).softplus().sum().times(0.5 / count);
  }

  @Override
  public double validate(Predictor predictor, Progress progress) {
    return validation
        .areas(
            predictor.scorer(validation.graph(), prefetcher, progress),
            Evaluation.NegativeSampling.RANDOM)
        .ap();
  }

  @Override
  public String figure() {
    return "AP";
  }
}
