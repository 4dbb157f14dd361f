package tawrmac.model.training;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.SeededRandom;
import tawrmac.model.WithoutReplacement;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Scales;
import tawrmac.model.events.Standardizer;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.events.TimeScale;
import tawrmac.model.factors.FactorCache;
import tawrmac.model.factors.Factors;
import tawrmac.model.features.GraphStatistics;
import tawrmac.model.inference.TrainedModel;
import tawrmac.model.metrics.Mean;
import tawrmac.model.network.Network;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.spec.ModelSpec;

/**
 * Trains one ranker on examples from many graphs. A model holds no node ids, so what it learns
 * there serves on any graph. Give it each graph, and then ask for the model. Use it on a thread
 * that may do tensor work.
 */
public final class Pretrainer {
  private static final int EXAMPLES_PER_GRAPH = 120;

  /**
   * The scales come from a graph's events up to a share between these. A model serves beyond them,
   * and so must the examples.
   */
  private static final double LEAST_SEEN = 0.55;

  private static final double MOST_SEEN = 0.9;

  /** The cutoffs lie between these shares of the events, which leaves room for their windows. */
  private static final double FIRST_CUTOFF = 0.8;

  private static final double LAST_CUTOFF = 0.9;

  /**
   * Until their means and spreads are known, features are only scaled by this, so that none is cut
   * off.
   */
  private static final float PROVISIONAL_SCALE = 1f / 8;

  /**
   * The spread of the noise on each example's graph statistics. Without it, the ranker could tell
   * the graphs apart by them.
   */
  private static final double STATISTICS_NOISE = 0.3;

  private static final int EXAMPLES_PER_STEP = 64;

  /** The encoders get this many passes over the graphs, with two steps on each. */
  private static final int ENCODER_PASSES = 2;

  /** The means and spreads are taken from about this many candidates. */
  private static final int SCALED_ROWS = 200_000;

  private final Config config;
  private final ModelSpec spec;
  private final List<GraphExamples> samples = new ArrayList<>();

  /** One graph's examples, in their groups. The graph is kept only for the paper's encoders. */
  public static final class GraphExamples {
    private final Scales scales;
    private final @Nullable TemporalGraph graph;
    private final List<List<TrainingExample>> groups;

    private GraphExamples(
        Scales scales, @Nullable TemporalGraph graph, List<List<TrainingExample>> groups) {
      this.scales = scales;
      this.graph = graph;
      this.groups = groups;
    }
  }

  /** The keys say which components learn, and `maxEpochs` how many passes are made. */
  public Pretrainer(Config config) {
    this.config = config;
    spec = ModelSpec.of(config);
  }

  /** Makes one graph's examples. Any thread that may do tensor work may call it. */
  public GraphExamples sample(EventLog log, Directedness directedness, long seed) {
    SeededRandom random = new SeededRandom(seed);
    int seen =
        log.tieEnd(
            (int) (log.size() * (LEAST_SEEN + (MOST_SEEN - LEAST_SEEN) * random.nextDouble())));
    TimeScale time = TimeScale.of(log.head(seen, new BitSet()), 0);
    TemporalGraph graph =
        TemporalGraph.of(log, TrainedModel.settings(config, spec, time, directedness));
    Scales scales = TrainingData.scalesOf(graph.head(seen), 0, spec);
    Standardizer provisional = Standardizer.ofWidth(spec.features().width(scales));
    Arrays.fill(provisional.multipliers(), PROVISIONAL_SCALE);
    FeatureContext featureContext =
        new FeatureContext(
            graph,
            spec,
            scales.withFeatures(provisional),
            seed,
            FactorCache.forTraining(seen).source(() -> {}));
    return new GraphExamples(
        scales,
        spec.architecture().hasEncoders() ? graph : null,
        new NextEventExamples(featureContext, new NegativePool(graph, 0), config, false)
                .groups(
                    (int) (FIRST_CUTOFF * log.size()),
                    (int) (LAST_CUTOFF * log.size()),
                    Math.min(EXAMPLES_PER_GRAPH, log.size() / 10),
                    random)
                .stream()
                .map(Supplier::get)
                .filter(group -> !group.isEmpty())
                .toList());
  }

  public void add(GraphExamples sample) {
    samples.add(sample);
  }

  /** Learns from all graphs so far. It may be called once. */
  public TrainedModel train(Progress progress) {
    long seed = config.get(ModelKeys.RANDOM_SEED);
    SeededRandom random = new SeededRandom(SeededRandom.mix(seed, "pretraining"));
    List<TrainingExample> examples =
        samples.stream().flatMap(sample -> sample.groups.stream()).flatMap(List::stream).toList();
    Scales scales = samples.get(0).scales.withFeatures(standardise(examples, random));
    Network network = new Network(spec, scales);
    int passes = config.get(ModelKeys.MAX_EPOCHS);
    try (Learner learner =
        new Learner(
            network,
            config,
            StartingPoint.RANDOM.weights(network, spec, scales, seed),
            Learner.rankerRate(StartingPoint.RANDOM, 0),
            "cpu")) {
      for (int pass = 0; pass < passes; pass++) {
        Mean loss = new Mean();
        RankingEpochs.pass(learner, random.shuffled(examples), EXAMPLES_PER_STEP, loss, () -> {});
        progress.report(
            String.format(Locale.ROOT, "Loss %.4f on %,d examples", loss.value(), examples.size()),
            (pass + 1.0) / passes);
      }
      for (int pass = 0; pass < ENCODER_PASSES && spec.architecture().hasEncoders(); pass++) {
        for (GraphExamples sample : random.shuffled(samples)) {
          FeatureContext featureContext =
              new FeatureContext(
                  requireNonNull(sample.graph),
                  spec,
                  sample.scales.withFeatures(scales.features()),
                  random.nextLong(),
                  (graph, cutoff) -> Factors.NONE);
          RankingEpochs.fullSteps(
              featureContext,
              random.shuffled(sample.groups).stream().limit(2).toList(),
              learner,
              Prefetcher.NONE,
              random,
              fraction -> {});
        }
        progress.report("The encoders have had a pass", (pass + 1.0) / ENCODER_PASSES);
      }
      return new TrainedModel(
          config,
          spec,
          Directedness.DIRECTED,
          scales,
          learner.weights(),
          new float[network.featureWidth()],
          new float[spec.architecture().stateWidth()],
          null);
    }
  }

  /**
   * Standardises the examples' features in place, and gives the scale that does so for raw ones.
   */
  private Standardizer standardise(List<TrainingExample> examples, SeededRandom random) {
    List<float[]> rows = TrainingExample.features(examples);
    int width = rows.get(0).length;
    Standardizer scale =
        Standardizer.fit(
            width,
            IntStream.of(WithoutReplacement.sample(rows.size(), SCALED_ROWS, random)),
            (out, row) -> System.arraycopy(rows.get(row), 0, out, 0, width));
    rows.forEach(scale::applyInPlace);
    int first =
        spec.features()
            .columns(samples.get(0).scales)
            .indexOf("pair." + GraphStatistics.FEATURE.name() + "[0]");
    for (TrainingExample example : examples) {
      for (int column = first; column < first + GraphStatistics.COUNT; column++) {
        // The difference of two uniform draws has a variance of a sixth.
        double draw = random.nextDouble();
        float noise = (float) (STATISTICS_NOISE * Math.sqrt(6) * (draw - random.nextDouble()));
        for (Candidate candidate : example.candidates()) {
          candidate.features()[column] += noise;
        }
      }
    }
    for (int column = 0; column < width; column++) {
      scale.means()[column] /= PROVISIONAL_SCALE;
      scale.multipliers()[column] *= PROVISIONAL_SCALE;
    }
    return scale;
  }
}
