package tawrmac.procedures.jobs;

import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.neo4j.graphdb.Node;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.InlierRange;
import tawrmac.model.events.Moment;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.events.TimeScale;
import tawrmac.model.sampling.Cooccurrence;
import tawrmac.model.sampling.Walks;
import tawrmac.model.times.Times;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.CommonKeys;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.sources.EventKeys;
import tawrmac.procedures.sources.EventLoader;
import tawrmac.procedures.sources.EventSource;
import tawrmac.procedures.sources.OutlierWarning;
import tawrmac.procedures.values.Nodes;

/** Shows what the model samples, without a model. */
public final class Sampling {
  public static final Key<Integer> WALKS_PER_NODE =
      Key.integer("walksPerNode", 10, 1, 100_000, "Walks from each source.");

  public static final Key<Integer> WALK_LENGTH = ModelKeys.WALK_LENGTH.withDefault(4);

  public static final Key<Double> RESTART_PROBABILITY =
      Key.number("restartProbability", 0.0, 0, 1, "The chance that a walk restarts.");

  public static final Key<Double> TIME_DECAY =
      Key.number(
          "timeDecay",
          ModelKeys.TIME_DECAY.fallback(),
          0,
          1e6,
          "How strongly walks prefer recent events: the paper's alpha times the span of all events."
              + " 0 is uniform.");

  /** A walk. The three lists have an item for each position. */
  public record Walk(
      Node source,
      List<Node> nodes,
      List<Object> times,
      @Nullable Long restartedAt,
      List<List<Long>> positionCounts) {}

  /** A place on one side's co-occurrence list. */
  public record Count(String side, Node neighbor, long sourceCount, long targetCount) {}

  /** Events read for one call. */
  private record Graph(TemporalGraph graph, Moment asOf, Times.Kind kind) {
    NodeAtTime nodeAtTime(long id) {
      return new NodeAtTime(graph.log().nodes().indexOf(id), graph.log().cutoff(asOf));
    }
  }

  private final Services services;
  private final Call call;

  public Sampling(Services services) {
    this.services = services;
    call = services.call();
  }

  public Stream<Walk> walks(Config config) {
    int count = config.get(WALKS_PER_NODE);
    int length = config.get(WALK_LENGTH);
    services
        .limits()
        .requireHeap(
            count * (length + 1L) * (48 + 4L * length),
            "One node's walks",
            "Lower `walksPerNode` or `walkLength`");
    LongArrayList given = Nodes.ids(call.tx(), config, NodeKeys.SOURCE_NODES);
    EventLoader loader =
        EventLoader.discovering(call, services.limits(), new EventSource(config), false);
    String label = config.find(EventKeys.SOURCE_LABEL);
    LongArrayList named = given != null || label == null ? given : loader.nodesWith(label);
    Graph sampled =
        read(config, loader, named == null ? new LongArrayList() : named, config.get(TIME_DECAY));
    Cutoff cutoff = sampled.graph().log().cutoff(sampled.asOf());
    int[] sources =
        named == null
            ? sampled.graph().nodesWhere(node -> sampled.graph().isSource(node, cutoff))
            : named.longStream().mapToInt(sampled.graph().log().nodes()::indexOf).toArray();
    return IntStream.of(sources)
        .boxed()
        .flatMap(
            source -> {
              call.checkRunning();
              Walks walks =
                  new Walks(
                      sampled.graph(),
                      new NodeAtTime(source, cutoff),
                      count,
                      length,
                      config.get(RESTART_PROBABILITY),
                      config.get(ModelKeys.RANDOM_SEED));
              Int2ObjectOpenHashMap<int[]> counts = walks.positionCounts();
              return IntStream.range(0, count)
                  .mapToObj(walk -> row(sampled, walks, walk, counts))
                  .flatMap(Optional::stream);
            });
  }

  public Stream<Count> cooccurrence(Object source, Object target, Config config) {
    LongArrayList ends =
        LongArrayList.of(
            Nodes.id(Nodes.resolve(call.tx(), source, "`source`")),
            Nodes.id(Nodes.resolve(call.tx(), target, "`target`")));
    Graph sampled =
        read(
            config,
            EventLoader.discovering(call, services.limits(), new EventSource(config), false),
            ends,
            0);
    List<Cooccurrence> lists =
        ends.longStream()
            .mapToObj(
                id ->
                    new Cooccurrence(
                        sampled.graph(),
                        sampled.nodeAtTime(id),
                        config.get(ModelKeys.COOCCURRENCE_NEIGHBORS)))
            .toList();
    List<Count> rows = new ArrayList<>();
    for (int side = 0; side < 2; side++) {
      String name = side == 0 ? "source" : "target";
      for (int place = 0; place < lists.get(side).size(); place++) {
        int neighbor = lists.get(side).node(place);
        node(sampled, neighbor)
            .ifPresent(
                node ->
                    rows.add(
                        new Count(
                            name,
                            node,
                            lists.get(0).count(neighbor),
                            lists.get(1).count(neighbor))));
      }
    }
    return rows.stream();
  }

  private Graph read(Config config, EventLoader loader, LongArrayList named, double timeDecay) {
    EventSource source = new EventSource(config);
    Times.Kind kind = loader.schema().timeKind();
    Object given = config.find(OpenModel.AS_OF);
    Moment asOf =
        given == null ? null : source.times().read(given, kind, () -> "`asOf`", "value").moment();
    EventLog stored =
        loader
            .loadForCaller(services.workers().prefetcher(config.get(CommonKeys.CONCURRENCY)))
            .withNodes(named, loader::nodeFeatures);
    OutlierWarning.warning(loader, stored).ifPresent(services.log()::warn);
    EventLog log = asOf == null ? stored.clamped() : stored;
    InlierRange inliers = InlierRange.of(stored);
    TimeScale scale = TimeScale.of(stored.head(inliers.end(), new BitSet()), inliers.start());
    TemporalGraph graph =
        TemporalGraph.of(
            log,
            new TemporalGraph.Settings(scale, timeDecay, Integer.MAX_VALUE, source.directedness()));
    return new Graph(graph, asOf == null ? log.newest().plus(scale.unit()) : asOf, kind);
  }

  /** Nothing if a node of the walk has just been deleted. */
  private Optional<Walk> row(
      Graph sampled, Walks walks, int walk, Int2ObjectOpenHashMap<int[]> counts) {
    List<Node> nodes = new ArrayList<>();
    List<Object> times = new ArrayList<>();
    List<List<Long>> positionCounts = new ArrayList<>();
    Long restartedAt = null;
    for (int position = 0; position < walks.size(walk); position++) {
      int event = walks.event(walk, position);
      node(sampled, walks.node(walk, position)).ifPresent(nodes::add);
      times.add(
          Times.toCypher(
              event == Walks.AT_ROOT ? sampled.asOf() : sampled.graph().log().time(event),
              sampled.kind()));
      positionCounts.add(
          IntStream.of(counts.get(walks.node(walk, position))).asLongStream().boxed().toList());
      if (event == Walks.AT_ROOT && position > 0) {
        restartedAt = (long) position;
      }
    }
    return nodes.size() < times.size()
        ? Optional.empty()
        : Optional.of(new Walk(nodes.get(0), nodes, times, restartedAt, positionCounts));
  }

  private Optional<Node> node(Graph sampled, int node) {
    return Nodes.find(call.tx(), sampled.graph().log().nodes().id(node));
  }
}
