package tawrmac.model.training;

import it.unimi.dsi.fastutil.ints.Int2DoubleMap;
import it.unimi.dsi.fastutil.ints.Int2DoubleMaps;
import java.util.List;
import java.util.stream.IntStream;
import tawrmac.model.SeededRandom;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.features.FeatureExtractor;
import tawrmac.model.retrieval.CandidateMixture;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.training.TrainingExample.Losses;

/** Makes training examples about the events of a graph from {@code start} on. */
final class NextEventExamples implements ExampleGenerator {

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

  private final FeatureContext featureContext;
  private final TemporalGraph graph;
  private final EventLog log;
  private final NegativePool negatives;
  private final CandidateMixture mixture;
  private final double forecastShare;
  private final boolean idlePairs;

  NextEventExamples(
      FeatureContext featureContext, NegativePool negatives, Config config, boolean idlePairs) {
    this.featureContext = featureContext;
    this.negatives = negatives;
    this.idlePairs = idlePairs;
    graph = featureContext.graph();
    log = graph.log();
    mixture = CandidateMixture.of(config);
    forecastShare = config.get(ModelKeys.FORECAST_FRACTION);
  }

  /** An example at the time of each event: about that event, or a forecast from then on. */
  @Override
  public List<TrainingExample> at(int[] events, SeededRandom random) {
    try (FeatureExtractor extractor = featureContext.extractor()) {
      return IntStream.of(events).mapToObj(event -> example(event, extractor, random)).toList();
    }
  }

  private TrainingExample example(int now, FeatureExtractor extractor, SeededRandom random) {
    Cutoff cutoff = log.cutoffAt(now);
    if (random.nextDouble() < forecastShare) {
      double share = SHORTEST_HORIZON + random.nextDouble() * (LONGEST_HORIZON - SHORTEST_HORIZON);
      int end = log.tieEnd((int) Math.min(log.size() - 1, now + share * graph.scale().events()));
      ForecastLabels coming = new ForecastLabels(graph, cutoff, end);
      int source =
          coming.source(
              node ->
                  graph.adjacency(node).before(cutoff.events()) > 0 || graph.isSource(node, cutoff),
              random);
      if (source >= 0) {
        Int2DoubleMap labels = coming.targets(source, random);
        // A forecast's pair is itself idle at the cutoff, and would blur what the idle pairs teach.
        return new TrainingExample(
            source,
            cutoff,
            candidates(new NodeAtTime(source, cutoff), labels, end, new int[0], extractor, random),
            idlePairs ? FORECAST.withoutBinary() : FORECAST);
      }
    }
    return nextEvent(now, cutoff, extractor, random);
  }

  private TrainingExample nextEvent(
      int now, Cutoff cutoff, FeatureExtractor extractor, SeededRandom random) {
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

  @Override
  public int end() {
    return log.size();
  }
}
