package tawrmac.procedures.cypher;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;
import tawrmac.model.Progress;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.EventLog;
import tawrmac.model.format.SavedModel;
import tawrmac.model.inference.TrainedModel;
import tawrmac.model.inputs.Design;
import tawrmac.model.tensor.TensorEngine;
import tawrmac.model.training.Split;
import tawrmac.model.training.Trainer;
import tawrmac.model.training.TrainingData;
import tawrmac.procedures.catalog.ModelCatalog;
import tawrmac.procedures.catalog.StoredModel;
import tawrmac.procedures.jobs.MemoryPlan;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.CommonKeys;
import tawrmac.procedures.limits.JobBoard;
import tawrmac.procedures.limits.MemoryLimits;
import tawrmac.procedures.limits.Workers;
import tawrmac.procedures.sources.EventKeys;
import tawrmac.procedures.sources.EventLoader;
import tawrmac.procedures.sources.EventSource;
import tawrmac.procedures.values.Schema;
import tawrmac.procedures.values.Times;

/** tawrmac.train and its estimate. */
public class TrainProcedures {
  static final Key<String> INITIAL_MODEL =
      Key.text(
          "initialModel",
          "Starts from this model's weights. Its shape and scales carry over; so do its event keys,"
              + " `batchSize` and `randomSeed`, unless given.");
  public static final Signatures.Signature TRAIN =
      new Signatures.Signature(
          List.of(ModelCatalog.OVERWRITE, INITIAL_MODEL, TensorEngine.DEVICE),
          List.of(EventKeys.REMEMBERED, ModelKeys.FITTING, ModelKeys.SHAPE));

  @Context public Call call;

  /** The result of a training. */
  public record Trained(
      String modelName,
      Map<String, Object> modelInfo,
      Map<String, Object> configuration,
      long trainMillis) {}

  /** The result of an estimate. */
  public record Estimate(
      long nodeCount, long eventCount, long heapBytes, long nativeBytes, String requiredMemory) {}

  /** A training's checked configuration and its reader. */
  private record Plan(
      Config config, EventSource source, EventLoader loader, @Nullable SavedModel initial) {
    Design design() {
      return initial == null ? Design.of(config) : initial.link().design();
    }
  }

  @Procedure(name = "tawrmac.train", mode = Mode.WRITE)
  @Description(
      "Trains a temporal link prediction model on timestamped relationships and stores it in the"
          + " graph.")
  public Stream<Trained> train(
      @Name("modelName") String modelName,
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    ModelCatalog catalog = new ModelCatalog(call);
    Config given = TRAIN.parse(configuration);
    boolean overwrite = given.get(ModelCatalog.OVERWRITE);
    catalog.requireFree(modelName, overwrite);
    Plan plan = plan(given);
    Config config = plan.config();
    Schema schema = plan.loader().schema();
    String device = call.plugin().devices().resolve(config);
    // Before the queue and the read, a batch's worth of events tells whether the model itself fits.
    MemoryPlan.checkTraining(
        call,
        device,
        config,
        plan.design(),
        new MemoryPlan.Data(
            plan.loader().countUpTo(config.get(ModelKeys.BATCH_SIZE)), 0, 0, schema));

    try (JobBoard.Job job = call.plugin().jobs().start(call, "tawrmac.train", modelName, config)) {
      job.awaitTurn();
      catalog.requireFree(modelName, overwrite);
      long started = System.nanoTime();
      job.report("Reading events", 0);
      EventLog log = plan.loader().load(event -> {});
      MemoryPlan.checkTraining(
          call,
          device,
          config,
          plan.design(),
          new MemoryPlan.Data(log.size(), log.nodes().size(), log.updates().size(), schema));
      Trainer.Result result = fit(plan, log, device, job);
      Map<String, Object> info = new LinkedHashMap<>(result.info());
      info.putAll(plan.loader().counts());
      info.put("timeUnit", result.model().scales().time().unit());
      info.put("trainEnd", Times.toCypher(result.split().trainEnd(), schema.timeKind()));
      info.put("validationEnd", Times.toCypher(result.split().validationEnd(), schema.timeKind()));
      List<String> warnings = warnings(plan, result, log);
      warnings.forEach(warning -> call.plugin().log().warn("[%s] %s", job.id(), warning));
      info.put("warnings", warnings);
      StoredModel model =
          StoredModel.of(
              result.model(),
              result.split(),
              null,
              plan.source(),
              schema,
              config.toMap(List.of(INITIAL_MODEL, TensorEngine.DEVICE)),
              info);
      job.endTurn();
      catalog.save(modelName, model.saved().toBytes(), overwrite);
      return Stream.of(
          new Trained(
              modelName,
              info,
              config.toMap(TRAIN.keys()),
              TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - started)));
    }
  }

  @Procedure(name = "tawrmac.train.estimate", mode = Mode.READ)
  @Description(
      "Counts the events, and estimates the heap and native memory that training on them needs.")
  public Stream<Estimate> estimate(
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    Plan plan = plan(TRAIN.parse(configuration));
    MemoryPlan.Data data = plan.loader().measure();
    MemoryPlan memory = MemoryPlan.forTraining(plan.config(), plan.design(), data);
    String required =
        MemoryLimits.format(memory.heapBytes())
            + " heap and "
            + MemoryLimits.format(memory.nativeBytes())
            + " native";
    return Stream.of(
        new Estimate(
            data.nodes(), data.events(), memory.heapBytes(), memory.nativeBytes(), required));
  }

  private static List<String> warnings(Plan plan, Trainer.Result result, EventLog log) {
    List<String> warnings = new ArrayList<>(result.warnings());
    SavedModel initial = plan.initial();
    if (initial != null && initial.split().in(log).trainEnd() > result.split().in(log).trainEnd()) {
      warnings.add(
          "The initial model trained into this one's validation period, so the figures may be too"
              + " high. Lower `validationFraction` and `testFraction`.");
    }
    if (plan.config().get(TensorEngine.DEVICE).equals("auto")) {
      TensorEngine.unusedGpu().ifPresent(warnings::add);
    }
    return warnings;
  }

  private Plan plan(Config given) {
    Config config = ModelKeys.withPreset(given);
    Split.checkFractions(config);
    String initialName = given.find(INITIAL_MODEL);
    if (initialName == null) {
      EventSource source = new EventSource(config);
      return new Plan(config, source, EventLoader.discovering(call, source), null);
    }
    StoredModel initial = new ModelCatalog(call).read(initialName);
    Config shape = initial.saved().link().config().only(ModelKeys.SHAPE);
    for (Key<?> key : ModelKeys.SHAPE) {
      if (config.has(key) && !Objects.equals(config.find(key), shape.find(key))) {
        throw UserError.of(
            "`%s` is %s, but the initial model `%s` has %s. Leave the key out, or train without"
                + " `initialModel`.",
            key.name(), Key.show(config.find(key)), initialName, Key.show(shape.find(key)));
      }
    }
    EventSource source = initial.source().overriddenBy(given);
    EventLoader loader = EventLoader.fitting(call, source, initial.schema());
    loader.reader().checkNames(true);
    // The batch size is also the memory's, and the seed keeps the two models' embeddings
    // comparable.
    Config kept =
        initial.saved().link().config().only(List.of(ModelKeys.BATCH_SIZE, ModelKeys.RANDOM_SEED));
    return new Plan(
        config.over(shape).over(kept).over(source.config()), source, loader, initial.saved());
  }

  private Trainer.Result fit(Plan plan, EventLog log, String device, Progress progress) {
    Config config = plan.config().only(ModelKeys.ALL);
    SavedModel saved = plan.initial();
    TrainedModel initial = saved == null ? null : saved.link();
    TrainingData data = TrainingData.of(log, config, plan.source().directedness(), initial);
    Workers workers = call.plugin().workers();
    int concurrency = plan.config().get(CommonKeys.CONCURRENCY);
    Trainer trainer = new Trainer(data, config, device, workers.helpers(concurrency), progress);
    int threads =
        workers.threadsFor(
            MemoryPlan.footprint(plan.design(), plan.loader().schema()), concurrency);
    return workers.train(
        call, threads, () -> trainer.train(initial == null ? null : initial.weights()));
  }
}
