package tawrmac.model.training;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import tawrmac.model.Prefetcher;
import tawrmac.model.SeededRandom;
import tawrmac.model.config.Config;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.metrics.Mean;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;

/**
 * The epochs of a model with a ranker. An epoch first takes the ranker through fresh examples in
 * random order. Some of them, cut down to the negatives that the ranker rated highest, then take
 * the full network through time, so that each spread is computed once for both.
 */
final class RankingEpochs {
  /** Examples that are close in time, and so read much the same memory, are made together. */
  private static final int GROUP = 5;

  /** The ranker's part of an epoch's time, about, for the progress bar. */
  private static final double RANKER_SHARE = 0.8;

  private final FeatureContext featureContext;
  private final TemporalGraph graph;
  private final int start;
  private final ExampleGenerator examples;

  private final Prefetcher prefetcher;
  private final EpochPlan plan;

  /** Some examples, and the number of each among the epoch's. */
  private record Step(List<TrainingExample> examples, int[] numbers) {}

  private record FullStep(
      List<TrainingExample> examples, FeatureContext.Sample sample, int batches) {}

  RankingEpochs(
      FeatureContext featureContext,
      TrainingData data,
      ExampleGenerator examples,
      Config config,
      Prefetcher prefetcher) {
    this.featureContext = featureContext;
    start = data.firstExample();
    this.examples = examples;
    this.prefetcher = prefetcher;
    graph = featureContext.graph();
    plan =
        EpochPlan.of(
            config,
            featureContext.spec(),
            featureContext.scales().features().width(),
            data.trainEvents());
  }

  double epoch(int number, Learner learner, DoubleConsumer progress) {
    FeatureContext salted = featureContext.salted(number);
    SeededRandom random = new SeededRandom(SeededRandom.mix(salted.seed(), "questions"));
    int size = plan.examplesPerStep();
    int[] events = drawEvents(random);
    int[] order = shuffledInGroups(events.length, random);
    TrainingExample[] kept = new TrainingExample[plan.fullSteps() * size];
    List<Step> latest = new ArrayList<>();
    Mean loss = new Mean();
    prefetcher.inOrder(
        IntStream.range(0, plan.steps()).boxed().toList(),
        step -> {
          int[] numbers = Arrays.copyOfRange(order, step * size, (step + 1) * size);
          int[] some = IntStream.of(numbers).map(i -> events[i]).toArray();
          return new Step(
              examples.at(some, new SeededRandom(SeededRandom.mix(salted.seed(), step))), numbers);
        },
        step -> {
          progress.accept(RANKER_SHARE * loss.weight() / plan.steps());
          loss.add(rankerStep(learner, step, logits -> keep(step, logits, kept, random)), 1);
          latest.add(step);
          if (latest.size() > EpochPlan.REPLAYED_STEPS) {
            latest.remove(0);
          }
          for (int replay = 0; replay < EpochPlan.REPLAYS; replay++) {
            rankerStep(learner, latest.get(random.nextInt(latest.size())), logits -> {});
          }
        });
    fullSteps(
        salted,
        List.of(kept),
        learner,
        fraction -> progress.accept(RANKER_SHARE + (1 - RANKER_SHARE) * fraction));
    return loss.value();
  }

  /**
   * The events at which an epoch's examples have their cutoffs. Those for the full network come
   * first, in time order, and each step's lie in one batch, as they must share their node memory.
   */
  private int[] drawEvents(SeededRandom random) {
    IntSupplier any = () -> start + random.nextInt(Math.max(1, examples.end() - start));
    IntArrayList events = new IntArrayList();
    for (int event : IntStream.generate(any).limit(plan.fullSteps()).sorted().toArray()) {
      events.addElements(
          events.size(), graph.drawFromBatchOf(event, start, plan.examplesPerStep(), random));
    }
    while (events.size() < examples()) {
      int wanted = Math.min(GROUP, examples() - events.size());
      events.addElements(
          events.size(), graph.drawFromBatchOf(any.getAsInt(), start, wanted, random));
    }
    return events.toIntArray();
  }

  private static int[] shuffledInGroups(int count, SeededRandom random) {
    int[] groups = IntStream.range(0, (count + GROUP - 1) / GROUP).toArray();
    random.shuffle(groups);
    return IntStream.of(groups)
        .flatMap(group -> IntStream.range(group * GROUP, Math.min(count, (group + 1) * GROUP)))
        .toArray();
  }

  private static double rankerStep(Learner learner, Step step, Consumer<float[]> logitsSeen) {
    return learner.rankerStep(
        step.examples().stream()
            .flatMap(example -> example.candidates().stream())
            .map(Candidate::features)
            .toList(),
        (scope, logits) -> {
          float[] values = logits.toArray();
          logitsSeen.accept(values);
          return backward(scope, logits, RankingLoss.of(step.examples(), values));
        });
  }

  /** Keeps a step's examples for the full network, each with only its hard negatives. */
  private static void keep(Step step, float[] logits, TrainingExample[] kept, SeededRandom random) {
    int offset = 0;
    for (int i = 0; i < step.numbers().length; i++) {
      TrainingExample example = step.examples().get(i);
      if (step.numbers()[i] < kept.length) {
        kept[step.numbers()[i]] =
            example.withHardNegatives(logits, offset, EpochPlan.KEPT_CANDIDATES - 1, random);
      }
      offset += example.candidates().size();
    }
  }

  private void fullSteps(
      FeatureContext salted, List<TrainingExample> kept, Learner learner, DoubleConsumer progress) {
    learner.forget();
    int size = plan.examplesPerStep();
    prefetcher.inOrder(
        IntStream.range(0, plan.fullSteps())
            .mapToObj(step -> kept.subList(step * size, (step + 1) * size))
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
              (scope, logits) ->
                  backward(scope, logits, RankingLoss.of(step.examples(), logits.toArray())),
              (task, replayed) -> progress.accept(fraction));
        });
  }

  static double backward(Scope scope, Tensor logits, RankingLoss loss) {
    logits.mul(scope.floats(loss.slopes(), loss.slopes().length)).sum().backward();
    return loss.value();
  }

  int examples() {
    return plan.steps() * plan.examplesPerStep();
  }
}
