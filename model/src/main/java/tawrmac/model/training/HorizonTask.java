package tawrmac.model.training;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.SeededRandom;
import tawrmac.model.WithoutReplacement;
import tawrmac.model.activity.ActivityModel;
import tawrmac.model.activity.ActivitySpec;
import tawrmac.model.activity.ActivityTrainer;
import tawrmac.model.baselines.ActivityBaseline;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.Bisect;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.Cutoffs;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.InlierRange;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.NodeSet;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.inference.Predictor;
import tawrmac.model.metrics.Calibration;
import tawrmac.model.ranking.Depths;
import tawrmac.model.ranking.LinkFilter;
import tawrmac.model.ranking.ListDirection;
import tawrmac.model.ranking.Query;
import tawrmac.model.ranking.RankingPipeline;
import tawrmac.model.times.Horizons;
import tawrmac.model.times.TimeSpan;
import tawrmac.model.times.Times;

/**
 * With a horizon: how likely is each link within a period? That is the chance that its source acts,
 * which an {@link ActivityModel} gives, times that of the link if it does.
 */
class HorizonTask extends RankingTask {
  private static final int CALIBRATED_SOURCES = 600;
  private static final int MEASURED_SOURCES = 10_000;

  /**
   * The activity model starts afresh in each training, so it sees this many periods even if
   * `latestEvents` has fewer.
   */
  private static final int LEAST_PERIODS = 8;

  /** The first level of the chances is fitted on one group of examples in this many. */
  private static final int LEVEL_EVERY = 4;

  /** It is sought within this many hundredths of the log-odds on either side. */
  private static final int SHIFT_STEPS = 2500;

  private final TrainingData data;
  private final TimeSpan horizon;
  private final boolean dates;
  private final long seed;

  HorizonTask(TrainingData data, Config config, TimeSpan horizon, Prefetcher prefetcher) {
    super(
        data,
        config,
        (featureContext, negatives) ->
            new HorizonExamples(featureContext, negatives, config, horizon),
        prefetcher);
    this.data = data;
    this.horizon = horizon;
    dates = Horizons.suits(config.get(ModelKeys.HORIZON), Times.Kind.DATE);
    seed = config.get(ModelKeys.RANDOM_SEED);
  }

  /**
   * The shift at which the binary loss of some training examples is least. Random weights start
   * from even odds, and the pre-trained ones give the odds against a random target, and both are
   * far above a link's chance.
   */
  @Override
  public double initialShift(Predictor predictor, Progress progress) {
    List<Supplier<List<TrainingExample>>> groups = training.groups(0);
    List<TrainingExample> examples = new ArrayList<>();
    prefetcher.inOrder(
        new SeededRandom(seed)
            .shuffled(groups)
            .subList(0, (groups.size() + LEVEL_EVERY - 1) / LEVEL_EVERY)
            .iterator(),
        group -> {
          progress.report("Calibrating", 0);
          examples.addAll(group);
        });
    double[] logits = predictor.rankerLogits(graph, TrainingExample.pairs(examples));
    int step =
        Bisect.first(
            0,
            2 * SHIFT_STEPS,
            tried ->
                RankingLoss.slopeOfShift(examples, logits, (tried - SHIFT_STEPS) / 100.0) >= 0);
    return (step - SHIFT_STEPS) / 100.0;
  }

  @Override
  public @Nullable ActivityModel fitActivity(
      TemporalGraph events, String device, Progress progress) {
    EventLog log = events.log();
    int periodsBack =
        log.beforeOffset(horizon.shift(log, log.offset(log.size() - 1), -LEAST_PERIODS));
    int start = Math.min(data.start(), Math.max(InlierRange.of(log).start(), periodsBack));
    ActivitySpec spec =
        data.spec().format().hasActivitySpec()
            ? ActivityTrainer.specFor(events, start, horizon, dates, seed, progress)
            : ActivitySpec.PLAIN;
    return ActivityTrainer.fit(events, spec, start, horizon, seed, device, progress);
  }

  /** The activity model beside its baseline, if a whole period fits into the range. */
  @Override
  public Map<String, Object> figures(Predictor predictor, int from, int to, List<String> warnings) {
    int[] cutoffs = Cutoffs.between(from, lastCutoff(to)).toArray();
    if (predictor.model().activity() == null || cutoffs.length == 0) {
      return Map.of();
    }
    TemporalGraph whole = data.whole();
    Calibration ours = new Calibration();
    Calibration theirs = new Calibration();
    for (int event : cutoffs) {
      Cutoff cutoff = whole.log().cutoffAt(event);
      List<NodeAtTime> sources = NodeAtTime.all(knownSources(cutoff, MEASURED_SOURCES), cutoff);
      double[] chances = predictor.activity(whole, sources);
      ActivityBaseline baseline = new ActivityBaseline(whole, cutoff, horizon);
      for (int i = 0; i < chances.length; i++) {
        boolean acted =
            whole.actsUntil(sources.get(i), horizon.shift(whole.log(), cutoff.offset(), 1));
        ours.add(chances[i], acted);
        theirs.add(baseline.probability(sources.get(i).node()), acted);
      }
    }
    if (theirs.logLoss() <= ours.logLoss()) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "The activity predictions do not beat the recency baseline on the %s events: log-loss"
                  + " %.3f against %.3f. Train on a longer history, or with a shorter `horizon`.",
              to == data.split().validationEnd() ? "validation" : "test",
              ours.logLoss(),
              theirs.logLoss()));
    }
    Map<String, Object> figures = ours.figures();
    figures.put("recency", theirs.figures());
    return Map.of("activity", figures);
  }

  /** A seeded sample. */
  private int[] knownSources(Cutoff cutoff, int most) {
    int[] known = data.whole().nodesWhere(node -> data.whole().isSource(node, cutoff));
    return IntStream.of(
            WithoutReplacement.sample(
                known.length, most, new SeededRandom(SeededRandom.mix(seed, cutoff.events()))))
        .map(i -> known[i])
        .toArray();
  }

  @Override
  public boolean ranksNextEvent() {
    return false;
  }

  @Override
  public void report(
      Predictor beforeRefit,
      Predictor predictor,
      Map<String, Object> info,
      List<String> warnings,
      Progress progress) {
    int[] cutoffs =
        Cutoffs.between(data.split().validationEnd(), lastCutoff(data.split().end())).toArray();
    Calibration calibration =
        cutoffs.length == 0
            ? inValidation(beforeRefit, progress)
            : measure(predictor, cutoffs, CALIBRATED_SOURCES / 2, progress);
    info.put("calibration", calibration.bins());
    info.put("calibrationPeriod", cutoffs.length == 0 ? "validation" : "test");
    calibration.warning().ifPresent(warnings::add);
  }

  final Calibration inValidation(Predictor predictor, Progress progress) {
    return measure(
        predictor,
        new int[] {lastCutoff(data.split().validationEnd())},
        CALIBRATED_SOURCES,
        progress);
  }

  /** The last event that a whole period follows before the event {@code end}. */
  private int lastCutoff(int end) {
    return horizon.eventsFollowed(data.whole().log(), end) - 1;
  }

  /** Sets the top tens of sampled sources, at the times of some events, beside what happened. */
  private Calibration measure(Predictor predictor, int[] cutoffs, int sources, Progress progress) {
    TemporalGraph whole = data.whole();
    RankingPipeline pipeline =
        RankingPipeline.of(
            predictor, whole, ListDirection.PER_SOURCE, Depths.of(10, Depths.DEFAULT_CANDIDATES));
    Calibration calibration = new Calibration();
    for (int event : cutoffs) {
      Cutoff cutoff = whole.log().cutoffAt(event);
      int until = horizon.endFrom(whole.log(), whole.log().time(event));

      NodeSet targets = data.targets(cutoff);
      List<Query> queries =
          IntStream.of(knownSources(cutoff, sources))
              .mapToObj(source -> new Query(source, cutoff, targets, LinkFilter.ALL_LINKS))
              .toList();
      pipeline.rank(queries, prefetcher, progress).stream()
          .flatMap(List::stream)
          .forEach(
              link ->
                  calibration.add(
                      link.probability(),
                      whole.adjacency(link.owner()).latestWith(link.node(), true, until)
                          >= cutoff.events()));
    }
    return calibration;
  }
}
