package tawrmac.model.training;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleConsumer;
import java.util.function.Supplier;
import tawrmac.model.Prefetcher;
import tawrmac.model.SeededRandom;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.metrics.Mean;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;

/**
 * The epochs of a model with a ranker. An epoch first takes the ranker through its examples in
 * random order. Some of them, cut down to the negatives that the ranker rates highest, then take
 * the full network through time, so that each pair's features are computed once for both.
 *
 * @param featureContext on a graph that holds the cutoffs of all examples
 */
record RankingEpochs(FeatureContext featureContext, EpochPlan plan, Prefetcher prefetcher) {
  /** The ranker's part of an epoch's time, about, for the progress bar. */
  private static final double RANKER_SHARE = 0.8;

  private record FullStep(
      List<TrainingExample> examples, FeatureContext.Sample sample, int batches) {}

  /** Learns from some groups of examples, and gives the mean loss of its first pass over each. */
  Mean epoch(
      int number,
      List<Supplier<List<TrainingExample>>> groups,
      int passes,
      Learner learner,
      DoubleConsumer progress) {
    FeatureContext salted = featureContext.salted(number);
    SeededRandom random = new SeededRandom(SeededRandom.mix(salted.seed(), "questions"));
    List<TrainingExample> held = new ArrayList<>();
    List<List<TrainingExample>> forNetwork = new ArrayList<>();
    Mean loss = new Mean();
    AtomicInteger made = new AtomicInteger();
    Runnable report = () -> progress.accept(RANKER_SHARE * made.get() / groups.size());
    prefetcher.inOrder(
        random.shuffled(groups).iterator(),
        group -> {
          made.incrementAndGet();
          report.run();
          held.addAll(group);
          if (forNetwork.size() < plan.fullSteps() && !group.isEmpty()) {
            forNetwork.add(
                List.copyOf(group.subList(0, Math.min(group.size(), plan.examplesPerStep()))));
          }
          if ((held.size() >= plan.held() && !plan.keeps()) || made.get() == groups.size()) {
            for (int pass = 0; pass < passes; pass++) {
              pass(
                  learner,
                  random.shuffled(held),
                  plan.examplesPerStep(),
                  pass == 0 ? loss : new Mean(),
                  report);
            }
            held.clear();
          }
        });
    fullSteps(
        salted,
        forNetwork,
        learner,
        prefetcher,
        random,
        fraction -> progress.accept(RANKER_SHARE + (1 - RANKER_SHARE) * fraction));
    return loss;
  }

  /** Takes the ranker through the examples once, in steps of about this size. */
  static void pass(
      Learner learner,
      List<TrainingExample> examples,
      int stepSize,
      Mean loss,
      Runnable checkRunning) {
    long steps = ((long) examples.size() + stepSize - 1) / stepSize;
    for (long step = 0; step < steps; step++) {
      checkRunning.run();
      List<TrainingExample> some =
          examples.subList(
              (int) (step * examples.size() / steps), (int) ((step + 1) * examples.size() / steps));
      loss.add(learner.rankerStep(TrainingExample.features(some), lossOf(some)), some.size());
    }
  }

  /** Takes the full network through time, with a step for each group. */
  static void fullSteps(
      FeatureContext salted,
      List<List<TrainingExample>> groups,
      Learner learner,
      Prefetcher prefetcher,
      SeededRandom random,
      DoubleConsumer progress) {
    TemporalGraph graph = salted.graph();
    learner.forget();
    prefetcher.inOrder(
        groups.stream()
            .sorted(Comparator.comparingInt(group -> group.get(0).cutoff().events()))
            .map(group -> withHardNegatives(group, learner, random))
            .toList(),
        some ->
            new FullStep(
                some,
                salted.sample(TrainingExample.pairs(some)),
                graph.batchesWithin(some.get(0).cutoff().events())),
        step -> {
          double fraction = (double) graph.batchStart(step.batches()) / graph.log().size();
          progress.accept(fraction);
          learner.step(
              salted,
              step.sample(),
              step.batches(),
              lossOf(step.examples()),
              (task, replayed) -> progress.accept(fraction));
        });
  }

  private static List<TrainingExample> withHardNegatives(
      List<TrainingExample> examples, Learner learner, SeededRandom random) {
    float[] logits = learner.rankerLogits(TrainingExample.features(examples));
    List<TrainingExample> kept = new ArrayList<>();
    int offset = 0;
    for (TrainingExample example : examples) {
      kept.add(example.withHardNegatives(logits, offset, EpochPlan.KEPT_CANDIDATES - 1, random));
      offset += example.candidates().size();
    }
    return kept;
  }

  private static Learner.Loss lossOf(List<TrainingExample> examples) {
    return (scope, logits) -> backward(scope, logits, RankingLoss.of(examples, logits.toArray()));
  }

  static double backward(Scope scope, Tensor logits, RankingLoss loss) {
    logits.mul(scope.floats(loss.slopes(), loss.slopes().length)).sum().backward();
    return loss.value();
  }
}
