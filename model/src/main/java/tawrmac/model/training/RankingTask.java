package tawrmac.model.training;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.function.DoubleConsumer;
import java.util.stream.Collectors;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.config.Config;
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
  private static final Depths DEPTHS = new Depths(Depths.ALL, 8, Depths.ALL);

  final ValidationExamples validation;
  private final RankingEpochs epochs;

  RankingTask(
      TrainingData data,
      Config config,
      ExampleGenerator.Factory forTraining,
      ExampleGenerator.Factory forValidation,
      Prefetcher prefetcher) {
    FeatureContext featureContext = data.featureContext(config);
    epochs =
        new RankingEpochs(
            featureContext,
            data,
            forTraining.over(featureContext, data.negatives()),
            config,
            prefetcher);
    validation = new ValidationExamples(data, config, forValidation, prefetcher);
  }

  @Override
  public double epoch(int number, Learner learner, DoubleConsumer progress) {
    return epochs.epoch(number, learner, progress);
  }

  @Override
  public int examples() {
    return epochs.examples();
  }

  @Override
  public String figure() {
    return "ranking score";
  }

  /**
   * The mean of 1 / log2(1 + rank) over the positives, among all targets and again among new ones.
   */
  @Override
  public double validate(Predictor predictor, Progress progress) {
    TemporalGraph graph = validation.graph;
    RankingPipeline pipeline =
        RankingPipeline.of(predictor, graph, ListDirection.PER_SOURCE, DEPTHS);
    Mean gains = new Mean();
    validation.forEachGroup(
        examples -> {
          Candidates batch = pipeline.candidates(examples.size(), progress);
          for (int i = 0; i < examples.size(); i++) {
            for (Candidate candidate : examples.get(i).candidates()) {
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
                example.candidates().stream()
                    .collect(Collectors.toMap(Candidate::target, candidate -> candidate));
            List<Candidate> bestFirst =
                lists.get(i).stream()
                    .map(ranked -> requireNonNull(byTarget.get(ranked.node())))
                    .toList();
            addGain(bestFirst, gains);
            addGain(bestFirst.stream().filter(Candidate::isNew).toList(), gains);
          }
        });
    return gains.value();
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
