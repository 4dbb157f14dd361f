package tawrmac.model.training;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import tawrmac.model.SeededRandom;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.features.RecentNeighbors;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.sampling.Pairs;

/** One epoch's steps of a {@link PairTask}, in time order, each ready to be sampled. */
final class PairSteps implements Iterator<Supplier<PairSteps.PairStep>> {
  /** A forecast's cutoff lies up to this share of the training events before its event. */
  private static final double HORIZON = 0.15;

  private static final int FORECAST_DRAWS = 8;

  private final FeatureContext featureContext;
  private final EventLog log;
  private final NegativePool negatives;
  private final SeededRandom random;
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
  record PairStep(FeatureContext.Sample sample, int batches, float[] corrections) {
    int events() {
      return corrections.length / 2;
    }
  }

  private record SampledPair(int source, int target, double correction) {
    SampledPair flipped() {
      return new SampledPair(/* source= */ target, /* target= */ source, correction);
    }
  }

  private record PositiveAndNegative(SampledPair positive, SampledPair negative, Cutoff cutoff) {}

  PairSteps(FeatureContext featureContext, NegativePool negatives, Config config) {
    this.featureContext = featureContext;
    this.negatives = negatives;
    start = negatives.start();
    log = featureContext.graph().log();
    random = new SeededRandom(SeededRandom.mix(featureContext.seed(), "examples"));
    batchSize = config.get(ModelKeys.BATCH_SIZE);
    mixed = config.get(ModelKeys.TRAIN_NEGATIVES).equals("mixed");
    forecastShare = config.get(ModelKeys.FORECAST_FRACTION);
    partnerShare = mixed ? 0 : config.get(ModelKeys.PARTNER_FRACTION);
    batch = featureContext.graph().batchesWithin(start) - 1;
  }

  @Override
  public boolean hasNext() {
    return taken < events.length
        || batch < 0
        || featureContext.graph().batchEnd(batch) < log.size();
  }

  @Override
  public Supplier<PairStep> next() {
    TemporalGraph graph = featureContext.graph();
    while (taken == events.length) {
      batch++;
      // A large tie makes many steps, and its fixed order would put one source's events in each.
      events =
          IntStream.range(Math.max(start, graph.batchStart(batch)), graph.batchEnd(batch))
              .toArray();
      random.shuffle(events);
      taken = 0;
    }
    int left = events.length - taken;
    int count = left / Math.max(1, Math.round((float) left / batchSize));
    List<PositiveAndNegative> examples =
        IntStream.range(taken, taken + count).mapToObj(i -> example(events[i])).toList();
    taken += count;
    Pairs pairs = new Pairs();
    float[] corrections = new float[2 * count];
    for (int i = 0; i < corrections.length; i++) {
      PositiveAndNegative example = examples.get(i % count);
      SampledPair pair = i < count ? example.positive() : example.negative();
      pairs.add(pair.source(), pair.target(), example.cutoff());
      corrections[i] = (float) pair.correction();
    }
    int batches = batch;
    return () -> new PairStep(featureContext.sample(pairs), batches, corrections);
  }

  private PositiveAndNegative example(int now) {
    Cutoff cutoff = log.cutoffAt(now);
    int event = random.nextDouble() < forecastShare ? laterEvent(now, cutoff) : now;
    Directedness directedness = featureContext.graph().directedness();
    boolean swap = directedness == Directedness.UNDIRECTED && random.nextInt(2) == 0;
    int source = swap ? log.target(event) : log.source(event);
    int target = swap ? log.source(event) : log.target(event);
    int targets = negatives.targetsFor(log.tieEnd(event));
    // Few uniform draws hit a partner, yet telling partners apart is most of the task.
    IntArrayList partners = partnerShare == 0 ? IntArrayList.of() : partners(source, cutoff);
    double share = partners.isEmpty() ? 0 : partnerShare;
    IntFunction<SampledPair> towards =
        node ->
            new SampledPair(
                source,
                node,
                Math.log(
                    1 - share + (partners.contains(node) ? share * targets / partners.size() : 0)));
    SampledPair positive = towards.apply(target);
    SampledPair negative =
        towards.apply(
            random.nextDouble() < share
                ? partners.getInt(random.nextInt(partners.size()))
                : negatives.target(random.nextInt(targets)));
    int idle =
        mixed && random.nextDouble() < NegativePool.IDLE_SHARE
            ? negatives.idlePair(now, random)
            : -1;
    if (idle >= 0) {
      negative = new SampledPair(log.source(idle), log.target(idle), 0);
    }
    return directedness.symmetric() && random.nextInt(2) == 0
        ? new PositiveAndNegative(positive.flipped(), negative.flipped(), cutoff)
        : new PositiveAndNegative(positive, negative, cutoff);
  }

  private IntArrayList partners(int source, Cutoff cutoff) {
    RecentNeighbors recentNeighbors =
        new RecentNeighbors(featureContext.graph(), new NodeAtTime(source, cutoff));
    return IntArrayList.toList(
        IntStream.range(0, recentNeighbors.size())
            .map(recentNeighbors::partner)
            .filter(node -> featureContext.graph().isTargetWithin(node, cutoff.events())));
  }

  /**
   * An event within the horizon. A forecast serves quiet sources as much as busy ones, so of a few
   * draws this takes the one whose source does least within the horizon.
   */
  private int laterEvent(int now, Cutoff cutoff) {
    int reach = (int) Math.min(log.size() - now, 1 + HORIZON * (log.size() - start));
    int end = log.tieEnd(now + reach - 1);
    int best = now;
    int least = Integer.MAX_VALUE;
    for (int attempt = 0; attempt < FORECAST_DRAWS; attempt++) {
      int event = now + random.nextInt(reach);
      Adjacency source = featureContext.graph().adjacency(log.source(event));
      int activity = source.before(end) - source.before(cutoff.events());
      if (activity < least) {
        least = activity;
        best = event;
      }
    }
    return best;
  }
}
