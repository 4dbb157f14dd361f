package tawrmac.model.training;

import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import tawrmac.model.Draws;
import tawrmac.model.config.Config;
import tawrmac.model.events.Cut;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Probe;
import tawrmac.model.events.Timeline;
import tawrmac.model.inputs.InputReader;
import tawrmac.model.inputs.Mixture;
import tawrmac.model.sampling.Sampler;

/**
 * Asks which links a source, idle or not, makes within a period. The source is chosen by its past
 * alone, and each option weighs as many pairs as it stands for, so the loss is least at the true
 * chances.
 */
final class PeriodQuestions implements Examiner {
  /**
   * Active sources have most of the links to learn from, so this share is drawn from recent events.
   */
  private static final double ACTIVE_SHARE = 0.6;

  /** Recent is this share of the training events. */
  private static final double RECENT = 0.3;

  private static final int ANSWERS = 2 * Questions.ANSWERS;

  private final Sampler sampler;
  private final Timeline timeline;
  private final Negatives negatives;
  private final Mixture mixture;
  private final double horizon;
  private final int end;

  PeriodQuestions(Sampler sampler, Negatives negatives, Config config, double horizon) {
    this.sampler = sampler;
    this.negatives = negatives;
    this.horizon = horizon;
    timeline = sampler.timeline();
    mixture = Mixture.of(config);
    end = timeline.log().followedBy(horizon, timeline.log().size());
  }

  @Override
  public int end() {
    return end;
  }

  @Override
  public List<Question> at(int[] events, Draws draws) {
    InputReader reader = sampler.reader();
    return IntStream.of(events)
        .mapToObj(event -> question(Math.min(event, end - 1), reader, draws))
        .toList();
  }

  private Question question(int now, InputReader reader, Draws draws) {
    EventLog log = timeline.log();
    Cut cut = log.cutAt(now);
    int until = log.before(log.time(now).plus(horizon));
    int source = source(cut, draws);
    IntLinkedOpenHashSet coming = timeline.adjacency(source).targetsBetween(cut.events(), until);
    int[] answers = coming.toIntArray();
    draws.shuffle(answers);
    int shown = Math.min(ANSWERS, answers.length);
    Rivals rivals =
        new Rivals(timeline, reader, new Probe(source, cut), mixture, negatives.targetsFor(until));
    IntFunction<float[]> inputs = target -> sampler.inputs(reader, source, new int[] {target}, cut);
    List<Question.Option> options = new ArrayList<>();
    for (int i = 0; i < shown; i++) {
      options.add(
          new Question.Option(
              source,
              answers[i],
              (double) answers.length / shown,
              false,
              1,
              0,
              inputs.apply(answers[i])));
    }
    for (int target : rivals.draw(negatives, draws).toIntArray()) {
      if (!coming.contains(target)) {
        double chance = rivals.chance(target);
        options.add(
            new Question.Option(source, target, 0, true, chance, 1 / chance, inputs.apply(target)));
      }
    }
    return options.isEmpty()
        ? new Question(
            source,
            cut,
            List.of(new Question.Option(source, source, 0, false, 1, 0, inputs.apply(source))),
            1,
            true)
        : new Question(source, cut, options, 1, true);
  }

  private int source(Cut cut, Draws draws) {
    Cut others = cut.context();
    if (others != null && others.events() > 0 && draws.nextInt(2) == 0) {
      return recentSource(timeline.context(), others.events(), draws);
    }
    int known = Math.max(1, cut.events());
    return draws.nextDouble() < ACTIVE_SHARE
        ? recentSource(timeline, known, draws)
        : negatives.pools().drawSource(known, draws);
  }

  private static int recentSource(Timeline from, int known, Draws draws) {
    int event =
        known - 1 - draws.nextInt((int) Math.min(known, 1 + RECENT * from.scale().events()));
    return from.directedness() == Directedness.UNDIRECTED && draws.nextInt(2) == 0
        ? from.log().target(event)
        : from.log().source(event);
  }
}
