package tawrmac.model.training;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.SeededRandom;
import tawrmac.model.WithoutReplacement;
import tawrmac.model.baselines.Baseline;
import tawrmac.model.baselines.BaselineHistory;
import tawrmac.model.baselines.PaperBaselines;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.evaluation.Evaluation;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.InlierRange;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.Standardizer;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.inference.Predictor;
import tawrmac.model.metrics.Metrics;
import tawrmac.model.metrics.RankMetrics;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.sampling.Scorer;

/** What a fitted model's typical values are, and what a user should be warned of. */
final class TrainingReport {
  private static final int SAMPLED_NODES = 1000;

  /** Below this share of validation events with both ends seen before, there is little to learn. */
  private static final double RECURRING_SHARE = 0.2;

  /** States whose spread is below this share of their size are all but one vector. */
  private static final double COLLAPSED_SPREAD = 1e-3;

  /** Sampling moves the gap in hits@10 between two scorers by about this much. */
  private static final double HITS_MARGIN = 0.02;

  /**
   * With fewer validation events than this whose target has been seen before, no figure means
   * anything.
   */
  private static final int FEWEST_MEASURABLE = 30;

  private final List<String> warnings = new ArrayList<>();

  private final TrainingData data;
  private final Prefetcher prefetcher;
  private final Progress progress;
  private final float[] headMeans;
  private final float[] stateMeans;

  TrainingReport(
      Predictor predictor,
      TrainingData data,
      Evaluation validation,
      Prefetcher prefetcher,
      Progress progress) {

    this.data = data;
    this.prefetcher = prefetcher;
    this.progress = progress;
    TemporalGraph graph = data.whole();
    EventLog log = graph.log();
    Cutoff cutoff = log.cutoffAt(data.split().trainEnd());
    Pairs examples = validation.labelledPairs(Evaluation.NegativeSampling.RANDOM);
    Pairs pairs = new Pairs();
    for (int i = 0;
        i < Math.min(examples.size(), predictor.model().footprint().chunkPairs(false));
        i++) {
      pairs.add(examples.source(i), examples.target(i), cutoff);
    }
    float[] features = predictor.inspect(graph, pairs, progress).features();
    headMeans =
        Standardizer.fit(
                features, predictor.network().featureWidth(), IntStream.range(0, pairs.size()))
            .means();

    int[] nodes = log.nodesBetween(data.split().start(), cutoff.events());
    List<NodeAtTime> nodesAtTime =
        IntStream.of(
                WithoutReplacement.sample(
                    nodes.length, SAMPLED_NODES, new SeededRandom(validation.seed())))
            .mapToObj(i -> new NodeAtTime(nodes[i], cutoff))
            .toList();
    float[] states = predictor.states(graph, nodesAtTime, progress);
    stateMeans =
        Standardizer.fit(states, predictor.stateWidth(), IntStream.range(0, nodesAtTime.size()))
            .means();
    if (collapsed(states, stateMeans)) {
      warnings.add(
          "The learned embeddings have collapsed: all nodes get nearly the same vector. Lower"
              + " `learningRate`, or train on more events.");
    }
    warnOfValidation(lackOfRecurrence(validation));
  }

  /** Gives one warning if the validation period says little, whatever the causes. */
  private void warnOfValidation(Optional<String> rare) {
    int events = data.split().validationEnd() - data.split().trainEnd();
    String stored = staysPretrained(data) ? " The pre-trained model was stored as it is." : "";
    if (!canMeasure(data) && (rare.isEmpty() || events * RECURRING_SHARE < FEWEST_MEASURABLE)) {
      boolean small = isTooSmall(data);
      boolean all = data.split().start() == InlierRange.of(data.whole().log()).start();
      String advice =
          !small ? "Raise `validationFraction`" : all ? "Add events" : "Raise `latestEvents`";
      warnings.add(
          String.format(
              Locale.ROOT,
              "The %s is too small to measure a model on: fewer than %d of its %d validation events"
                  + " have a target that was seen before, so the figures say little.%s %s.%s",
              small ? "graph" : "validation period",
              FEWEST_MEASURABLE,
              events,
              stored,
              advice,
              rare.map(" "::concat).orElse("")));
    } else if (rare.isPresent()) {
      warnings.add(rare.get() + stored);
    } else if (data.spec().hasRanker()
        && data.learned().log().size() == data.training().log().size()) {
      warnings.add(
          "Every validation event has a hidden node, so no epoch could be chosen as the best. Lower"
              + " `newNodeFraction`.");
    }
  }

  /**
   * Whether the pre-trained model is stored without any epoch, as nothing could tell whether one
   * had spoiled it.
   */
  static boolean staysPretrained(TrainingData data) {
    return data.origin().pretrained() && isTooSmall(data);
  }

  /** Whether even a validation period of the default length could not measure a model. */
  private static boolean isTooSmall(TrainingData data) {
    Split split = data.split();
    double share = requireNonNull(ModelKeys.VALIDATION_FRACTION.fallback());
    int usual = split.validationEnd() - (int) (share * (split.end() - split.start()));
    return !canMeasure(data, Math.max(split.start(), Math.min(usual, split.trainEnd())));
  }

  private static boolean canMeasure(TrainingData data) {
    return canMeasure(data, data.split().trainEnd());
  }

  /** Whether a list could have foreseen enough events from this one to the end of validation. */
  private static boolean canMeasure(TrainingData data, int from) {
    EventLog log = data.whole().log();
    return IntStream.range(from, data.split().validationEnd())
            .filter(
                event ->
                    log.source(event) != log.target(event)
                        && data.targets(log.cutoffAt(event)).contains(log.target(event)))
            .limit(FEWEST_MEASURABLE)
            .count()
        == FEWEST_MEASURABLE;
  }

  static boolean collapsed(float[] states, float[] means) {
    double spread = 0;
    double size = 0;
    for (int i = 0; i < states.length; i++) {
      spread += Math.pow(states[i] - means[i % means.length], 2);
      size += Math.pow(states[i], 2);
    }
    return states.length > 0 && Math.sqrt(spread) <= COLLAPSED_SPREAD * Math.sqrt(size);
  }

  private static Optional<String> lackOfRecurrence(Evaluation validation) {
    TemporalGraph graph = validation.graph();
    EventLog log = graph.log();
    long recurring =
        IntStream.of(validation.events())
            .filter(
                event ->
                    graph.adjacency(log.source(event)).before(log.tieStart(event)) > 0
                        && graph.adjacency(log.target(event)).before(log.tieStart(event)) > 0)
            .count();
    return recurring >= RECURRING_SHARE * validation.events().length
        ? Optional.empty()
        : Optional.of(
            String.format(
                Locale.ROOT,
                "Nodes hardly ever recur: only %d of %d validation events join two nodes seen"
                    + " before. If one end is the event itself, such as an order, use `eventNode`"
                    + " or `eventQuery` to join the lasting nodes around it.",
                recurring,
                validation.events().length));
  }

  /**
   * The model's figures beside the baselines'. Warns of each baseline that it should beat and does
   * not.
   */
  Map<String, Object> report(Predictor predictor, String part, Evaluation evaluation, Task task) {
    TemporalGraph graph = evaluation.graph();
    Map<String, Scorer> baselines =
        new LinkedHashMap<>(
            PaperBaselines.of(
                graph, IntStream.range(evaluation.start(), evaluation.targetEnd()).toArray()));

    baselines.putAll(
        Baseline.untuned(
            new BaselineHistory(
                graph, graph.log().cutoffAt(evaluation.start()), () -> progress.report("", 1))));
    boolean judged = task.ranksNextEvent() && canMeasure(data);
    Map<String, RankMetrics> first =
        NextEventRanks.measure(predictor, data, evaluation, baselines, false, prefetcher, progress);
    // So few events often put a close baseline ahead by chance, so no warning rests on them alone.
    boolean inDoubt =
        judged
            && NextEventRanks.hasMore(data, evaluation)
            && baselines.keySet().stream().anyMatch(name -> !beats(first, name));
    Map<String, RankMetrics> ranks =
        inDoubt
            ? NextEventRanks.measure(
                predictor, data, evaluation, baselines, true, prefetcher, progress)
            : first;
    RankMetrics ours = requireNonNull(ranks.get(NextEventRanks.MODEL));
    Map<String, Object> report =
        figures(evaluation, predictor.scorer(graph, prefetcher, progress), ours);
    report.put("events", (long) evaluation.events().length);
    report.put("rankedEvents", ours.count());
    report.putAll(task.figures(predictor, evaluation.start(), evaluation.targetEnd(), warnings));
    baselines.forEach(
        (name, baseline) -> {
          RankMetrics theirs = requireNonNull(ranks.get(name));
          report.put(name, figures(evaluation, baseline, theirs));

          if (judged && !beats(ranks, name)) {
            warnings.add(
                String.format(
                    Locale.ROOT,
                    "The model does not beat the %s baseline at ranking the %s events: MRR %.3f"
                        + " against %.3f, and hits@10 %.3f against %.3f, on %d events. Train on"
                        + " more events or for more epochs, or use the baseline.",
                    name,
                    part,
                    ours.mrr(),
                    theirs.mrr(),
                    ours.hitsAt10(),
                    theirs.hitsAt10(),
                    ours.count()));
          }
        });
    return report;
  }

  private static boolean beats(Map<String, RankMetrics> ranks, String baseline) {
    RankMetrics ours = requireNonNull(ranks.get(NextEventRanks.MODEL));
    RankMetrics theirs = requireNonNull(ranks.get(baseline));
    return ours.mrr() > theirs.mrr() && theirs.hitsAt10() <= ours.hitsAt10() + HITS_MARGIN;
  }

  private static Map<String, Object> figures(
      Evaluation evaluation, Scorer scorer, RankMetrics ranks) {
    Metrics.Areas areas = evaluation.areas(scorer, Evaluation.NegativeSampling.RANDOM);
    return new TreeMap<>(
        Map.of(
            "ap",
            areas.ap(),
            "auc",
            areas.auc(),
            "mrr",
            ranks.mrr(),
            "hitsAt10",
            ranks.hitsAt10()));
  }

  List<String> warnings() {
    return warnings;
  }

  float[] headMeans() {
    return headMeans;
  }

  float[] stateMeans() {
    return stateMeans;
  }
}
