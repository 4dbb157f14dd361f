package tawrmac.model.training;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.floats.FloatArrayList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import tawrmac.model.Draws;
import tawrmac.model.Helpers;
import tawrmac.model.Progress;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Timeline;
import tawrmac.model.inference.Cascade;
import tawrmac.model.inference.Field;
import tawrmac.model.inference.Predictor;
import tawrmac.model.sampling.Sampler;

/**
 * The ranking figure that picks the best epoch: the mean of 1 / log2(1 + rank) over the right
 * answers of fixed questions about the validation events, among all targets and again among new
 * ones. A drawn rival stands for all those that it was drawn among, which estimates the rank among
 * all targets. With a horizon it is their mean log-likelihood.
 */
final class RankingValidation {
  private static final int GROUPS = 40;

  /** The questions of a group share their node memory, and so one pass of the network. */
  private static final int GROUP_SIZE = 25;

  private static final int RESCORED = 8;

  private final Timeline timeline;
  private final Examiner questions;
  private final boolean ofPeriod;
  private final List<int[]> groups = new ArrayList<>();
  private final long seed;
  private final Helpers helpers;

  RankingValidation(TrainingData data, Config config, Helpers helpers) {
    this.helpers = helpers;
    int start = data.split().trainEnd();
    int count = data.split().validationEnd() - start;
    timeline = data.whole().head(data.whole().log().head(start + count, new BitSet()));
    seed = Draws.mix(config.get(ModelKeys.RANDOM_SEED), "validation");
    Sampler sampler = new Sampler(timeline, data.design(), data.scales(), seed);
    Double horizon = ModelKeys.horizon(config);
    ofPeriod = horizon != null;
    Negatives negatives = new Negatives(timeline, start);
    questions =
        horizon != null
            ? new PeriodQuestions(sampler, negatives, config, horizon)
            : new Questions(sampler, negatives, config, false);
    Draws draws = new Draws(seed);
    int wanted = Math.min(GROUPS, 1 + count / GROUP_SIZE);
    for (int group = 0; group < wanted; group++) {
      int event = start + (int) ((long) group * Math.max(0, questions.end() - start) / wanted);
      groups.add(timeline.drawFromBatchOf(event, start, GROUP_SIZE, draws));
    }
  }

  String figure() {
    return ofPeriod ? "log-likelihood" : "ranking score";
  }

  double score(Predictor predictor, Progress progress) {
    Mean gains = new Mean();
    helpers.inOrder(
        IntStream.range(0, groups.size()).boxed().toList(),
        group -> questions.at(groups.get(group), new Draws(Draws.mix(seed, group))),
        some -> {
          if (ofPeriod) {
            double[] logits =
                predictor.logits(timeline, Question.pairs(some), Helpers.NONE, progress);
            float[] rounded = new float[logits.length];
            IntStream.range(0, logits.length).forEach(i -> rounded[i] = (float) logits[i]);
            gains.add(-RankingLoss.of(some, rounded).value(), 1);
            return;
          }
          List<Cascade.Ranked> ranked =
              Cascade.rank(
                  predictor,
                  timeline,
                  some.stream().map(RankingValidation::field).toList(),
                  RESCORED,
                  progress);
          for (int i = 0; i < some.size(); i++) {
            List<Question.Option> options = bestFirst(some.get(i), ranked.get(i).targets());
            addGains(options, gains);
            Adjacency own = timeline.adjacency(some.get(i).source());
            int now = some.get(i).cut().events();
            addGains(
                options.stream()
                    .filter(option -> own.latestWith(option.target(), now) < 0)
                    .toList(),
                gains);
          }
        });
    return gains.value();
  }

  private static Field field(Question question) {
    FloatArrayList inputs = new FloatArrayList();
    question.options().forEach(option -> inputs.addElements(inputs.size(), option.inputs()));
    int[] targets = question.options().stream().mapToInt(Question.Option::target).toArray();
    return new Field(question.source(), question.cut(), targets, inputs.toFloatArray());
  }

  private static List<Question.Option> bestFirst(Question question, int[] targets) {
    Map<Integer, Question.Option> byTarget = new HashMap<>();
    question.options().forEach(option -> byTarget.put(option.target(), option));
    return IntStream.of(targets).mapToObj(target -> requireNonNull(byTarget.get(target))).toList();
  }

  /** Adds a question's gain, if it has a right answer among these options. */
  private static void addGains(List<Question.Option> bestFirst, Mean gains) {
    Mean gain = new Mean();
    double rank = 1;
    for (Question.Option option : bestFirst) {
      gain.add(Math.log(2) / Math.log(1 + rank), option.truth());
      rank += option.drawn() ? 1 / option.chance() : 0;
    }
    if (gain.weight() > 0) {
      gains.add(gain.value(), 1);
    }
  }
}
