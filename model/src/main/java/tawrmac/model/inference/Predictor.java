package tawrmac.model.inference;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.floats.FloatArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.UserError;
import tawrmac.model.config.Architecture;
import tawrmac.model.events.Basket;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.factors.FactorCache;
import tawrmac.model.factors.FactorSource;
import tawrmac.model.factors.Factors;
import tawrmac.model.features.FeatureCache;
import tawrmac.model.features.FeatureLayout;
import tawrmac.model.network.MemoryCell;
import tawrmac.model.network.MemorySource;
import tawrmac.model.network.Network;
import tawrmac.model.network.Pass;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.sampling.NeighborSample;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.sampling.Scorer;
import tawrmac.model.tensor.Backend;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.TensorEngine;

/** A model on a device. Thread-safe; close it when no call is running. */
public final class Predictor implements AutoCloseable {
  private final TrainedModel model;
  private final Architecture architecture;
  private final Network network;
  private final FeatureLayout layout;
  private final String device;
  private final Backend backend;
  private final Pass pass;

  /** The same weights on the heap, and how many pairs they serve at most. */
  private final Pass heapPass;

  private final int heapPairs;
  private final boolean rankerAlone;
  private final @Nullable MemoryStore memory;
  private final FactorSource factors;
  private final int chunk;
  private final int candidatesAtOnce;

  /** Null if the model has not learned from baskets. */
  private final @Nullable Predictor baskets;

  /** The cache last asked for, as most of a call's pairs have the same cutoff. */
  private @Nullable FeatureCache latest;

  /**
   * A forward pass taken apart: the head's features, row after row, and the nodes' restart
   * probabilities.
   */
  public record Inspection(float[] features, float[] restartProbabilities) {}

  /** Loads the model onto a device as {@link TensorEngine#resolve} names it. */
  public Predictor(TrainedModel model, String device) {
    this(model, device, FactorCache.forServing().source(() -> {}));
  }

  /** The same with factors that others share, as the epochs of a training do. */
  public Predictor(TrainedModel model, String device, FactorSource factors) {
    this.factors = factors;
    this.model = model;
    this.device = device;
    architecture = model.architecture();
    network = new Network(model.spec(), model.scales());
    layout = new FeatureLayout(model.spec().features(), model.scales());
    backend = new Backend(device);
    chunk = model.footprint().chunkPairs(backend.isGpu());
    candidatesAtOnce = model.footprint().candidatesAtOnce(backend.isGpu());

    rankerAlone = network.isRankerAlone(model.weights());
    heapPairs = backend.isGpu() ? 0 : model.footprint().heapPairs();
    try (Scope scope = backend.scope()) {
      pass = network.servingPass(model.weights(), scope);
      heapPass = heapPairs == 0 ? pass : onHeap();
      baskets =
          model.basketWeights().length == 0
              ? null
              : new Predictor(model.forBaskets(), device, factors);
    } catch (RuntimeException e) {
      backend.close();
      throw e;
    }
    MemoryCell cell = network.memoryCell();
    memory = cell == null ? null : new MemoryStore(backend, cell, pass);
  }

  private Pass onHeap() {
    try (Scope scope = backend.heapScope()) {
      return network.servingPass(model.weights(), scope);
    }
  }

  private Predictor(Predictor shared, FactorSource factors, @Nullable FeatureCache cache) {
    this.factors = factors;
    baskets = shared.baskets;
    latest = cache;
    model = shared.model;
    architecture = shared.architecture;
    network = shared.network;
    layout = shared.layout;
    candidatesAtOnce = shared.candidatesAtOnce;
    device = shared.device;
    backend = shared.backend;
    pass = shared.pass;
    heapPass = shared.heapPass;
    heapPairs = shared.heapPairs;
    rankerAlone = shared.rankerAlone;
    memory = shared.memory;
    chunk = shared.chunk;
  }

  /**
   * The same weights and node memory with one call's factors and cache. Do not close the result.
   */
  public Predictor forCall(FactorSource ofCall, FeatureCache cache) {
    return new Predictor(this, ofCall, cache);
  }

  /** The predictor for one {@link Basket}, with this one's factors. Do not close it. */
  public Predictor forBasket() {
    return new Predictor(Objects.requireNonNullElse(baskets, this), factors, null);
  }

  public TrainedModel model() {
    return model;
  }

  public String device() {
    return device;
  }

  public Network network() {
    return network;
  }

  /** How many pairs go to the device at once. */
  public int chunk() {
    return chunk;
  }

  public int candidatesAtOnce() {
    return candidatesAtOnce;
  }

  public Backend backend() {
    return backend;
  }

  /**
   * The probability for given log-odds, in double precision, so that confident pairs do not tie.
   */
  public static double probability(double logit) {
    return 1 / (1 + Math.exp(-logit));
  }

  /**
   * Each pair's log-odds. The prefetcher's threads sample later pairs while earlier ones are on the
   * device.
   */
  public double[] logits(
      TemporalGraph graph, Pairs pairs, Prefetcher prefetcher, Progress progress) {
    record Chunk(int[] members, SymmetrizedPairs orders, FeatureContext.Sample sample) {}
    int[] order = pairs.inTimeOrder();
    boolean oneCutoff =
        order.length > 1 && pairs.cutoff(order[0]).equals(pairs.cutoff(order[order.length - 1]));
    FeatureContext featureContext =
        oneCutoff ? featureContext(graph, pairs.cutoff(0)) : featureContext(graph);
    double[] logits = new double[pairs.size()];
    int most = model.directedness().symmetric() ? (chunk + 1) / 2 : chunk;
    prefetcher.inOrder(
        graph.byMemory(order, pair -> pairs.cutoff(pair).events(), most),
        members -> {
          SymmetrizedPairs orders = SymmetrizedPairs.of(model.spec(), graph, pairs.select(members));
          return new Chunk(
              members,
              orders,
              rankerAlone
                  ? featureContext.featuresAlone(orders.pairs())
                  : featureContext.sample(orders.pairs()));
        },
        ready -> {
          int[] members = ready.members();
          progress.report("Scoring", (double) members[0] / pairs.size());
          float[] values = forward(featureContext, ready.sample(), progress);
          for (int i = 0; i < members.length; i++) {
            logits[members[i]] = ready.orders().logit(values, i);
            checkFinite(logits[members[i]]);
          }
        });
    LinkChances.apply(this, graph, pairs, logits);
    return logits;
  }

  @SuppressWarnings("try") // The scope works by being open.
  private float[] forward(
      FeatureContext featureContext, FeatureContext.Sample sample, Progress progress) {
    boolean small = sample.batch().size() <= heapPairs;
    Pass weights = small ? heapPass : pass;
    try (Scope scope = small ? backend.heapScope() : backend.scope()) {
      return (rankerAlone
              ? network.rankerLogits(weights, network.upload(sample.features()))
              : network.logits(
                  weights, encode(weights, featureContext, sample, progress).features()))
          .toArray();
    }
  }

  /** What all calls about this time share. */
  public synchronized FeatureCache cache(TemporalGraph graph, Cutoff cutoff) {
    if (latest == null || !latest.shows(graph, cutoff)) {
      latest = new FeatureCache(graph, cutoff);
    }
    return latest;
  }

  /**
   * A feature context for many pairs at one cutoff. Only a ranker's features are safe to share
   * among threads.
   */
  public FeatureContext featureContext(TemporalGraph graph, Cutoff cutoff) {
    return new FeatureContext(
        graph,
        model.spec(),
        model.scales(),
        model.seed(),
        factors,
        layout,
        model.spec().hasRanker() ? cache(graph, cutoff) : null);
  }

  public FeatureContext featureContext(TemporalGraph graph) {
    return new FeatureContext(
        graph, model.spec(), model.scales(), model.seed(), factors, layout, null);
  }

  /** None if the model has no such component. */
  public Factors factors(TemporalGraph graph, Cutoff cutoff) {
    return architecture.hasFactors() ? factors.at(graph, cutoff) : Factors.NONE;
  }

  public Scorer scorer(TemporalGraph graph, Prefetcher prefetcher, Progress progress) {
    return pairs -> logits(graph, pairs, prefetcher, progress);
  }

  /** The ranker's log-odds for pairs that bring their features. */
  public double[] rankerLogits(TemporalGraph graph, Pairs pairs) {
    return finished(graph, pairs, ranker(pairs.features(0, pairs.size())));
  }

  /**
   * The ranker's log-odds for rows of features. With a horizon, they take it as given that the
   * source acts.
   */
  float[] ranker(List<float[]> features) {
    FloatArrayList logits = new FloatArrayList(features.size());
    for (int from = 0; from < features.size(); from += chunk) {
      List<float[]> rows = features.subList(from, Math.min(features.size(), from + chunk));
      logits.addElements(
          from, backend.read(() -> network.rankerLogits(pass, network.upload(rows)).toArray()));
    }
    return logits.toFloatArray();
  }

  /** The shortlist ranker's log-odds for pairs at one cutoff. The model must have one. */
  public double[] shortlistLogits(TemporalGraph graph, Pairs pairs) {
    return finished(graph, pairs, shortlist(featureContext(graph, pairs.cutoff(0)), pairs));
  }

  /** The same from the shortlist ranker, for pairs at any times. */
  float[] shortlist(FeatureContext featureContext, Pairs pairs) {
    float[] rows = featureContext.rawFeatures(pairs, model.spec().features().cheap());
    return backend.read(
        () -> requireNonNull(network.shortlist()).logits(pass, rows, model.scales().features()));
  }

  /**
   * The same weights and node memory with one checkpoint's factors at every time. Do not close the
   * result.
   */
  Predictor withFactors(Factors given) {
    return new Predictor(this, (graph, cutoff) -> given, null);
  }

  private double[] finished(TemporalGraph graph, Pairs pairs, float[] logits) {
    double[] checked =
        IntStream.range(0, logits.length).mapToDouble(pair -> checkFinite(logits[pair])).toArray();
    LinkChances.apply(this, graph, pairs, checked);
    return checked;
  }

  /** Each source's chance of acting within the horizon. The model must have an activity model. */
  public double[] activity(TemporalGraph graph, List<NodeAtTime> sources) {
    float[] logits =
        requireNonNull(model.activity())
            .logits(graph, sources, requireNonNull(model.horizon()), backend);
    return IntStream.range(0, logits.length)
        .mapToDouble(source -> probability(checkFinite(logits[source])))
        .toArray();
  }

  /** The width of {@link #states}: 0 without the memory component. */
  public int stateWidth() {
    return architecture.stateWidth();
  }

  /** Each node's partner-free state, row after row. */
  public float[] states(TemporalGraph graph, List<NodeAtTime> nodesAtTime, Progress progress) {
    int width = stateWidth();
    float[] states = new float[nodesAtTime.size() * width];
    if (width == 0) {
      return states;
    }
    FeatureContext featureContext = featureContext(graph);
    IntFunction<Cutoff> cutoffOf = nodeAtTime -> nodesAtTime.get(nodeAtTime).cutoff();
    for (int[] members :
        graph.byMemory(
            Cutoff.inOrder(nodesAtTime.size(), cutoffOf),
            i -> cutoffOf.apply(i).events(),
            2 * chunk)) {
      progress.report("Embedding", (double) members[0] / nodesAtTime.size());
      List<NodeAtTime> some = IntStream.of(members).mapToObj(nodesAtTime::get).toList();
      NeighborSample sample = requireNonNull(featureContext.neighbors(some));
      float[] values =
          backend.read(
              () ->
                  network
                      .states(
                          pass, sample, memoryAt(featureContext, some.get(0).cutoff(), progress))
                      .toArray());
      for (int i = 0; i < values.length; i++) {
        checkFinite(values[i]);
        states[members[i / width] * width + i % width] = values[i];
      }
    }
    return states;
  }

  /** Runs the components on at most one chunk of pairs that share their node memory. */
  public Inspection inspect(TemporalGraph graph, Pairs pairs, Progress progress) {
    return backend.read(
        () -> {
          FeatureContext featureContext = featureContext(graph);
          Network.Encoded encoded =
              encode(pass, featureContext, featureContext.sample(pairs), progress);
          return new Inspection(encoded.features().toArray(), encoded.restartProbabilities());
        });
  }

  /** Runs the ranker and the link head alone on rows of features. */
  public float[] head(float[] features) {
    try (Scope scope = backend.scope()) {
      int width = network.featureWidth();
      return network.logits(pass, scope.floats(features, features.length / width, width)).toArray();
    }
  }

  private Network.Encoded encode(
      Pass weights,
      FeatureContext featureContext,
      FeatureContext.Sample sample,
      Progress progress) {
    Cutoff cutoff = sample.batch().nodesAtTime().get(0).cutoff();
    return network.encode(
        weights, featureContext, sample, memoryAt(featureContext, cutoff, progress));
  }

  private MemorySource memoryAt(FeatureContext featureContext, Cutoff cutoff, Progress progress) {
    int batches = featureContext.graph().batchesWithin(cutoff.events());
    return (current, upload, nodes) ->
        requireNonNull(memory).at(featureContext, batches, progress).stage(current, upload, nodes);
  }

  static double checkFinite(double value) {
    if (!Double.isFinite(value)) {
      throw new UserError(
          "The model's output is not finite. Train it again with a lower `learningRate`.");
    }
    return value;
  }

  @Override
  public void close() {
    backend.close();
    if (baskets != null) {
      baskets.close();
    }
  }
}
