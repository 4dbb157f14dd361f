package tawrmac.model.training;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.SeededRandom;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.inference.Predictor;
import tawrmac.model.metrics.Mean;
import tawrmac.model.metrics.Metrics;
import tawrmac.model.ranking.Candidates;
import tawrmac.model.ranking.Depths;
import tawrmac.model.ranking.ListDirection;
import tawrmac.model.ranking.RankedNode;
import tawrmac.model.ranking.RankingPipeline;
import tawrmac.model.sampling.FeatureContext;

/** A task for a model with a ranker. A subclass says what its examples are. */
abstract class RankingTask implements Task {
  /** Validation keeps every candidate, and the full network scores this many. */
  private static final Depths DEPTHS = new Depths(Depths.ALL, 5, Depths.ALL);

  private static final double CHANCE_LOSS_WEIGHT = 0.05;

  final TemporalGraph graph;
  ExampleSet training;
  final Prefetcher prefetcher;
  private final ExampleSet validation;
  private final RankingEpochs epochs;

  /**
   * Further examples of the validation period, for the refit; null if the validation examples are
   * all that it has.
   */
  private final @Nullable ExampleSet recent;

  RankingTask(
      TrainingData data, Config config, ExampleGenerator.Factory generator, Prefetcher prefetcher) {
    this.prefetcher = prefetcher;
    graph = data.learned();
    EpochPlan plan =
        EpochPlan.of(
            config,
            data.spec(),
            data.scales().features().width(),
            data.trainEvents(),
            data.origin().isWarm());
    FeatureContext featureContext = data.featureContext(graph, config);
    epochs = new RankingEpochs(featureContext, plan, prefetcher);
    int end = data.training().log().size();
    ExampleGenerator early =
        generator.over(
            data.featureContext(data.training(), config),
            new NegativePool(data.training(), data.start()));
    ExampleGenerator late = generator.over(featureContext, new NegativePool(graph, end));
    int from = plan.warm() ? data.firstRecent(early.end()) : data.start();
    long seed = config.get(ModelKeys.RANDOM_SEED);
    training =
        new ExampleSet(
            random -> early.groups(from, end, plan.examples(), random),
            SeededRandom.mix(seed, "training"),
            plan.keeps());
    int size = graph.log().size();
    validation =
        new ExampleSet(
            random ->
                end == size ? List.of() : late.groups(end, size, plan.validationExamples(), random),
            SeededRandom.mix(seed, "validation"),
            plan.keepsValidation());
    recent =
        ExampleGenerator.takesAll(end, size, plan.validationExamples())
            ? null
            : new ExampleSet(
                random -> late.groups(end, size, plan.examples(), random),
                SeededRandom.mix(seed, "refit"),
                false);
  }

  @Override
  public Mean epoch(int number, Learner learner, DoubleConsumer progress) {
    return epochs.epoch(number, training.groups(number), epochs.plan().passes(), learner, progress);
  }

  /**
   * Learns from the validation examples, and from further ones of that period, which is most like
   * the time to come. A short period has no more, and is joined by the training examples.
   */
  @Override
  public void refit(int number, Learner learner, DoubleConsumer progress) {
    // This also frees the training examples.
    training = Objects.requireNonNullElse(recent, training);
    epochs.epoch(
        number,
        Stream.concat(training.groups(number).stream(), validation.groups(0).stream()).toList(),
        recent == null
            ? epochs.plan().passes()
            : Math.max(EpochPlan.WARM_PASSES_OVER_FRESH, epochs.plan().passes()),
        learner,
        progress);
  }

  /** Passes on the validation examples, a group at a time. They are the same in every epoch. */
  final void forEachValidationGroup(Consumer<List<TrainingExample>> consumer) {
    prefetcher.inOrder(validation.groups(0).iterator(), consumer);
  }

  @Override
  public String figure() {
    return "ranking score";
  }

  /**
   * The mean of 1 / log2(1 + rank) over the positives, among all targets and again among new ones.
   * With a horizon, a part of the binary loss is subtracted, as a model can rank perfectly and
   * still give wrong chances.
   */
  @Override
  public double validate(Predictor predictor, Progress progress) {
    RankingPipeline pipeline =
        RankingPipeline.of(predictor, graph, ListDirection.PER_SOURCE, DEPTHS);
    Mean gains = new Mean();
    Mean chanceLoss = new Mean();
    forEachValidationGroup(
        examples -> {
          if (!ranksNextEvent()) {
            double[] logits = predictor.rankerLogits(graph, TrainingExample.pairs(examples));
            chanceLoss.add(RankingLoss.binaryOf(examples, logits), examples.size());
          }
          Candidates batch = pipeline.candidates(examples.size(), progress);
          for (int i = 0; i < examples.size(); i++) {
            for (Candidate candidate : examples.get(i).withoutIdlePairs()) {
              batch.add(
                  i,
                  candidate.source(),
                  candidate.target(),
                  examples.get(i).cutoff(),
                  candidate.features());
            }
          }
          List<List<RankedNode>> lists = batch.finish();
          for (int i = 0; i < examples.size(); i++) {
            TrainingExample example = examples.get(i);
            Map<Integer, Candidate> byTarget =
                example.withoutIdlePairs().stream()
                    .collect(Collectors.toMap(Candidate::target, candidate -> candidate));
            List<Candidate> bestFirst =
                lists.get(i).stream()
                    .map(ranked -> requireNonNull(byTarget.get(ranked.node())))
                    .toList();
            addGain(bestFirst, gains);
            addGain(bestFirst.stream().filter(Candidate::isNew).toList(), gains);
          }
        });
    return gains.value() - (chanceLoss.weight() > 0 ? CHANCE_LOSS_WEIGHT * chanceLoss.value() : 0);
  }

  /**
   * Only if there is a positive. A drawn negative stands for all those that it was drawn among,
   * which estimates the rank among all targets.
   */
  private static void addGain(List<Candidate> bestFirst, Mean gains) {
    Mean gain = new Mean();
    double rank = 1;
    for (Candidate candidate : bestFirst) {
      gain.add(Metrics.discount(rank), candidate.label());
      rank += candidate.drawn() ? 1 / candidate.chance() : 0;
    }
    if (gain.weight() > 0) {
      gains.add(gain.value(), 1);
    }
  }
}
