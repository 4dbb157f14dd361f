package tawrmac.model.training;

import java.util.List;
import java.util.function.DoubleConsumer;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.config.Config;
import tawrmac.model.evaluation.Evaluation;
import tawrmac.model.inference.Predictor;
import tawrmac.model.metrics.Mean;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;

/**
 * The paper's training, for models without a ranker: every event in time order, against one
 * negative each, watching AP.
 */
record PairTask(
    FeatureContext featureContext,
    NegativePool negatives,
    Config config,
    Evaluation validation,
    Prefetcher prefetcher)
    implements Task {
  @Override
  public double epoch(int number, Learner learner, DoubleConsumer progress) {
    FeatureContext salted = featureContext.salted(number);
    Mean loss = new Mean();
    learner.forget();
    prefetcher.inOrder(
        new PairSteps(salted, negatives, config),
        step -> {
          double fraction = loss.weight() / examples();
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
    return loss.value();
  }

  /**
   * Binary cross-entropy for the logits of {@code count} positives followed by as many negatives.
   */
  static Tensor loss(Scope scope, Tensor logits, int count) {
    Tensor signs = Tensor.concat(0, List.of(scope.full(-1, count), scope.full(1, count)));
    return logits.mul(signs).softplus().sum().times(0.5 / count);
  }

  @Override
  public int examples() {
    return featureContext.graph().log().size() - negatives.start();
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
