package tawrmac.model.training;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import tawrmac.model.Draws;
import tawrmac.model.Helpers;
import tawrmac.model.Progress;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.Timeline;
import tawrmac.model.inference.Predictor;
import tawrmac.model.sampling.Sampler;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;

/**
 * Training for a top ten. An epoch first takes the ranker through fresh questions in random order.
 * Some of them, cut down to the rivals that the ranker rated highest, then take the full network
 * through time, so that each spread is computed once for both.
 */
final class RankingCourse implements Course {
  /** Questions that are close in time, and so read much the same memory, are made together. */
  private static final int GROUP = 5;

  /** The ranker's part of an epoch's time, about, for the progress bar. */
  private static final double RANKER_SHARE = 0.8;

  private final Sampler sampler;
  private final Timeline timeline;
  private final int start;
  private final Examiner questions;
  private final RankingValidation validation;
  private final Helpers helpers;
  private final Syllabus syllabus;

  /** Some questions, and the number of each among the epoch's. */
  private record Step(List<Question> questions, int[] numbers) {}

  private record FullStep(List<Question> questions, Sampler.Sample sample, int batches) {}

  RankingCourse(
      Sampler sampler,
      Negatives negatives,
      Config config,
      RankingValidation validation,
      Helpers helpers) {
    this.sampler = sampler;
    this.validation = validation;
    this.helpers = helpers;
    timeline = sampler.timeline();
    start = negatives.start();
    Double horizon = ModelKeys.horizon(config);
    questions =
        horizon != null
            ? new PeriodQuestions(sampler, negatives, config, horizon)
            : new Questions(
                sampler, negatives, config, config.get(ModelKeys.TRAIN_NEGATIVES).equals("mixed"));
    syllabus =
        Syllabus.of(
            config,
            sampler.design(),
            sampler.scales().inputs().width(),
            timeline.log().size() - start);
  }

  @Override
  public double epoch(int number, Learner learner, DoubleConsumer progress) {
    Sampler salted = sampler.salted(number);
    Draws draws = new Draws(Draws.mix(salted.seed(), "questions"));
    int size = syllabus.questionsPerStep();
    int[] events = drawEvents(draws);
    int[] order = shuffledInGroups(events.length, draws);
    Question[] kept = new Question[syllabus.fullSteps() * size];
    List<Step> latest = new ArrayList<>();
    Mean loss = new Mean();
    helpers.inOrder(
        IntStream.range(0, syllabus.steps()).boxed().toList(),
        step -> {
          int[] numbers = Arrays.copyOfRange(order, step * size, (step + 1) * size);
          int[] some = IntStream.of(numbers).map(i -> events[i]).toArray();
          return new Step(questions.at(some, new Draws(Draws.mix(salted.seed(), step))), numbers);
        },
        step -> {
          progress.accept(RANKER_SHARE * loss.weight() / syllabus.steps());
          loss.add(rankerStep(learner, step, logits -> keep(step, logits, kept, draws)), 1);
          latest.add(step);
          if (latest.size() > Syllabus.REVISED_STEPS) {
            latest.remove(0);
          }
          for (int revision = 0; revision < Syllabus.REVISIONS; revision++) {
            rankerStep(learner, latest.get(draws.nextInt(latest.size())), logits -> {});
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
   * The events at whose times an epoch's questions are asked. Those for the full network come
   * first, in time order, and each step's lie in one batch, as they must share their node memory.
   */
  private int[] drawEvents(Draws draws) {
    IntSupplier any = () -> start + draws.nextInt(Math.max(1, questions.end() - start));
    IntArrayList events = new IntArrayList();
    for (int event : IntStream.generate(any).limit(syllabus.fullSteps()).sorted().toArray()) {
      events.addElements(
          events.size(),
          timeline.drawFromBatchOf(event, start, syllabus.questionsPerStep(), draws));
    }
    while (events.size() < examples()) {
      int wanted = Math.min(GROUP, examples() - events.size());
      events.addElements(
          events.size(), timeline.drawFromBatchOf(any.getAsInt(), start, wanted, draws));
    }
    return events.toIntArray();
  }

  private static int[] shuffledInGroups(int count, Draws draws) {
    int[] groups = IntStream.range(0, (count + GROUP - 1) / GROUP).toArray();
    draws.shuffle(groups);
    return IntStream.of(groups)
        .flatMap(group -> IntStream.range(group * GROUP, Math.min(count, (group + 1) * GROUP)))
        .toArray();
  }

  private static double rankerStep(Learner learner, Step step, Consumer<float[]> logitsSeen) {
    return learner.rankerStep(
        step.questions().stream()
            .flatMap(question -> question.options().stream())
            .map(Question.Option::inputs)
            .toList(),
        (scope, logits) -> {
          float[] values = logits.toArray();
          logitsSeen.accept(values);
          return backward(scope, logits, RankingLoss.of(step.questions(), values));
        });
  }

  /** Thins those of a step's questions that are meant for the full network. */
  private static void keep(Step step, float[] logits, Question[] kept, Draws draws) {
    int offset = 0;
    for (int i = 0; i < step.numbers().length; i++) {
      Question question = step.questions().get(i);
      if (step.numbers()[i] < kept.length) {
        kept[step.numbers()[i]] =
            question.thinned(logits, offset, Syllabus.KEPT_OPTIONS - 1, draws);
      }
      offset += question.options().size();
    }
  }

  private void fullSteps(
      Sampler salted, List<Question> kept, Learner learner, DoubleConsumer progress) {
    learner.forget();
    int size = syllabus.questionsPerStep();
    helpers.inOrder(
        IntStream.range(0, syllabus.fullSteps())
            .mapToObj(step -> kept.subList(step * size, (step + 1) * size))
            .toList(),
        some ->
            new FullStep(
                some,
                salted.sample(Question.pairs(some)),
                timeline.batchesWithin(some.get(0).cut().events())),
        step -> {
          double fraction = (double) timeline.batchStart(step.batches()) / timeline.log().size();
          progress.accept(fraction);
          learner.step(
              salted,
              step.sample(),
              step.batches(),
              (scope, logits) ->
                  backward(scope, logits, RankingLoss.of(step.questions(), logits.toArray())),
              (task, replayed) -> progress.accept(fraction));
        });
  }

  static double backward(Scope scope, Tensor logits, RankingLoss loss) {
    logits.mul(scope.floats(loss.slopes(), loss.slopes().length)).sum().backward();
    return loss.value();
  }

  @Override
  public int examples() {
    return syllabus.steps() * syllabus.questionsPerStep();
  }

  @Override
  public double validate(Predictor predictor, Progress progress) {
    return validation.score(predictor, progress);
  }

  @Override
  public String figure() {
    return validation.figure();
  }
}
