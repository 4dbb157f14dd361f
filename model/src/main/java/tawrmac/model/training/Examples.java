package tawrmac.model.training;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import tawrmac.model.Draws;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.evaluation.Pools;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cut;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Probe;
import tawrmac.model.events.Timeline;
import tawrmac.model.inputs.Circle;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.sampling.Sampler;

/** One epoch's training steps, in time order. Used by one thread at a time. */
final class Examples {
  /**
   * Negatives include targets that first appear up to this share of the training events later. With
   * none, the model would learn that a node without history is always the true target.
   */
  private static final double LOOK_AHEAD = 0.1;

  /**
   * A forecast example is asked about up to this share of the training events before it happens.
   */
  private static final double HORIZON = 0.15;

  private static final int FORECAST_DRAWS = 8;

  /** The share of mixed negatives that are pairs seen before. */
  private static final double PAST_SHARE = 0.5;

  private final Sampler sampler;
  private final EventLog log;
  private final Pools pools;
  private final Draws draws;
  private final int start;
  private final int batchSize;
  private final boolean mixed;
  private final double forecastShare;
  private final double partnerShare;
  private int batch;
  private int[] events = new int[0];
  private int taken;

  /**
   * Pairs to learn from, positives first and then a negative for each.
   *
   * @param batches how many batches their node memory holds
   * @param corrections per pair, the log of how much likelier it is to be drawn as a negative than
   *     under a uniform draw. The loss subtracts it, so that the model still learns the odds
   *     against a uniform one.
   */
  record Step(Sampler.Sample sample, int batches, float[] corrections) {
    int events() {
      return corrections.length / 2;
    }
  }

  private record Question(int source, int target, double correction) {
    Question flipped() {
      return new Question(/* source= */ target, /* target= */ source, correction);
    }
  }

  private record Example(Question positive, Question negative, Cut cut) {}

  Examples(Sampler sampler, Pools pools, Config config, int start) {
    this.sampler = sampler;
    this.pools = pools;
    this.start = start;
    log = sampler.timeline().log();
    draws = new Draws(Draws.mix(sampler.seed(), "examples"));
    batchSize = config.get(ModelKeys.BATCH_SIZE);
    mixed = config.get(ModelKeys.TRAIN_NEGATIVES).equals("mixed");
    forecastShare = config.get(ModelKeys.FORECAST_FRACTION);
    partnerShare = mixed ? 0 : config.get(ModelKeys.PARTNER_FRACTION);
    batch = sampler.timeline().batchesWithin(start) - 1;
  }

  /** The next step, or nothing at the end of the epoch. */
  Optional<Step> next() {
    Timeline timeline = sampler.timeline();
    while (taken == events.length) {
      if (batch >= 0 && timeline.batchEnd(batch) == log.size()) {
        return Optional.empty();
      }
      batch++;
      // A large tie makes many steps, and its fixed order would put one source's events in each.
      events =
          IntStream.range(Math.max(start, timeline.batchStart(batch)), timeline.batchEnd(batch))
              .toArray();
      draws.shuffle(events);
      taken = 0;
    }
    int left = events.length - taken;
    int count = left / Math.max(1, Math.round((float) left / batchSize));
    List<Example> examples =
        IntStream.range(taken, taken + count).mapToObj(i -> example(events[i])).toList();
    taken += count;
    Pairs pairs = new Pairs();
    float[] corrections = new float[2 * count];
    for (int i = 0; i < corrections.length; i++) {
      Example example = examples.get(i % count);
      Question question = i < count ? example.positive() : example.negative();
      pairs.add(question.source(), question.target(), example.cut());
      corrections[i] = (float) question.correction();
    }
    return Optional.of(new Step(sampler.sample(pairs), batch, corrections));
  }

  private Example example(int now) {
    Cut cut = log.cutAt(now);
    int event = draws.nextDouble() < forecastShare ? laterEvent(now, cut) : now;
    Directedness directedness = sampler.timeline().directedness();
    boolean swap = directedness == Directedness.UNDIRECTED && draws.nextInt(2) == 0;
    int source = swap ? log.target(event) : log.source(event);
    int target = swap ? log.source(event) : log.target(event);
    int targets =
        pools.targetsWithin(
            (int) Math.min(log.size(), log.tieEnd(event) + LOOK_AHEAD * (log.size() - start)));

    // Few uniform draws hit a partner, yet telling partners apart is most of the task.
    Circle circle = new Circle(sampler.timeline(), new Probe(source, cut));
    IntArrayList partners =
        IntArrayList.toList(
            IntStream.range(0, circle.size())
                .map(circle::partner)
                .filter(node -> sampler.timeline().adjacency(node).isTarget(cut)));
    double share = partners.isEmpty() ? 0 : partnerShare;
    IntFunction<Question> towards =
        node ->
            new Question(
                source,
                node,
                Math.log(
                    1 - share + (partners.contains(node) ? share * targets / partners.size() : 0)));
    Question positive = towards.apply(target);
    Question negative =
        towards.apply(
            draws.nextDouble() < share
                ? partners.getInt(draws.nextInt(partners.size()))
                : pools.target(draws.nextInt(targets)));
    int idle = mixed && draws.nextDouble() < PAST_SHARE ? idlePair(now, cut) : -1;
    if (idle >= 0) {
      negative = new Question(log.source(idle), log.target(idle), 0);
    }
    return directedness.symmetric() && draws.nextInt(2) == 0
        ? new Example(positive.flipped(), negative.flipped(), cut)
        : new Example(positive, negative, cut);
  }

  /**
   * An event within the horizon. A forecast serves quiet sources as much as busy ones, so of a few
   * draws this takes the one whose source does least within the horizon.
   */
  private int laterEvent(int now, Cut cut) {
    int reach = (int) Math.min(log.size() - now, 1 + HORIZON * (log.size() - start));
    int end = log.tieEnd(now + reach - 1);
    int best = now;
    int least = Integer.MAX_VALUE;
    for (int attempt = 0; attempt < FORECAST_DRAWS; attempt++) {
      int event = now + draws.nextInt(reach);
      Adjacency source = sampler.timeline().adjacency(log.source(event));
      int activity = source.before(end) - source.before(cut.events());
      if (activity < least) {
        least = activity;
        best = event;
      }
    }
    return best;
  }

  /**
   * The first event of a pair seen before the cut that has no event at this time, or -1. Half of
   * the draws take one of the newest pairs, which are the hardest to tell from active ones.
   */
  private int idlePair(int now, Cut cut) {
    int to = pools.pairsWithin(cut.events());
    int from =
        draws.nextInt(2) == 0
            ? 0
            : pools.pairsWithin((int) (cut.events() - LOOK_AHEAD * (log.size() - start)));
    for (int attempt = 0; attempt < 4 && from < to; attempt++) {
      int event = pools.pairEvent(from + draws.nextInt(to - from));
      if (sampler
              .timeline()
              .adjacency(log.source(event))
              .latestWith(log.target(event), true, log.tieEnd(now))
          < cut.events()) {
        return event;
      }
    }
    return -1;
  }
}
