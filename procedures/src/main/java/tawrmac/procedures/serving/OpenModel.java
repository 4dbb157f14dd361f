package tawrmac.procedures.serving;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.neo4j.graphdb.Node;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.anomaly.AnomalyModel;
import tawrmac.model.anomaly.EventEvidence;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Moment;
import tawrmac.model.events.NodeSet;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.inference.AnomalyScorer;
import tawrmac.model.inference.Predictor;
import tawrmac.model.ranking.Query;
import tawrmac.model.ranking.RankedNode;
import tawrmac.model.ranking.RankingPipeline;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.times.Times;
import tawrmac.procedures.catalog.StoredModel;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.CommonKeys;
import tawrmac.procedures.limits.Workers;
import tawrmac.procedures.sources.EventKeys;
import tawrmac.procedures.sources.EventLoader;
import tawrmac.procedures.sources.EventSource;
import tawrmac.procedures.values.Nodes;

/**
 * One call's immutable view of a model and its events. It stays valid, whatever is dropped or
 * evicted, until closed.
 */
public final class OpenModel implements AutoCloseable {
  public static final Key<Object> AS_OF =
      Times.key(
          "asOf",
          "Only events strictly before this time are used. By default every event counts, and the"
              + " time is one unit after the newest that is no outlier.");

  private final Call call;
  private final Workers workers;
  private final LoadedModel loaded;
  private final Reading reading;
  private final Config config;
  private final TemporalGraph graph;
  private final Version version;
  private final Predictor predictor;
  private final Cutoff cutoff;
  private final AtomicBoolean closed = new AtomicBoolean();

  /** What a call will do with the model. */
  public enum Use {
    /** It scores pairs or embeds nodes at its cutoff, and so reads the factors. */
    PAIRS,
    /** It describes single nodes at its cutoff, without the factors. */
    NODES,
    /** It brings times of its own, and so needs outliers at their stored times. */
    GIVEN_TIMES
  }

  /**
   * What a call asks of the model that it opens.
   *
   * @param nodes the ids of those that the call names, which get an index even without events
   * @param check fails if the model cannot serve the call, before any event is read
   */
  public record Request(Config config, LongArrayList nodes, Use use, Consumer<StoredModel> check) {
    public Request(Config config, LongArrayList nodes, Use use) {
      this(config, nodes, use, any -> {});
    }
  }

  /** Brings the events up to date, and adds the nodes that the call names. */
  OpenModel(Reading reading, Workers workers, LoadedModel loaded, Request request) {
    this.reading = reading;
    this.workers = workers;
    this.loaded = loaded;
    call = reading.call;
    request.check().accept(loaded.stored);
    config = request.config();
    boolean isNow = !hasAsOf() && request.use() != Use.GIVEN_TIMES;
    boolean readsNewestFactors = isNow && request.use() == Use.PAIRS;
    version = loaded.versions.forCall(reading, readsNewestFactors);
    version.lease.hold();
    try {
      loaded.measure(version, reading.limits);
      TemporalGraph known = isNow ? version.clamped : version.stored;
      graph = known.withNodes(request.nodes(), node -> reading.loader().nodeFeatures(node));
      EventLog log = graph.log();
      cutoff =
          isNow
              ? version.now
              : log.cutoff(
                  hasAsOf()
                      ? time(config.get(AS_OF), "`asOf`")
                      : log.newest().plus(graph.scale().unit()));
      predictor =
          loaded.predictor.forCall(
              loaded.factorsFor(reading, version, readsNewestFactors),
              version.features(known, cutoff));
    } catch (RuntimeException | Error e) {
      version.lease.close();
      throw e;
    }
  }

  public StoredModel stored() {
    return loaded.stored;
  }

  /** The model's event source with the call's overrides. */
  public EventSource source() {
    return reading.source;
  }

  public Predictor predictor() {
    return predictor;
  }

  public TemporalGraph graph() {
    return graph;
  }

  public EventLoader loader() {
    return reading.loader();
  }

  /** The indexes of nodes that the call has named. */
  public int[] indexesOf(LongArrayList ids) {
    return ids.longStream().mapToInt(graph.log().nodes()::indexOf).toArray();
  }

  /** Reads a time that the user gave. */
  public Moment time(Object value, String where) {
    return source()
        .times()
        .read(value, loaded.stored.schema().timeKind(), () -> where, "value")
        .moment();
  }

  /** The cutoff at {@code asOf}. */
  public Cutoff cutoff() {
    return cutoff;
  }

  public boolean hasAsOf() {
    return config.has(AS_OF);
  }

  /** The nodes with the source label or, without one, those seen as a source. */
  public NodeSet sources(Cutoff cutoff) {
    NodeSet members = members(EventKeys.SOURCE_LABEL);

    return members == null ? NodeSet.where(graph, node -> graph.isSource(node, cutoff)) : members;
  }

  /** The nodes with the target label or, without one, those seen as a target. */
  public NodeSet targets(Cutoff cutoff) {
    NodeSet members = members(EventKeys.TARGET_LABEL);
    return members == null ? NodeSet.seen(graph, cutoff) : members;
  }

  /** Nodes that the call has named, to choose from. */
  public NodeSet only(LongArrayList ids) {
    return NodeSet.of(graph.log().nodes(), ids);
  }

  public int[] sourcesAndTargets(Cutoff cutoff) {
    return IntStream.concat(
            IntStream.of(sources(cutoff).all()), IntStream.of(targets(cutoff).all()))
        .distinct()
        .toArray();
  }

  private @Nullable NodeSet members(Key<String> labelKey) {
    String label = source().config().find(labelKey);
    return label == null ? null : version.snapshot.labelled().get(label);
  }

  public long id(int node) {
    return graph.log().nodes().id(node);
  }

  /**
   * The node in the caller's transaction, unless it has been deleted since the events were read.
   */
  public Optional<Node> node(int node) {
    return Nodes.find(call.tx(), id(node));
  }

  /** The threads that may help this call with work on the heap. */
  public Prefetcher prefetcher() {
    return workers.prefetcher(config.get(CommonKeys.CONCURRENCY));
  }

  /** How many lists {@link #rank} makes in one go. */
  public int listsAtOnce(RankingPipeline pipeline, NodeSet eligible) {
    return predictionThreads().threads() * pipeline.listsAtOnce(eligible);
  }

  private Prefetcher predictionThreads() {
    return workers.predictionPrefetcher(call, config.get(CommonKeys.CONCURRENCY));
  }

  /** A list for each query, from the prediction threads. */
  public List<List<RankedNode>> rank(RankingPipeline pipeline, List<Query> queries) {
    return compute(() -> pipeline.rank(queries, predictionThreads(), call.guard()));
  }

  /** The evidence on each of some events, from the prediction threads. */
  public List<EventEvidence> evidence(AnomalyModel anomalies, int[] events) {
    AnomalyScorer scorer =
        AnomalyScorer.of(
            predictor, graph, anomalies.usualLogit(), anomalies.columns(), call.guard());
    return compute(() -> anomalies.strangerEnds(scorer.evidence(events, predictionThreads())));
  }

  /** Runs tensor work on a prediction thread. */
  public <T> T compute(Supplier<T> work) {
    return workers.predict(call, work);
  }

  /**
   * A stream that keeps this model open until it is closed. If it cannot be made, the model is
   * closed at once.
   */
  public <T> Stream<T> closedWith(Supplier<Stream<T>> maker) {
    try {
      return maker.get().onClose(this::close);
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      version.lease.close();
      loaded.release();
    }
  }

  /** Scores any number of pairs, in time order so that node memory is replayed once. */
  public double[] logits(Pairs pairs, Progress progress) {
    return compute(() -> predictor.logits(graph, pairs, prefetcher(), progress));
  }
}
