package tawrmac.model.training;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Prefetcher;
import tawrmac.model.SeededRandom;
import tawrmac.model.UserError;
import tawrmac.model.WithoutReplacement;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.evaluation.SamplingPools;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.NodeSet;
import tawrmac.model.events.NodeUpdates;
import tawrmac.model.events.Scales;
import tawrmac.model.events.Standardizer;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.events.TimeScale;
import tawrmac.model.factors.FactorCache;
import tawrmac.model.factors.FactorSource;
import tawrmac.model.features.FeatureSet;
import tawrmac.model.features.GraphStatistics;
import tawrmac.model.inference.TrainedModel;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.spec.ModelSpec;

/**
 * A log split and indexed for one training.
 *
 * @param training the history that training sees
 * @param learned the same, going on through the validation period
 * @param start the first event of {@code training} to learn from
 * @param whole all events, the history of validation and test
 * @param pools those of {@code whole}
 * @param labelledTargets the nodes with the target label, if there is one
 * @param factors for examples, which may use fewer checkpoints than a prediction does
 * @param exactFactors as a prediction gets them
 */
public record TrainingData(
    Split split,
    StartingPoint origin,
    ModelSpec spec,
    Scales scales,
    TemporalGraph training,
    TemporalGraph learned,
    int start,
    TemporalGraph whole,
    SamplingPools pools,
    @Nullable NodeSet labelledTargets,
    FactorSource factors,
    FactorSource exactFactors) {
  /** Examples that the features' means and spreads are taken from. */
  private static final int HISTORY_EXAMPLES = 500;

  /** The recent events are this share of the training events, or this many. */
  private static final double RECENT_SHARE = 0.4;

  private static final int RECENT_EVENTS = 20_000;

  /** Splits a log whose columns are plain numbers. */
  public static TrainingData of(
      EventLog log, Config config, Directedness directedness, StartingPoint origin) {
    TrainedModel earlier = origin.continued();
    return of(
        log,
        config,
        earlier == null ? ModelSpec.of(config) : earlier.spec(),
        directedness,
        null,
        origin,
        () -> {});
  }

  /** The same for a log that the specification's layout has viewed. It may do tensor work. */
  public static TrainingData of(
      EventLog log,
      Config config,
      ModelSpec spec,
      Directedness directedness,
      @Nullable NodeSet targets,
      StartingPoint origin,
      Runnable checkRunning) {
    TrainedModel earlier = origin.continued();
    Split split = Split.of(log, config);
    FactorCache cache = FactorCache.forTraining(split.validationEnd() - split.start());
    FactorSource factors = cache.source(checkRunning);
    EventLog seen = split.visibleLog(log, config, split.trainEnd());
    int start = seen.before(log.time(split.start()));
    if (seen.size() - start < 2) {
      throw new UserError(
          "Hiding nodes leaves too few events to train on. Lower `newNodeFraction`.");
    }
    TimeScale time = earlier == null ? TimeScale.of(seen, start) : earlier.scales().time();
    TemporalGraph whole =
        TemporalGraph.empty(TrainedModel.settings(config, spec, time, directedness))
            .updatedTo(log, Prefetcher.NONE, checkRunning);
    // Nothing reads past a cutoff, so without hidden nodes a beginning of the log can share the
    // whole's index.
    EventLog longer = split.visibleLog(log, config, split.validationEnd());
    TemporalGraph learned =
        longer.size() == split.validationEnd()
            ? whole.head(longer.size())
            : whole.updatedTo(longer, Prefetcher.NONE, checkRunning);
    TemporalGraph training = learned.head(seen.size());
    Scales scales = earlier == null ? scalesOf(training, start, spec) : earlier.scales();
    if (earlier == null) {
      scales =
          scales.withFeatures(
              origin.over(
                  featureScale(training, start, spec, scales, config, origin, factors),
                  spec.features(),
                  scales));
    }
    return new TrainingData(
        split,
        origin,
        spec,
        scales,
        training,
        learned,
        start,
        whole,
        new SamplingPools(whole),
        targets,
        factors,
        cache.exactFor(whole).source(checkRunning));
  }

  /** All scales but those of the features. */
  static Scales scalesOf(TemporalGraph training, int start, ModelSpec spec) {
    EventLog log = training.log();
    int[] nodes = log.nodesBetween(start, log.size());
    NodeUpdates updates = log.updates();
    return new Scales(
        training.scale(),
        IntStream.of(nodes)
            .map(node -> training.adjacency(node).before(log.size()))
            .max()
            .orElseThrow(),
        spec.layout().silence(eventScale(log, start), false),
        spec.layout().silence(Standardizer.fit(log.nodes().features(), IntStream.of(nodes)), true),
        Standardizer.fit(
            updates.features(), IntStream.range(0, updates.through(log.time(log.size() - 1)))),
        Standardizer.ofWidth(0),
        GraphStatistics.of(training, start));
  }

  /** The means and spreads of the features, as far as the starting point lacks them. */
  private static Standardizer featureScale(
      TemporalGraph training,
      int start,
      ModelSpec spec,
      Scales scales,
      Config config,
      StartingPoint origin,
      FactorSource factors) {
    if (!origin.lacksAny(spec.features(), scales)) {
      return Standardizer.ofWidth(0);
    }
    FeatureSet features =
        origin.pretrained() ? spec.features().withoutCollaborative() : spec.features();
    EventLog log = training.log();
    int[] nodes = log.nodesBetween(start, log.size());
    SeededRandom random =
        new SeededRandom(SeededRandom.mix(config.get(ModelKeys.RANDOM_SEED), "scales"));
    int width = features.width(scales);
    Pairs pairs = new Pairs();
    for (int i :
        WithoutReplacement.sample(
            log.size() - start, Math.min(HISTORY_EXAMPLES, 2_000_000 / width), random)) {
      int event = start + i;
      int source = log.source(event);
      int target = log.target(event);
      boolean flip =
          i % 2 == 0
              && (spec.hasRanker()
                  ? training.directedness() == Directedness.UNDIRECTED
                  : training.directedness().symmetric());
      pairs.add(flip ? target : source, flip ? source : target, log.cutoffAt(event));
      pairs.add(source, nodes[random.nextInt(nodes.length)], log.cutoffAt(event));
    }
    float[] rows =
        new FeatureContext(training, spec, scales, 0, factors).rawFeatures(pairs, features);
    return Standardizer.fit(rows, width, IntStream.range(0, pairs.size()));
  }

  /** Over the training period's events of every kind. */
  private static Standardizer eventScale(EventLog log, int start) {
    EventLog context = log.context();
    if (context == null) {
      return Standardizer.fit(log.features(), IntStream.range(start, log.size()));
    }
    // The context's rows are numbered on from the log's end.
    int from = log.size() + context.before(log.time(start));
    int to = log.size() + context.through(log.time(log.size() - 1));
    return Standardizer.fit(
        log.features().width(),
        IntStream.concat(IntStream.range(start, log.size()), IntStream.range(from, to)),
        (out, row) ->
            (row < log.size() ? log : context)
                .features()
                .copy(row < log.size() ? row : row - log.size(), out, 0));
  }

  /** How many events training learns from. */
  public int trainEvents() {
    return training.log().size() - start;
  }

  /**
   * The first of the recent events before {@code end}. They are most like the time to come, so a
   * model that has learned before takes its examples from them.
   */
  int firstRecent(int end) {
    return Math.max(start, end - (int) Math.max(RECENT_EVENTS, RECENT_SHARE * trainEvents()));
  }

  FeatureContext featureContext(TemporalGraph graph, Config config) {
    return new FeatureContext(graph, spec, scales, config.get(ModelKeys.RANDOM_SEED), factors);
  }

  /** The targets that a prediction at this time chooses from. */
  NodeSet targets(Cutoff cutoff) {
    return labelledTargets == null ? NodeSet.seen(whole, cutoff) : labelledTargets;
  }
}
