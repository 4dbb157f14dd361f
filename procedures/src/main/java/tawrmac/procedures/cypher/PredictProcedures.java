package tawrmac.procedures.cypher;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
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
import tawrmac.model.events.Cut;
import tawrmac.model.events.Timeline;
import tawrmac.model.inference.Forecaster;
import tawrmac.model.inference.Targets;
import tawrmac.procedures.catalog.ModelCatalog;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.Chunks;
import tawrmac.procedures.limits.CommonKeys;
import tawrmac.procedures.limits.JobBoard;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.sources.EventSource;
import tawrmac.procedures.values.Nodes;
import tawrmac.procedures.write.BatchWriter;
import tawrmac.procedures.write.PredictionWriter;
import tawrmac.procedures.write.WriteGuard;

/** tawrmac.predict. */
public class PredictProcedures {
  private static final int MAX_TOP_K = 100_000;

  /** Most predictions computed ahead of their write, whatever the batch size. */
  private static final int MAX_LINKS_PER_BATCH = 100_000;

  static final Key<List<Object>> TARGET_NODES =
      Nodes.key("targetNodes", "The possible targets. By default, all.");
  static final Key<Integer> TOP_K =
      Key.integer("topK", 10, 1, MAX_TOP_K, "Most predictions per source.");
  static final Key<Double> THRESHOLD =
      Key.number("threshold", 0.0, 0, 1, "Predictions with a lower probability are dropped.");
  static final Key<Boolean> NEW_LINKS_ONLY =
      Key.flag("newLinksOnly", false, "Drops pairs that are already linked, in either direction.");
  static final Key<Boolean> INCLUDE_SELF =
      Key.flag("includeSelf", false, "Lets a source be its own target.");
  static final Key<Object> CANDIDATES =
      new Key<>(
          "candidates",
          "'all' or an integer from 1 to 1000000",
          (long) Forecaster.CANDIDATES,
          "Targets that the ranker scores per source, at least `topK`; the full network scores the"
              + " best of them again. 'all' is exact: the full network scores every target.",
          value ->
              value instanceof String
                  ? Key.option(value, List.of("all"))
                  : Key.wholeNumber(value, 1, 1_000_000) == null ? null : value);
  static final Key<String> WRITE_PROPERTY =
      Key.text(
          "writeProperty",
          "Writes the targets' keys to this property of each source, and their probabilities to"
              + " `<writeProperty>Probabilities`.");
  static final Key<String> WRITE_TYPE =
      Key.text(
          "writeRelationshipType",
          "Writes relationships of this type, with `probability`, `rank` and `model`.");

  public static final Signatures.Signature STREAM =
      Signatures.usingModel(
          Signatures.SOURCE_NODES,
          TARGET_NODES,
          TOP_K,
          THRESHOLD,
          OpenModel.AS_OF,
          NEW_LINKS_ONLY,
          CANDIDATES,
          INCLUDE_SELF);
  public static final Signatures.Signature WRITE =
      STREAM.plus(WRITE_PROPERTY, WRITE_TYPE, BatchWriter.BATCH_SIZE);

  @Context public Call call;
  @Context public GraphDatabaseService database;

  /** A predicted link. */
  public record Prediction(Node source, Node target, double probability, long rank) {}

  /** The summary of a write. */
  public record Written(
      long nodePropertiesWritten,
      long relationshipsWritten,
      long computeMillis,
      long writeMillis,
      Map<String, Object> configuration) {}

  @Procedure(name = "tawrmac.predict.stream", mode = Mode.READ)
  @Description("Streams the likeliest next targets of each source, best first.")
  public Stream<Prediction> stream(
      @Name("modelName") String modelName,
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    Config config = STREAM.parse(configuration);
    return OpenModel.stream(
        call,
        modelName,
        config,
        model -> {
          Forecast forecast = new Forecast(model, config);
          return forecast
              .links(forecast.sources)
              .flatMap(List::stream)
              .flatMap(link -> prediction(model, link).stream());
        });
  }

  @Procedure(name = "tawrmac.predict.write", mode = Mode.WRITE)
  @Description(
      "Writes each source's likeliest next targets as properties or relationships, replacing the"
          + " model's earlier ones.")
  public Stream<Written> write(
      @Name("modelName") String modelName,
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    Config config = WRITE.parse(configuration);
    if (!config.has(WRITE_PROPERTY) && !config.has(WRITE_TYPE)) {
      throw new UserError(
          "Say what to write: give `writeProperty`, `writeRelationshipType` or both.");
    }
    PredictionWriter writer = writer(modelName, config);
    try (JobBoard.Job job =
            call.plugin().jobs().start(call, "tawrmac.predict.write", modelName, config);
        OpenModel model = call.plugin().cache().open(call, modelName, config)) {
      Forecast forecast = new Forecast(model, config);
      int batchSize =
          Math.min(config.get(BatchWriter.BATCH_SIZE), MAX_LINKS_PER_BATCH / config.get(TOP_K));
      BatchWriter.Summary summary =
          new BatchWriter(call, database, job, batchSize)
              .write(
                  forecast.sources,
                  sources -> writes(model, writer, sources, forecast.links(sources).toList()));
      return Stream.of(
          new Written(
              summary.counts().properties(),
              summary.counts().relationships(),
              summary.computeMillis(),
              summary.writeMillis(),
              WRITE.effective(config, model)));
    }
  }

  private PredictionWriter writer(String modelName, Config config) {
    EventSource source = new ModelCatalog(call).read(modelName).source().overriddenBy(config);
    source.checkKeyProperty(call.tx());
    PredictionWriter writer =
        new PredictionWriter(
            modelName, source, config.find(WRITE_PROPERTY), config.find(WRITE_TYPE));
    WriteGuard guard = new WriteGuard(call, source);
    Optional.ofNullable(writer.type()).ifPresent(guard::checkType);
    Optional.ofNullable(writer.property())
        .ifPresent(
            property ->
                List.of(property, writer.probabilitiesProperty()).forEach(guard::checkProperty));
    return writer;
  }

  private static List<BatchWriter.Write> writes(
      OpenModel model, PredictionWriter writer, int[] sources, List<List<Forecaster.Link>> links) {
    List<BatchWriter.Write> writes = new ArrayList<>();
    for (int i = 0; i < sources.length; i++) {
      List<PredictionWriter.Target> targets =
          links.get(i).stream()
              .map(link -> new PredictionWriter.Target(model.id(link.target()), link.probability()))
              .toList();
      writes.add(
          new BatchWriter.Write(
              model.id(sources[i]), (tx, node) -> writer.replace(tx, node, targets)));
    }
    return writes;
  }

  private static Optional<Prediction> prediction(OpenModel model, Forecaster.Link link) {
    return model
        .node(link.source())
        .flatMap(
            source ->
                model
                    .node(link.target())
                    .map(
                        target -> new Prediction(source, target, link.probability(), link.rank())));
  }

  /** One call's sources, and their links computed a few sources at a time. */
  private final class Forecast {
    final int[] sources;
    private final Forecaster forecaster;
    private final int lanes;

    Forecast(OpenModel model, Config config) {
      Cut cut = model.cut();
      sources = model.named(config, Signatures.SOURCE_NODES, () -> model.sources(cut));
      LongArrayList named = Nodes.ids(call.tx(), config, TARGET_NODES);
      Targets targets = named == null ? model.targets(cut) : model.targets(named);
      Timeline timeline = model.timeline();
      Forecaster.Options options =
          new Forecaster.Options(
              config.get(TOP_K),
              config.get(THRESHOLD),
              config.get(CANDIDATES) instanceof Number count
                  ? count.intValue()
                  : Forecaster.Options.ALL,
              config.get(NEW_LINKS_ONLY),
              config.get(INCLUDE_SELF));
      forecaster = new Forecaster(model.predictor(), timeline, cut, targets, options);
      lanes =
          Math.min(config.get(CommonKeys.CONCURRENCY), call.plugin().workers().predictionThreads());
    }

    /** Each source's links, lazily and in order. */
    Stream<List<Forecaster.Link>> links(int[] some) {
      return Chunks.lazily(some, lanes * forecaster.sourcesAtOnce(), this::sideBySide);
    }

    private List<List<Forecaster.Link>> sideBySide(int[] some) {
      List<Supplier<List<List<Forecaster.Link>>>> pieces =
          Chunks.of(some, (some.length + lanes - 1) / lanes)
              .<Supplier<List<List<Forecaster.Link>>>>map(
                  piece -> () -> forecaster.links(piece, call.guard()))
              .toList();
      return call.plugin().workers().predictAll(call, pieces).stream()
          .flatMap(List::stream)
          .toList();
    }
  }
}
