package tawrmac.procedures.jobs;

import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Node;
import tawrmac.model.Chunks;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.procedures.catalog.StoredModel;
import tawrmac.procedures.limits.JobBoard;
import tawrmac.procedures.serving.EmptyHistoryCheck;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.sources.EventSource;
import tawrmac.procedures.write.BatchWriter;
import tawrmac.procedures.write.WriteGuard;

/**
 * Work that gives each of some nodes a result, which is streamed or written.
 *
 * @param <R> one node's result
 */
abstract class NodeJob<R> {
  final Services services;
  final String modelName;
  final Config config;

  final NamedNodes named;

  /**
   * The work on an open model.
   *
   * @param atOnce how many nodes {@code compute} should be given
   * @param mostPerWrite how many nodes' results one transaction can hold
   * @param compute gives a result for each node, in order
   */
  record Plan<R>(int[] nodes, int atOnce, int mostPerWrite, Function<int[], List<R>> compute) {
    <T> Stream<T> lazily(int[] some, BiFunction<Integer, R, T> shape) {
      return Chunks.lazily(
          some,
          atOnce,
          chunk -> {
            List<R> results = compute.apply(chunk);
            return IntStream.range(0, chunk.length)
                .mapToObj(i -> shape.apply(chunk[i], results.get(i)))
                .toList();
          });
    }
  }

  NodeJob(Services services, String modelName, Config config, List<Key<List<Object>>> nodeKeys) {
    this.services = services;
    this.modelName = modelName;
    this.config = config;
    named = new NamedNodes(services.call().tx(), config, nodeKeys);
  }

  private OpenModel open() {

    return services.open(modelName, new OpenModel.Request(config, named.all(), use(), this::check));
  }

  /** Fails if the model cannot serve this job. */
  void check(StoredModel stored) {}

  OpenModel.Use use() {
    return OpenModel.Use.PAIRS;
  }

  abstract Plan<R> plan(OpenModel model);

  /** A stream may order its rows otherwise than by node. */
  Plan<R> planForStream(OpenModel model) {
    return plan(model);
  }

  /** Makes the rows of each node that still exists. The model stays open as long as the stream. */
  final <T> Stream<T> streamRows(Function<OpenModel, BiFunction<Node, R, Stream<T>>> shaper) {
    OpenModel model = open();
    return model.closedWith(
        () -> {
          Plan<R> plan = planForStream(model);
          BiFunction<Node, R, Stream<T>> rows = shaper.apply(model);
          return plan.lazily(
                  plan.nodes(),
                  (node, result) ->
                      model.node(node).stream().flatMap(found -> rows.apply(found, result)))
              .flatMap(some -> some);
        });
  }

  /** The events that the call will read, before the model is opened. */
  final EventSource source() {
    return services.catalog().read(modelName).source().overriddenBy(config);
  }

  final WriteGuard guard() {
    return new WriteGuard(services.call(), services.catalog(), source());
  }

  /** A write that rests on no events would replace good results with empty or arbitrary ones. */
  final void requireEvents(OpenModel model) {
    EmptyHistoryCheck.lacking(model, config)
        .ifPresent(
            reason -> {
              throw new UserError("No event counts, so nothing was written. " + reason);
            });
  }

  /** The database must be the injected one, which carries the caller's rights. */
  final Outcome writeResults(
      String procedure,
      GraphDatabaseService database,
      Function<OpenModel, BiFunction<Long, R, BatchWriter.Write>> shaper) {
    try (JobBoard.Job job = services.start(procedure, modelName, config);
        OpenModel model = open()) {
      requireEvents(model);
      Plan<R> plan = plan(model);
      BiFunction<Long, R, BatchWriter.Write> toWrite = shaper.apply(model);
      int batchSize = Math.min(config.get(BatchWriter.BATCH_SIZE), plan.mostPerWrite());
      return Outcome.of(
          model,
          config,
          new BatchWriter(services.call(), services.workers(), database, job, batchSize)
              .write(
                  plan.nodes(),
                  some ->
                      plan.lazily(some, (node, result) -> toWrite.apply(model.id(node), result))
                          .toList()));
    }
  }

  /** Writes each node's result as its {@code writeProperty}. */
  final Outcome writeProperty(String procedure, GraphDatabaseService database) {
    String property = config.get(NodeKeys.WRITE_PROPERTY);
    guard().checkProperty(property);
    return writeResults(
        procedure,
        database,
        model -> (node, result) -> BatchWriter.Write.of(node, Map.of(property, result)));
  }
}
