package tawrmac.model.training;

import java.util.Optional;
import java.util.stream.IntStream;
import tawrmac.model.Draws;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.evaluation.Pools;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cut;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Timeline;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.sampling.Sampler;

/** One epoch's training steps, in time order. Used by one thread at a time. */
final class Examples {
  /** Negatives include targets that first appear up to this share of the training events later. */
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
  private final double pastShare;
  private final double forecastShare;
  private int batch;
  private int[] events = new int[0];
  private int taken;

  /**
   * Pairs to learn from, positives first and then a negative for each, on the memory of {@code
   * batches} batches.
   */
  record Step(Sampler.Sample sample, int batches, int events) {}

  Examples(Sampler sampler, Pools pools, Config config, int start) {
    this.sampler = sampler;
    this.pools = pools;
    this.start = start;
    log = sampler.timeline().log();
    draws = new Draws(Draws.mix(sampler.seed(), "examples"));
    batchSize = config.get(ModelKeys.BATCH_SIZE);
    pastShare = config.get(ModelKeys.TRAIN_NEGATIVES).equals("mixed") ? PAST_SHARE : 0;
    forecastShare = config.get(ModelKeys.FORECAST_FRACTION);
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
    Pairs positives = new Pairs();
    Pairs negatives = new Pairs();

    for (int i = 0; i < count; i++) {
      addExample(events[taken++], positives, negatives);
    }
    for (int i = 0; i < count; i++) {
      positives.add(negatives.source(i), negatives.target(i), negatives.cut(i));
    }
    return Optional.of(new Step(sampler.sample(positives), batch, count));
  }

  private void addExample(int now, Pairs positives, Pairs negatives) {
    Cut cut = log.cutAt(now);
    int size = log.size();
    int event = now;
    if (draws.nextDouble() < forecastShare) {
      event = laterEvent(now, cut);
    }
    Directedness directedness = sampler.timeline().directedness();
    boolean swap = directedness == Directedness.UNDIRECTED && draws.nextInt(2) == 0;
    int source = swap ? log.target(event) : log.source(event);
    int target = swap ? log.source(event) : log.target(event);
    int known = (int) Math.min(size, log.tieEnd(event) + LOOK_AHEAD * (size - start));
    int otherSource = source;
    int otherTarget = pools.target(draws.nextInt(pools.targetsWithin(known)));
    if (draws.nextDouble() < pastShare) {
      int idle = idlePair(now, cut);
      otherSource = idle < 0 ? otherSource : log.source(idle);
      otherTarget = idle < 0 ? otherTarget : log.target(idle);
    }
    boolean flip = directedness.symmetric() && draws.nextInt(2) == 0;
    positives.add(flip ? target : source, flip ? source : target, cut);
    negatives.add(flip ? otherTarget : otherSource, flip ? otherSource : otherTarget, cut);
  }

  /**
   * An event within the horizon. A forecast names each pair once and serves quiet sources as much
   * as busy ones, so of a few draws this takes the one whose source does least in between.
   */
  private int laterEvent(int now, Cut cut) {
    int reach = (int) Math.min(log.size() - now, 1 + HORIZON * (log.size() - start));
    int best = now;
    int least = Integer.MAX_VALUE;
    for (int attempt = 0; attempt < FORECAST_DRAWS; attempt++) {
      int event = now + draws.nextInt(reach);
      Adjacency source = sampler.timeline().adjacency(log.source(event));
      int between = source.before(log.tieEnd(now + reach - 1)) - source.before(cut.events());
      if (between < least) {
        least = between;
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
