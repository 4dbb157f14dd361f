package tawrmac.procedures.jobs;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Node;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.NodeSet;
import tawrmac.model.inference.Embedder;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.sources.EventKeys;
import tawrmac.procedures.sources.Gds;
import tawrmac.procedures.values.ModelNodes;
import tawrmac.procedures.values.Nodes;
import tawrmac.procedures.write.BatchWriter;

/** Each node's embedding. */
public final class Embedding extends NodeJob<float[]> {
  /** Nodes embedded at once. */
  private static final int CHUNK = 1024;

  /** Most floats in one write transaction, whatever the batch size. */
  private static final int MAX_FLOATS_PER_BATCH = 4 << 20;

  public static final Key<String> GRAPH_NAME =
      Key.text("graphName", "The GDS projection to add the embeddings to.");

  public static final Key<String> MUTATE_PROPERTY =
      Key.text("mutateProperty", "The node property to add to the projection.");

  public static final Key<List<Object>> MUTATED_NODES =
      Nodes.key(
          "nodes",
          "The nodes to embed; the rest get zeros. By default, all nodes of the projection.");

  public Embedding(Services services, String modelName, Config config) {
    super(services, modelName, config, List.of(NodeKeys.NODES));
  }

  public <T> Stream<T> stream(BiFunction<Node, float[], T> row) {
    return streamRows(model -> (node, vector) -> Stream.of(row.apply(node, vector)));
  }

  public Outcome write(GraphDatabaseService database) {
    return writeProperty("embed.write", database);
  }

  /** Adds the embeddings to a projection. The outcome counts publishing them as the write. */
  public Outcome mutate() {
    Call call = services.call();
    String graphName = config.get(GRAPH_NAME);
    String property = config.get(MUTATE_PROPERTY);
    int dimension =
        services
            .catalog()
            .read(modelName)
            .saved()
            .link()
            .config()
            .get(ModelKeys.EMBEDDING_DIMENSION);
    Gds.Mutation mutation = Gds.mutation(call, services.limits(), graphName, property, dimension);
    LongArrayList projected = mutation.nodes();
    projected.removeAll(ModelNodes.ids(call.tx()));
    LongArrayList ids = named.ids(MUTATED_NODES).orElse(projected);
    if (!new LongOpenHashSet(projected).containsAll(ids)) {
      throw UserError.of(
          "`nodes` names a node that is not in the projection `%s`. Leave it out, or project it.",
          graphName);
    }
    try (OpenModel model = services.open(modelName, config, ids)) {
      requireEvents(model);
      int[] nodes = model.indexesOf(ids);
      long started = System.nanoTime();
      plan(model, nodes)
          .lazily(nodes, Map::entry)
          .forEach(vector -> mutation.set(model.id(vector.getKey()), vector.getValue()));
      long computed = System.nanoTime();
      mutation.finish();
      return Outcome.of(
          model,
          config,
          new BatchWriter.Summary(
              new BatchWriter.Counts(nodes.length, nodes.length, 0),
              TimeUnit.NANOSECONDS.toMillis(computed - started),
              TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - computed)));
    }
  }

  @Override
  Plan<float[]> plan(OpenModel model) {
    return plan(
        model,
        named
            .ids(NodeKeys.NODES)
            .map(model::indexesOf)
            .orElseGet(() -> model.sourcesAndTargets(model.cutoff())));
  }

  /** The sketch reads node keys, so it runs on the calling thread. */
  private Plan<float[]> plan(OpenModel model, int[] nodes) {
    model.source().checkKeyProperty(services.call().tx());
    Cutoff cutoff = model.cutoff();
    String prefix = model.predictor().model().spec().format().sourceKeyPrefix();
    Embedder embedder =
        new Embedder(
            model.predictor().model(),
            model.graph(),
            cutoff,
            model.compute(() -> model.predictor().factors(model.graph(), cutoff)),
            node ->
                Nodes.read(
                        services.call().tx(),
                        model.id(node),
                        found ->
                            (model.stored().source().isSourceSide(found) ? prefix : "")
                                + model.source().keyTextOf(found))
                    .orElse(""),
            node ->
                Nodes.read(services.call().tx(), model.id(node), model.source()::hasKey)
                    .orElse(false),
            sides(model));
    return new Plan<>(
        nodes,
        CHUNK,
        MAX_FLOATS_PER_BATCH / dimension(model),
        chunk -> {
          float[] states =
              model.compute(
                  () ->
                      model
                          .predictor()
                          .states(
                              model.graph(),
                              NodeAtTime.all(chunk, cutoff),
                              services.call().guard()));
          return IntStream.range(0, chunk.length)
              .mapToObj(row -> embedder.embed(chunk[row], states, row))
              .toList();
        });
  }

  /** Numbers the nodes by which of the source and target labels they have. */
  private static IntUnaryOperator sides(OpenModel model) {
    Config keys = model.source().config();
    NodeSet sources = model.sources(model.cutoff());
    NodeSet targets = model.targets(model.cutoff());
    boolean bySource = keys.has(EventKeys.SOURCE_LABEL);
    boolean byTarget = keys.has(EventKeys.TARGET_LABEL);
    return node ->
        (bySource && sources.contains(node) ? 1 : 0) + (byTarget && targets.contains(node) ? 2 : 0);
  }

  private static int dimension(OpenModel model) {
    return model.predictor().model().config().get(ModelKeys.EMBEDDING_DIMENSION);
  }
}
