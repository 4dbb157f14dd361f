package tawrmac.procedures.cypher;

import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Node;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;
import tawrmac.model.Progress;
import tawrmac.model.UserError;
import tawrmac.model.classification.Classifier;
import tawrmac.model.classification.ClassifierKeys;
import tawrmac.model.classification.ClassifierTrainer;
import tawrmac.model.classification.LabelledExamples;
import tawrmac.model.classification.NodeInputs;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.events.Cut;
import tawrmac.model.events.Probe;
import tawrmac.model.tensor.TensorEngine;
import tawrmac.model.training.Split;
import tawrmac.procedures.catalog.ModelCatalog;
import tawrmac.procedures.catalog.StoredModel;
import tawrmac.procedures.jobs.Labels;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.Chunks;
import tawrmac.procedures.limits.JobBoard;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.sources.EventSource;
import tawrmac.procedures.write.BatchWriter;
import tawrmac.procedures.write.WriteGuard;

/** tawrmac.classify. */
public class ClassifyProcedures {
  private static final int CHUNK = 1024;

  static final Key<String> BASE_MODEL =
      Key.text(
          "baseModel",
          "The link model whose node states are classified. The classifier keeps a copy.");
  static final Key<String> LABEL_PROPERTY =
      Key.text(
          "labelProperty",
          "The event's property, or the `eventQuery` column, that holds its source's class at that"
              + " time. Split by time.");
  static final Key<String> TARGET_PROPERTY =
      Key.text(
          "targetProperty",
          "The node property that holds the class. Split at random within each class.");
  static final Key<String> PROBABILITY_PROPERTY =
      Key.text(
          "predictedProbabilityProperty",
          "Also writes the probabilities, in the order of `modelInfo.classes`, to this property.");

  public static final Signatures.Signature TRAIN =
      Signatures.usingModel(
              BASE_MODEL, LABEL_PROPERTY, TARGET_PROPERTY, OpenModel.AS_OF, ModelCatalog.OVERWRITE)
          .plus(ClassifierKeys.ALL.toArray(Key<?>[]::new));
  public static final Signatures.Signature STREAM =
      Signatures.usingModel(Signatures.NODES, OpenModel.AS_OF);
  public static final Signatures.Signature WRITE =
      STREAM.plus(Signatures.WRITE_PROPERTY, PROBABILITY_PROPERTY, BatchWriter.BATCH_SIZE);

  @Context public Call call;
  @Context public GraphDatabaseService database;

  /** A node's class. */
  public record Classified(Node node, Object predictedClass, List<Double> probabilities) {}

  /** The summary of a write. */
  public record Written(
      long nodeCount,
      long nodePropertiesWritten,
      long computeMillis,
      long writeMillis,
      Map<String, Object> configuration) {}

  private record Guess(int node, Object label, double[] probabilities) {}

  @Procedure(name = "tawrmac.classify.train", mode = Mode.WRITE)
  @Description(
      "Trains a node classifier on a link model's node states, from labels on events or on nodes.")
  public Stream<TrainProcedures.Trained> train(
      @Name("modelName") String modelName,
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    Config config = TRAIN.parse(configuration);
    String baseName = config.get(BASE_MODEL);
    if (config.has(LABEL_PROPERTY) == config.has(TARGET_PROPERTY)) {
      throw new UserError(
          "Give one of `labelProperty`, for labels on events, and `targetProperty`, for labels on"
              + " nodes.");
    }
    Split.checkFractions(config);
    ModelCatalog catalog = new ModelCatalog(call);
    boolean overwrite = config.get(ModelCatalog.OVERWRITE);
    catalog.requireFree(modelName, overwrite);
    EventSource source = catalog.read(baseName).source().overriddenBy(config);
    if (config.has(LABEL_PROPERTY)) {
      Labels.checkOnEvents(call, source, config.get(LABEL_PROPERTY));
    } else {
      Labels.checkOnNodes(call, source, config.get(TARGET_PROPERTY));
    }
    String device = call.plugin().devices().resolve(config);
    try (JobBoard.Job job =
        call.plugin().jobs().start(call, "tawrmac.classify.train", modelName, config)) {
      job.awaitTurn();
      catalog.requireFree(modelName, overwrite);
      long started = System.nanoTime();
      try (OpenModel base = call.plugin().cache().open(call, baseName, config)) {
        ClassifierTrainer.Result result = fit(base, config, device, job);
        StoredModel model =
            StoredModel.of(
                base.predictor().model(),
                base.stored().saved().split(),
                result.classifier(),
                base.source(),
                base.stored().schema(),
                config.toMap(
                    List.of(BASE_MODEL, LABEL_PROPERTY, TARGET_PROPERTY, TensorEngine.DEVICE)),
                result.info());
        job.endTurn();
        catalog.save(modelName, model.saved().toBytes(), overwrite);
        return Stream.of(
            new TrainProcedures.Trained(
                modelName,
                result.info(),
                TRAIN.effective(config, base),
                TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - started)));
      }
    }
  }

  @Procedure(name = "tawrmac.classify.stream", mode = Mode.READ)
  @Description(
      "Streams each node's predicted class, and the probabilities in the order of"
          + " modelInfo.classes.")
  public Stream<Classified> stream(
      @Name("modelName") String modelName,
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    Config config = STREAM.parse(configuration);
    return OpenModel.stream(
        call,
        modelName,
        config,
        model -> {
          Classifier classifier = classifierOf(model.stored(), modelName);
          Cut cut = model.cut();
          return guesses(
                  model,
                  classifier,
                  model.named(config, Signatures.NODES, () -> model.sourcesAndTargets(cut)),
                  cut)
              .flatMap(
                  guess ->
                      model
                          .node(guess.node())
                          .map(
                              node ->
                                  new Classified(
                                      node,
                                      guess.label(),
                                      DoubleStream.of(guess.probabilities()).boxed().toList()))
                          .stream());
        });
  }

  @Procedure(name = "tawrmac.classify.write", mode = Mode.WRITE)
  @Description("Writes each node's predicted class, and optionally its probabilities.")
  public Stream<Written> write(
      @Name("modelName") String modelName,
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    Config config = WRITE.parse(configuration);
    String property = config.get(Signatures.WRITE_PROPERTY);
    String probabilityProperty = config.find(PROBABILITY_PROPERTY);
    if (property.equals(probabilityProperty)) {
      throw new UserError(
          "`writeProperty` and `predictedProbabilityProperty` are the same. Give them different"
              + " names.");
    }
    StoredModel stored = new ModelCatalog(call).read(modelName);
    classifierOf(stored, modelName);
    Stream.concat(Stream.of(property), Stream.ofNullable(probabilityProperty))
        .forEach(new WriteGuard(call, stored.source().overriddenBy(config))::checkProperty);
    try (JobBoard.Job job =
            call.plugin().jobs().start(call, "tawrmac.classify.write", modelName, config);
        OpenModel model = call.plugin().cache().open(call, modelName, config)) {
      Classifier classifier = classifierOf(model.stored(), modelName);
      Cut cut = model.cut();
      Function<Guess, BatchWriter.Write> toWrite =
          guess ->
              BatchWriter.Write.of(
                  model.id(guess.node()),
                  probabilityProperty == null
                      ? Map.of(property, guess.label())
                      : Map.of(
                          property, guess.label(), probabilityProperty, guess.probabilities()));
      BatchWriter.Summary summary =
          new BatchWriter(call, database, job, config.get(BatchWriter.BATCH_SIZE))
              .write(
                  model.named(config, Signatures.NODES, () -> model.sourcesAndTargets(cut)),
                  some -> guesses(model, classifier, some, cut).map(toWrite).toList());
      return Stream.of(
          new Written(
              summary.counts().nodes(),
              summary.counts().properties(),
              summary.computeMillis(),
              summary.writeMillis(),
              WRITE.effective(config, model)));
    }
  }

  private ClassifierTrainer.Result fit(
      OpenModel base, Config config, String device, Progress progress) {
    Labels labels = new Labels(call, base, config);
    LabelledExamples examples =
        config.has(LABEL_PROPERTY)
            ? labels.onEvents(config.get(LABEL_PROPERTY))
            : labels.onNodes(config.get(TARGET_PROPERTY));
    ClassifierTrainer.Needs needs =
        ClassifierTrainer.Needs.of(examples, NodeInputs.width(base.predictor().model()), config);
    String advice = "Use fewer examples or classes, lower `batchSize` or `hiddenDimension`";
    call.plugin().limits().requireOn(device, needs.nativeBytes(), "This classifier", advice);
    call.plugin().limits().requireHeap(needs.heapBytes(), "This classifier", advice);
    return call.plugin()
        .workers()
        .train(
            call,
            1,
            () -> {
              float[] table =
                  NodeInputs.of(base.predictor(), base.timeline(), examples.probes(), progress);
              return new ClassifierTrainer(examples, table, config.only(ClassifierKeys.ALL))
                  .train(device, progress);
            });
  }

  private Stream<Guess> guesses(OpenModel model, Classifier classifier, int[] nodes, Cut cut) {
    return Chunks.lazily(
        nodes,
        CHUNK,
        chunk -> {
          double[][] probabilities =
              model.compute(
                  () ->
                      classifier.probabilities(
                          model.predictor(),
                          model.timeline(),
                          Probe.all(chunk, cut),
                          call.guard()));
          return IntStream.range(0, chunk.length)
              .mapToObj(
                  i ->
                      new Guess(
                          chunk[i],
                          classifier.classes().get(Classifier.likeliest(probabilities[i])),
                          probabilities[i]))
              .toList();
        });
  }

  private static Classifier classifierOf(StoredModel model, String name) {
    Classifier classifier = model.saved().classifier();
    if (classifier == null) {
      throw UserError.of(
          "`%s` is a link model. Train a classifier on it with tawrmac.classify.train and"
              + " baseModel: '%s'.",
          name, name);
    }
    return classifier;
  }
}
