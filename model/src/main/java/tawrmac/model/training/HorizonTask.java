package tawrmac.model.training;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.SeededRandom;
import tawrmac.model.WithoutReplacement;
import tawrmac.model.activity.ActivityModel;
import tawrmac.model.activity.ActivityTrainer;
import tawrmac.model.baselines.ActivityBaseline;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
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

  private final TrainingData data;
  private final double horizon;
  private final long seed;
  private final Prefetcher prefetcher;

  HorizonTask(TrainingData data, Config config, double horizon, Prefetcher prefetcher) {
    super(data, config, examples(config, horizon), examples(config, horizon), prefetcher);
    this.data = data;
    this.horizon = horizon;
    seed = config.get(ModelKeys.RANDOM_SEED);
    this.prefetcher = prefetcher;
  }

  private static ExampleGenerator.Factory examples(Config config, double horizon) {
    return (featureContext, negatives) ->
        new HorizonExamples(featureContext, negatives, config, horizon);
  }

  /** From even odds, the first gradients would be so large that Adam stays timid for long. */
  @Override
  public double initialShift() {
    return -Math.log(data.pools().targetsWithin(data.split().trainEnd()));
  }

  @Override
  public @Nullable ActivityModel fitActivity(
      TemporalGraph graph, String device, Progress progress) {
    EventLog log = graph.log();
    int periodsBack = log.beforeOffset(log.offset(log.size() - 1) - LEAST_PERIODS * horizon);
    int start = Math.min(data.start(), Math.max(InlierRange.of(log).start(), periodsBack));
    return ActivityTrainer.fit(graph, start, horizon, seed, device, progress);
  }

  /** The activity model beside its baseline, if a whole period fits into the range. */
  @Override
  public Map<String, Object> figures(Predictor predictor, int from, int to, List<String> warnings) {
    int[] cutoffs = Cutoffs.between(from, lastCutoff(to)).toArray();
    if (predictor.model().activity() == null || cutoffs.length == 0) {
      return Map.of();
    }
    TemporalGraph graph = data.whole();
    Calibration ours = new Calibration();
    Calibration theirs = new Calibration();
    for (int event : cutoffs) {
      Cutoff cutoff = graph.log().cutoffAt(event);
      List<NodeAtTime> sources = NodeAtTime.all(knownSources(cutoff, MEASURED_SOURCES), cutoff);
      double[] chances = predictor.activity(graph, sources);
      ActivityBaseline baseline = new ActivityBaseline(graph, cutoff, horizon);
      for (int i = 0; i < chances.length; i++) {
        boolean acted = graph.actsWithin(sources.get(i), horizon);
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
    return data.whole().log().followedBy(horizon, end) - 1;
  }

  /** Sets the top tens of sampled sources, at the times of some events, beside what happened. */
  private Calibration measure(Predictor predictor, int[] cutoffs, int sources, Progress progress) {
    TemporalGraph graph = data.whole();
    RankingPipeline pipeline =
        RankingPipeline.of(
            predictor, graph, ListDirection.PER_SOURCE, Depths.of(10, Depths.DEFAULT_CANDIDATES));
    Calibration calibration = new Calibration();
    for (int event : cutoffs) {
      Cutoff cutoff = graph.log().cutoffAt(event);
      int until = graph.log().before(graph.log().time(event).plus(horizon));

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
                      graph.adjacency(link.owner()).latestWith(link.node(), true, until)
                          >= cutoff.events()));
    }
    return calibration;
  }
}
