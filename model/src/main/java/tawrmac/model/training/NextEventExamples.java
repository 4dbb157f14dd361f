package tawrmac.model.training;

import it.unimi.dsi.fastutil.ints.Int2DoubleMap;
import it.unimi.dsi.fastutil.ints.Int2DoubleMaps;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import tawrmac.model.SeededRandom;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.features.FeatureExtractor;
import tawrmac.model.retrieval.CandidateMixture;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.training.TrainingExample.Losses;

/**
 * Makes the default task's examples: about single events, and forecasts over windows of several
 * lengths.
 */
final class NextEventExamples extends Forecasts {

  /** Most positives among a forecast's candidates. */
  static final int POSITIVES = 16;

  /** A forecast looks ahead by a share of the training events between these. */
  private static final double SHORTEST_HORIZON = 0.02;

  private static final double LONGEST_HORIZON = 0.12;

  /** With mixed negatives, the idle pairs in an example about the next event. */
  private static final int IDLE_PAIRS = 4;

  /** Forecasts teach the order of new links, and next events how likely a pair is just now. */
  private static final Losses FORECAST = new Losses(1, 1.5, 0.3, false);

  private static final Losses NEXT_EVENT = new Losses(1, 0, 3, false);

  /** Only the binary loss can learn from idle pairs which sources are active. */
  private static final Losses WITH_IDLE_PAIRS = new Losses(1, 0, 10, false);

  /** Examples about single events are drawn in groups of this size. */
  private static final int GROUP_SIZE = 10;

  /** Its multiples, less their whole parts, spread the windows' lengths evenly. */
  private static final double GOLDEN_RATIO = 0.6180339887;

  private final EventLog log;
  private final NegativePool negatives;
  private final CandidateMixture mixture;
  private final double forecastShare;
  private final boolean idlePairs;

  NextEventExamples(
      FeatureContext featureContext, NegativePool negatives, Config config, boolean idlePairs) {
    super(featureContext);
    this.negatives = negatives;
    this.idlePairs = idlePairs;
    log = graph.log();
    mixture = CandidateMixture.of(config);
    forecastShare = config.get(ModelKeys.FORECAST_FRACTION);
  }

  @Override
  public List<Supplier<List<TrainingExample>>> groups(
      int from, int to, int count, SeededRandom random) {
    boolean all = ExampleGenerator.takesAll(from, to, count);
    int forecasts =
        (int) Math.round(forecastShare * (all ? Math.min(count, 2 * (to - from)) : count));
    int singles = all && forecastShare < 1 ? to - from : all ? 0 : count - forecasts;
    List<PlannedGroup> groups = new ArrayList<>(forecasts(from, to, forecasts, all, random));
    for (int[] events :
        graph.byMemory(
            EventSample.draw(graph, from, to, singles, GROUP_SIZE, random),
            event -> event,
            5 * GROUP_SIZE)) {
      long seed = random.nextLong();
      groups.add(new PlannedGroup(events[0], () -> at(events, new SeededRandom(seed))));
    }
    return inTimeOrder(groups);
  }

  @Override
  public int end() {
    return log.size();
  }

  /** An example about each event. */
  private List<TrainingExample> at(int[] events, SeededRandom random) {
    try (FeatureExtractor extractor = featureContext.extractor()) {
      return IntStream.of(events).mapToObj(event -> nextEvent(event, extractor, random)).toList();
    }
  }

  @Override
  ForecastLabels window(int event, int number) {
    double share =
        SHORTEST_HORIZON + (0.5 + number * GOLDEN_RATIO) % 1 * (LONGEST_HORIZON - SHORTEST_HORIZON);
    return new ForecastLabels(
        graph,
        log.cutoffAt(event),
        log.tieEnd((int) Math.min(log.size() - 1, event + share * graph.scale().events())));
  }

  @Override
  int[] sources(ForecastLabels window, int most, SeededRandom random) {
    Cutoff cutoff = window.cutoff();
    return window.sources(
        node -> graph.degree(node, cutoff.events()) > 0 || graph.isSource(node, cutoff),
        most,
        random);
  }

  @Override
  TrainingExample example(
      ForecastLabels window, int source, FeatureExtractor extractor, SeededRandom random) {
    NodeAtTime asked = new NodeAtTime(source, window.cutoff());
    // A forecast's pair is itself idle at the cutoff, and would blur what the idle pairs teach.
    return new TrainingExample(
        source,
        window.cutoff(),
        candidates(
            asked, window.targets(source, random), window.end(), new int[0], extractor, random),
        idlePairs ? FORECAST.withoutBinary() : FORECAST);
  }

  private TrainingExample nextEvent(int now, FeatureExtractor extractor, SeededRandom random) {
    Cutoff cutoff = log.cutoffAt(now);
    boolean swap = swapped(random);
    int source = swap ? log.target(now) : log.source(now);
    Int2DoubleMap labels = Int2DoubleMaps.singleton(swap ? log.source(now) : log.target(now), 1);
    int[] idle =
        IntStream.range(0, idlePairs ? IDLE_PAIRS : 0)
            .map(i -> negatives.idlePair(now, random))
            .filter(event -> event >= 0)
            .toArray();
    Losses losses =
        !idlePairs ? NEXT_EVENT : idle.length > 0 ? WITH_IDLE_PAIRS : NEXT_EVENT.withoutBinary();
    return new TrainingExample(
        source,
        cutoff,
        candidates(
            new NodeAtTime(source, cutoff), labels, log.tieEnd(now), idle, extractor, random),
        losses);
  }

  private boolean swapped(SeededRandom random) {
    return graph.directedness() == Directedness.UNDIRECTED && random.nextInt(2) == 0;
  }

  /** The positives, negatives drawn for them, and the pairs of the {@code idle} events. */
  private List<Candidate> candidates(
      NodeAtTime source,
      Int2DoubleMap labels,
      int end,
      int[] idle,
      FeatureExtractor extractor,
      SeededRandom random) {
    NegativeSampler negativeSampler =
        new NegativeSampler(negatives, extractor, source, mixture, end);
    double weight =
        (idle.length == 0 ? 1 : 1 - NegativePool.IDLE_SHARE) / negativeSampler.targets();
    List<Candidate> candidates = negativeSampler.candidates(labels, any -> weight, random);
    for (int event : idle) {
      float[] features = extractor.row(log.source(event), log.target(event), source.cutoff());
      candidates.add(
          new Candidate(
              log.source(event),
              log.target(event),
              features,
              0,
              false,
              Candidate.Inclusion.idle(NegativePool.IDLE_SHARE / idle.length)));
    }
    return candidates;
  }
}
