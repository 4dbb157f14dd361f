package tawrmac.procedures.jobs;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import tawrmac.model.Progress;
import tawrmac.model.UserError;
import tawrmac.model.classification.ClassifierFeatures;
import tawrmac.model.classification.ClassifierKeys;
import tawrmac.model.classification.ClassifierTrainer;
import tawrmac.model.classification.LabelledExamples;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.tensor.TensorEngine;
import tawrmac.model.training.Split;
import tawrmac.procedures.catalog.ModelCatalog;
import tawrmac.procedures.catalog.StoredModel;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.JobBoard;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.sources.EventSource;

/** Trains a node classifier and stores it. */
public final class ClassifierTraining {
  public static final Key<String> BASE_MODEL =
      Key.text(
          "baseModel",
          "The link model whose node states are classified. The classifier keeps a copy.");

  public static final Key<String> LABEL_PROPERTY =
      Key.text(
          "labelProperty",
          "The event's property, or the `eventQuery` column, that holds its source's class at that"
              + " time. Split by time.");

  public static final Key<String> TARGET_PROPERTY =
      Key.text(
          "targetProperty",
          "The node property that holds the class. Split at random within each class.");

  private final Services services;
  private final Call call;

  public ClassifierTraining(Services services) {
    this.services = services;
    call = services.call();
  }

  public Fitted train(String modelName, Config config) {
    String baseName = config.get(BASE_MODEL);
    if (config.has(LABEL_PROPERTY) == config.has(TARGET_PROPERTY)) {
      throw new UserError(
          "Give one of `labelProperty`, for labels on events, and `targetProperty`, for labels on"
              + " nodes.");
    }
    Split.checkFractions(config);
    ModelCatalog catalog = services.catalog();
    boolean overwrite = config.get(ModelCatalog.OVERWRITE);
    catalog.requireFree(modelName, overwrite);
    EventSource source = catalog.read(baseName).source().overriddenBy(config);
    if (config.has(LABEL_PROPERTY)) {
      Labels.checkOnEvents(call, source, config.get(LABEL_PROPERTY));
    } else {
      Labels.checkOnNodes(call, source, config.get(TARGET_PROPERTY));
    }
    String device = services.devices().resolve(config);
    try (JobBoard.Job job = services.start("classify.train", modelName, config)) {
      job.awaitTurn();
      catalog.requireFree(modelName, overwrite);
      long started = System.nanoTime();
      try (OpenModel base =
          services.open(
              baseName, new OpenModel.Request(config, LongArrayList.of(), OpenModel.Use.NODES))) {
        ClassifierTrainer.FittedClassifier result = fit(base, config, device, job);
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
        return new Fitted(
            result.info(),
            config.over(base.source().config()),
            TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - started));
      }
    }
  }

  private ClassifierTrainer.FittedClassifier fit(
      OpenModel base, Config config, String device, Progress progress) {
    Labels labels = new Labels(services.limits(), base, config);
    LabelledExamples examples =
        config.has(LABEL_PROPERTY)
            ? labels.onEvents(config.get(LABEL_PROPERTY))
            : labels.onNodes(config.get(TARGET_PROPERTY));
    MemoryPlan needs =
        MemoryPlan.forClassifier(
            examples, ClassifierFeatures.width(base.predictor().model()), config);
    String advice = "Use fewer examples or classes, lower `batchSize` or `hiddenDimension`";
    services.limits().requireOn(device, needs.nativeBytes(), "This classifier", advice);
    services.limits().requireHeap(needs.heapBytes(), "This classifier", advice);
    List<String> names =
        ClassifierFeatures.names(
            base.predictor().model(),
            base.loader().columnNames(true),
            base.loader().columnNames(false));
    ClassifierTrainer.FittedClassifier result =
        services
            .workers()
            .train(
                call,
                1,
                () -> {
                  float[] table =
                      ClassifierFeatures.of(
                          base.predictor(), base.graph(), examples.nodesAtTime(), progress);
                  return new ClassifierTrainer(
                          examples, table, names, config.only(ClassifierKeys.ALL))
                      .train(device, progress);
                });
    Map<String, Object> info = new LinkedHashMap<>(result.info());
    info.put(ClassifiedNodes.KEY, ClassifiedNodes.of(base, examples.nodesAtTime()).text());
    info.compute(Training.INITIAL_END, (key, none) -> base.stored().saved().info().get(key));
    return new ClassifierTrainer.FittedClassifier(result.classifier(), info);
  }
}
