package tawrmac.model.training;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import tawrmac.model.Draws;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cut;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Probe;
import tawrmac.model.events.Timeline;
import tawrmac.model.inputs.Circle;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.sampling.Sampler;

/** One epoch's steps of a {@link PairCourse}, in time order, each ready to be sampled. */
final class Examples implements Iterator<Supplier<Examples.Step>> {
  /**
   * A forecast example is asked about up to this share of the training events before it happens.
   */
  private static final double HORIZON = 0.15;

  private static final int FORECAST_DRAWS = 8;

  private final Sampler sampler;
  private final EventLog log;
  private final Negatives negatives;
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

  private record Asked(int source, int target, double correction) {
    Asked flipped() {
      return new Asked(/* source= */ target, /* target= */ source, correction);
    }
  }

  private record Example(Asked positive, Asked negative, Cut cut) {}

  Examples(Sampler sampler, Negatives negatives, Config config) {
    this.sampler = sampler;
    this.negatives = negatives;
    start = negatives.start();
    log = sampler.timeline().log();
    draws = new Draws(Draws.mix(sampler.seed(), "examples"));
    batchSize = config.get(ModelKeys.BATCH_SIZE);
    mixed = config.get(ModelKeys.TRAIN_NEGATIVES).equals("mixed");
    forecastShare = config.get(ModelKeys.FORECAST_FRACTION);
    partnerShare = mixed ? 0 : config.get(ModelKeys.PARTNER_FRACTION);
    batch = sampler.timeline().batchesWithin(start) - 1;
  }

  @Override
  public boolean hasNext() {
    return taken < events.length || batch < 0 || sampler.timeline().batchEnd(batch) < log.size();
  }

  @Override
  public Supplier<Step> next() {
    Timeline timeline = sampler.timeline();
    while (taken == events.length) {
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
      Asked question = i < count ? example.positive() : example.negative();
      pairs.add(question.source(), question.target(), example.cut());
      corrections[i] = (float) question.correction();
    }
    int batches = batch;
    return () -> new Step(sampler.sample(pairs), batches, corrections);
  }

  private Example example(int now) {
    Cut cut = log.cutAt(now);
    int event = draws.nextDouble() < forecastShare ? laterEvent(now, cut) : now;
    Directedness directedness = sampler.timeline().directedness();
    boolean swap = directedness == Directedness.UNDIRECTED && draws.nextInt(2) == 0;
    int source = swap ? log.target(event) : log.source(event);
    int target = swap ? log.source(event) : log.target(event);
    int targets = negatives.targetsFor(log.tieEnd(event));
    // Few uniform draws hit a partner, yet telling partners apart is most of the task.
    IntArrayList partners = partnerShare == 0 ? IntArrayList.of() : partners(source, cut);
    double share = partners.isEmpty() ? 0 : partnerShare;
    IntFunction<Asked> towards =
        node ->
            new Asked(
                source,
                node,
                Math.log(
                    1 - share + (partners.contains(node) ? share * targets / partners.size() : 0)));
    Asked positive = towards.apply(target);
    Asked negative =
        towards.apply(
            draws.nextDouble() < share
                ? partners.getInt(draws.nextInt(partners.size()))
                : negatives.target(draws.nextInt(targets)));
    int idle =
        mixed && draws.nextDouble() < Negatives.IDLE_SHARE ? negatives.idlePair(now, draws) : -1;
    if (idle >= 0) {
      negative = new Asked(log.source(idle), log.target(idle), 0);
    }
    return directedness.symmetric() && draws.nextInt(2) == 0
        ? new Example(positive.flipped(), negative.flipped(), cut)
        : new Example(positive, negative, cut);
  }

  private IntArrayList partners(int source, Cut cut) {
    Circle circle = new Circle(sampler.timeline(), new Probe(source, cut));
    return IntArrayList.toList(
        IntStream.range(0, circle.size())
            .map(circle::partner)
            .filter(node -> sampler.timeline().adjacency(node).isTarget(cut)));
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
}
