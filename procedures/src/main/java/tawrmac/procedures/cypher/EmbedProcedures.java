package tawrmac.procedures.cypher;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Node;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.Cut;
import tawrmac.model.events.Probe;
import tawrmac.model.inference.Embedder;
import tawrmac.procedures.catalog.ModelCatalog;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.Chunks;
import tawrmac.procedures.limits.JobBoard;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.sources.Gds;
import tawrmac.procedures.values.Nodes;
import tawrmac.procedures.write.BatchWriter;
import tawrmac.procedures.write.WriteGuard;

/** tawrmac.embed. */
public class EmbedProcedures {
  /** Nodes embedded at once. */
  private static final int CHUNK = 1024;

  /** Most floats in one write transaction, whatever the batch size. */
  private static final int MAX_FLOATS_PER_BATCH = 4 << 20;

  static final Key<String> GRAPH_NAME =
      Key.text("graphName", "The GDS projection to add the embeddings to.");
  static final Key<String> MUTATE_PROPERTY =
      Key.text("mutateProperty", "The node property to add to the projection.");
  static final Key<List<Object>> MUTATED_NODES =
      Nodes.key(
          "nodes",
          "The nodes to embed; the rest get zeros. By default, all nodes of the projection.");

  public static final Signatures.Signature STREAM =
      Signatures.usingModel(Signatures.NODES, OpenModel.AS_OF);
  public static final Signatures.Signature WRITE =
      STREAM.plus(Signatures.WRITE_PROPERTY, BatchWriter.BATCH_SIZE);
  public static final Signatures.Signature MUTATE =
      Signatures.usingModel(MUTATED_NODES, OpenModel.AS_OF, GRAPH_NAME, MUTATE_PROPERTY);

  @Context public Call call;
  @Context public GraphDatabaseService database;

  /** A node's embedding. */
  public record Embedding(Node node, List<Double> embedding) {}

  /** The summary of a write. */
  public record Written(
      long nodeCount,
      long nodePropertiesWritten,
      long embeddingDimension,
      long computeMillis,
      long writeMillis,
      Map<String, Object> configuration) {}

  /** The summary of a mutation. Nothing is written to the store, so {@code writeMillis} is 0. */
  public record Mutated(
      long nodeCount,
      long nodePropertiesWritten,
      long embeddingDimension,
      long computeMillis,
      long writeMillis,
      long mutateMillis,
      Map<String, Object> configuration) {}

  private record Vector(int node, float[] values) {}

  @Procedure(name = "tawrmac.embed.stream", mode = Mode.READ)
  @Description("Streams a unit vector for each node that says how and with whom it interacts.")
  public Stream<Embedding> stream(
      @Name("modelName") String modelName,
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    Config config = STREAM.parse(configuration);
    return OpenModel.stream(
        call,
        modelName,
        config,
        model -> {
          Cut cut = model.cut();
          int[] nodes = model.named(config, Signatures.NODES, () -> model.sourcesAndTargets(cut));
          return embedder(model, cut)
              .apply(nodes)
              .flatMap(
                  vector ->
                      model
                          .node(vector.node())
                          .map(node -> new Embedding(node, boxed(vector.values())))
                          .stream());
        });
  }

  @Procedure(name = "tawrmac.embed.write", mode = Mode.WRITE)
  @Description("Writes each node's embedding as a float array, ready for a vector index.")
  public Stream<Written> write(
      @Name("modelName") String modelName,
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    Config config = WRITE.parse(configuration);
    String property = config.get(Signatures.WRITE_PROPERTY);
    new WriteGuard(call, new ModelCatalog(call).read(modelName).source().overriddenBy(config))
        .checkProperty(property);
    try (JobBoard.Job job =
            call.plugin().jobs().start(call, "tawrmac.embed.write", modelName, config);
        OpenModel model = call.plugin().cache().open(call, modelName, config)) {
      Cut cut = model.cut();
      int[] nodes = model.named(config, Signatures.NODES, () -> model.sourcesAndTargets(cut));
      Function<int[], Stream<Vector>> embedder = embedder(model, cut);
      int batchSize =
          Math.min(config.get(BatchWriter.BATCH_SIZE), MAX_FLOATS_PER_BATCH / dimension(model));
      BatchWriter.Summary summary =
          new BatchWriter(call, database, job, batchSize)
              .write(
                  nodes,
                  some ->
                      embedder
                          .apply(some)
                          .map(
                              vector ->
                                  BatchWriter.Write.of(
                                      model.id(vector.node()), Map.of(property, vector.values())))
                          .toList());
      return Stream.of(
          new Written(
              summary.counts().nodes(),
              summary.counts().properties(),
              dimension(model),
              summary.computeMillis(),
              summary.writeMillis(),
              WRITE.effective(config, model)));
    }
  }

  @Procedure(name = "tawrmac.embed.mutate", mode = Mode.READ)
  @Description(
      "Adds each node's embedding to a GDS projection, for gds.knn, gds.kmeans and pipelines.")
  public Stream<Mutated> mutate(
      @Name("modelName") String modelName,
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    Config config = MUTATE.parse(configuration);
    String graphName = config.get(GRAPH_NAME);
    String property = config.get(MUTATE_PROPERTY);
    try (OpenModel model = call.plugin().cache().open(call, modelName, config)) {
      Gds.Mutation mutation = Gds.mutation(call, graphName, property, dimension(model));
      LongArrayList ids = mutation.nodes();
      ids.removeAll(new ModelCatalog(call).nodeIds());
      LongArrayList named = Nodes.ids(call.tx(), config, MUTATED_NODES);
      if (named != null && !new LongOpenHashSet(ids).containsAll(named)) {
        throw UserError.of(
            "`nodes` names a node that is not in the projection `%s`. Leave it out, or project it.",
            graphName);
      }
      int[] nodes = model.include(named == null ? ids : named);
      long started = System.nanoTime();
      embedder(model, model.cut())
          .apply(nodes)
          .forEach(vector -> mutation.set(model.id(vector.node()), vector.values()));
      long computed = System.nanoTime();
      mutation.finish();
      return Stream.of(
          new Mutated(
              nodes.length,
              nodes.length,
              dimension(model),
              TimeUnit.NANOSECONDS.toMillis(computed - started),
              0,
              TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - computed),
              MUTATE.effective(config, model)));
    }
  }

  /** Embeds nodes lazily. The sketch reads node keys, so it runs on the calling thread. */
  private Function<int[], Stream<Vector>> embedder(OpenModel model, Cut cut) {
    model.source().checkKeyProperty(call.tx());
    Embedder embedder =
        new Embedder(
            model.predictor().model(),
            model.timeline(),
            cut,
            node -> model.node(node).map(model.source()::keyTextOf).orElse(""));
    return nodes ->
        Chunks.lazily(
            nodes,
            CHUNK,
            chunk -> {
              float[] states =
                  model.compute(
                      () ->
                          model
                              .predictor()
                              .states(model.timeline(), Probe.all(chunk, cut), call.guard()));
              return IntStream.range(0, chunk.length)
                  .mapToObj(row -> new Vector(chunk[row], embedder.embed(chunk[row], states, row)))
                  .toList();
            });
  }

  private static int dimension(OpenModel model) {
    return model.predictor().model().config().get(ModelKeys.EMBEDDING_DIMENSION);
  }

  private static List<Double> boxed(float[] values) {
    return IntStream.range(0, values.length).mapToObj(i -> (double) values[i]).toList();
  }
}
