package tawrmac.model.training;

import it.unimi.dsi.fastutil.ints.Int2DoubleMap;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import tawrmac.model.SeededRandom;
import tawrmac.model.config.Config;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.features.FeatureExtractor;
import tawrmac.model.retrieval.CandidateMixture;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.times.TimeSpan;

/**
 * Asks which links a source makes within a period. In the binary loss each candidate weighs as many
 * pairs as it stands for, so that loss is least at the true chances.
 *
 * <p>Beside an activity model the source is one that acts, and the ranking losses apply too. A
 * format 2 model has none, and so its source, idle or not, is chosen by its past alone.
 */
final class HorizonExamples extends Forecasts {
  /**
   * Active sources have most of the links to learn from, so this share is drawn from recent events.
   */
  private static final double ACTIVE_SHARE = 0.6;

  /** Recent is this share of the training events. */
  private static final double RECENT = 0.3;

  private final NegativePool negatives;
  private final CandidateMixture mixture;
  private final TimeSpan horizon;
  private final int end;
  private final boolean givenActive;

  /** The targets that a source which acts has in a period, about. */
  private final double typicalTargets;

  HorizonExamples(
      FeatureContext featureContext, NegativePool negatives, Config config, TimeSpan horizon) {
    super(featureContext);
    this.negatives = negatives;
    this.horizon = horizon;
    mixture = CandidateMixture.of(config);
    end = horizon.eventsFollowed(graph.log(), graph.log().size());
    givenActive = featureContext.spec().hasActivityModel();
    typicalTargets = typicalTargets();
  }

  private double typicalTargets() {
    EventLog log = graph.log();
    int from = Math.max(0, end - 1);
    return IntStream.of(log.nodesBetween(from, log.size()))
        .map(node -> graph.adjacency(node).targetsBetween(from, log.size()).size())
        .filter(count -> count > 0)
        .average()
        .orElse(1);
  }

  @Override
  public List<Supplier<List<TrainingExample>>> groups(
      int from, int to, int count, SeededRandom random) {
    int last = Math.max(from + 1, Math.min(to, end));
    boolean all = givenActive && ExampleGenerator.takesAll(from, to, count);
    return inTimeOrder(
        forecasts(from, last, all ? Math.min(count, 2 * (to - from)) : count, all, random));
  }

  @Override
  public int end() {
    return end;
  }

  @Override
  ForecastLabels window(int event, int number) {
    EventLog log = graph.log();
    return new ForecastLabels(
        graph, log.cutoffAt(event), Math.max(event + 1, horizon.endFrom(log, log.time(event))));
  }

  @Override
  int[] sources(ForecastLabels window, int most, SeededRandom random) {
    return givenActive
        ? window.sources(any -> true, most, random)
        : IntStream.range(0, most).map(i -> source(window.cutoff(), random)).toArray();
  }

  @Override
  TrainingExample example(
      ForecastLabels window, int source, FeatureExtractor extractor, SeededRandom random) {
    EventLog log = graph.log();
    Cutoff cutoff = window.cutoff();
    Adjacency own = graph.adjacency(source);
    IntSet coming = own.targetsBetween(cutoff.events(), window.end());
    int count = Math.max(1, coming.size());
    Int2DoubleMap labels = window.targets(source, random);
    List<Candidate> candidates =
        new NegativeSampler(
                negatives, extractor, new NodeAtTime(source, cutoff), mixture, window.end())
            .candidates(labels, target -> coming.contains(target) ? 0 : 1.0 / count, random);
    // Unweighted, the binary loss would drown the softmaxes, and a busy source all others. Its
    // weight may rest on its past alone, or the chances would be biased.
    int before = log.beforeOffset(horizon.shift(log, cutoff.offset(), -1));
    double usual =
        givenActive
            ? 2 * Math.max(typicalTargets, own.targetsBetween(before, cutoff.events()).size())
            : 1;
    double ranking = givenActive ? 1 : 0;
    return new TrainingExample(
        source,
        cutoff,
        candidates,
        new TrainingExample.Losses(ranking, ranking, count / usual, /* ofChances= */ true));
  }

  private int source(Cutoff cutoff, SeededRandom random) {
    Cutoff others = cutoff.context();
    if (others != null && others.events() > 0 && random.nextInt(2) == 0) {
      return recentSource(graph.context(), others.events(), random);
    }
    int known = Math.max(1, cutoff.events());
    return random.nextDouble() < ACTIVE_SHARE
        ? recentSource(graph, known, random)
        : negatives.pools().drawSource(known, random);
  }

  private static int recentSource(TemporalGraph from, int known, SeededRandom random) {
    int event =
        known - 1 - random.nextInt((int) Math.min(known, 1 + RECENT * from.scale().events()));
    return from.directedness() == Directedness.UNDIRECTED && random.nextInt(2) == 0
        ? from.log().target(event)
        : from.log().source(event);
  }
}
