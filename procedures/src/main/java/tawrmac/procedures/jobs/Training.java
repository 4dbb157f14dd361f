package tawrmac.procedures.jobs;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.UserError;
import tawrmac.model.config.Components;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.config.Spelling;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Moment;
import tawrmac.model.events.NodeSet;
import tawrmac.model.format.PretrainedModel;
import tawrmac.model.format.SavedModel;
import tawrmac.model.spec.ModelSpec;
import tawrmac.model.tensor.TensorEngine;
import tawrmac.model.times.Horizons;
import tawrmac.model.times.Times;
import tawrmac.model.training.AnomalyTrainer;
import tawrmac.model.training.Split;
import tawrmac.model.training.StartingPoint;
import tawrmac.model.training.Trainer;
import tawrmac.model.training.TrainingData;
import tawrmac.procedures.catalog.ModelCatalog;
import tawrmac.procedures.catalog.StoredModel;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.CommonKeys;
import tawrmac.procedures.limits.JobBoard;
import tawrmac.procedures.limits.Workers;
import tawrmac.procedures.sources.DataSize;
import tawrmac.procedures.sources.DataWarnings;
import tawrmac.procedures.sources.EventKeys;
import tawrmac.procedures.sources.EventLoader;
import tawrmac.procedures.sources.EventSource;
import tawrmac.procedures.values.Schema;

/** Trains a link model and stores it. */
public final class Training {
  public static final Key<String> INITIAL_MODEL =
      Key.text(
          "initialModel",
          "Starts from this model's weights. Its shape and scales carry over; so do its event keys,"
              + " `batchSize` and `randomSeed`, unless given.");

  /** The size of the data, and the memory that training on it needs. */
  public record SizeAndMemory(DataSize data, MemoryPlan memory) {}

  /** A training's checked configuration and its reader. */
  private record TrainingPlan(
      Config config,
      EventSource source,
      EventLoader loader,
      @Nullable SavedModel initial,
      StartingPoint origin) {
    ModelSpec spec() {
      return initial == null
          ? ModelSpec.of(config, loader.schema().layout(config.get(ModelKeys.TARGET_TYPE)))
          : initial.link().spec();
    }
  }

  private static final int FEWEST_TARGET_EVENTS = 50;

  static final String INITIAL_END = "initialModelEnd";

  private final Services services;
  private final Call call;

  public Training(Services services) {
    this.services = services;
    call = services.call();
  }

  public Fitted train(String modelName, Config given) {
    ModelCatalog catalog = services.catalog();
    boolean overwrite = given.get(ModelCatalog.OVERWRITE);
    catalog.requireFree(modelName, overwrite);
    TrainingPlan plan = plan(given);
    Config config = plan.config();
    Schema schema = plan.loader().schema();
    String device = services.devices().resolve(config);
    // Before the queue and the read, a batch's worth of events tells whether the model itself fits.
    MemoryPlan.checkTraining(
        services.limits(),
        device,
        config,
        plan.spec(),
        new DataSize(plan.loader().countUpTo(config.get(ModelKeys.BATCH_SIZE)), 0, 0, schema));

    try (JobBoard.Job job = services.start("train", modelName, config)) {
      job.awaitTurn();
      catalog.requireFree(modelName, overwrite);
      long started = System.nanoTime();
      job.report("Reading events", 0);
      EventLog log =
          plan.loader()
              .loadForCaller(services.workers().prefetcher(config.get(CommonKeys.CONCURRENCY)));
      MemoryPlan.checkTraining(
          services.limits(),
          device,
          config,
          plan.spec(),
          new DataSize(log.size(), log.nodes().size(), log.updates().size(), schema));
      EventLog viewed = plan.spec().layout().view(log);
      Trainer.TrainingResult result = fit(plan, viewed, device, job);
      Map<String, Object> info = new LinkedHashMap<>(result.info());
      info.put("nodeCount", (long) log.nodes().size());
      info.putAll(plan.loader().counts());
      info.put("timeUnit", result.model().scales().time().unit());
      info.put("trainEnd", Times.toCypher(result.split().trainEnd(), schema.timeKind()));
      info.put("validationEnd", Times.toCypher(result.split().validationEnd(), schema.timeKind()));
      List<String> warnings = new ArrayList<>(result.warnings());
      checkInitialModel(plan, result.split().in(viewed), viewed, info).ifPresent(warnings::add);
      if (config.get(TensorEngine.DEVICE).equals("auto")) {
        TensorEngine.unusedGpu().ifPresent(warnings::add);
      }
      warnings.addAll(DataWarnings.of(plan.source(), plan.loader(), log));
      warnings.forEach(warning -> services.log().warn("[%s] %s", job.id(), warning));
      info.put("warnings", warnings);
      SavedModel initial = plan.initial();
      if (initial != null) {
        info.put(
            INITIAL_END,
            Times.toCypher(
                trainedThrough(initial, plan.source().times(), schema.timeKind()),
                schema.timeKind()));
      }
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
      return new Fitted(info, config, TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - started));
    }
  }

  public SizeAndMemory estimate(Config given) {
    TrainingPlan plan = plan(given);
    DataSize data = plan.loader().measure();
    return new SizeAndMemory(data, MemoryPlan.forTraining(plan.config(), plan.spec(), data));
  }

  /**
   * Gives a warning if the initial model, or one that it started from, has learned from events that
   * this one is judged on. A calibration on such events is emptied.
   */
  private static Optional<String> checkInitialModel(
      TrainingPlan plan, Split split, EventLog log, Map<String, Object> info) {
    SavedModel initial = plan.initial();
    if (initial == null) {
      return Optional.empty();
    }
    int learned =
        Math.max(
            initial.split().in(log).learnedEnd(initial.link().config()),
            plan
                .source()
                .times()
                .readable(initial.info().get(INITIAL_END), plan.loader().schema().timeKind())
                .stream()
                .mapToInt(log::through)
                .max()
                .orElse(0));
    if (learned <= split.trainEnd()) {
      return Optional.empty();
    }
    boolean intoTest = learned > split.validationEnd();
    if (intoTest || "validation".equals(info.get("calibrationPeriod"))) {
      info.replace("calibration", List.of());
    }
    return Optional.of(
        "The initial model trained into this one's "
            + (intoTest ? "test" : "validation")
            + " period, so the figures may be too high. Lower `validationFraction` and"
            + " `testFraction`, or train without `initialModel`.");
  }

  private TrainingPlan plan(Config given) {
    Config config = ModelKeys.withPreset(given);
    Split.checkFractions(config);
    String initialName = given.find(INITIAL_MODEL);
    if (initialName == null) {
      StartingPoint origin = PretrainedModel.startingPoint(config, null);
      EventSource source = new EventSource(config);
      EventLoader loader =
          EventLoader.discovering(
              call, services.limits(), source, !config.get(ModelKeys.TARGET_TYPE).isEmpty());
      checkTask(config, loader);
      TrainingPlan plan =
          new TrainingPlan(
              origin.pretrained() ? ModelKeys.forPretrained(config) : config,
              source,
              loader,
              null,
              origin);
      checkHorizon(plan);
      return plan;
    }
    StoredModel initial = services.catalog().read(initialName);
    Config shape = initial.saved().link().config().only(ModelKeys.SHAPE);
    for (Key<?> key : ModelKeys.SHAPE) {
      if (config.has(key) && !agrees(key, config, shape, initial.saved().link().spec())) {
        throw UserError.of(
            "`%s` is %s, but the initial model `%s` has %s. Leave the key out, or train without"
                + " `initialModel`.",
            key.name(), Key.show(config.find(key)), initialName, Key.show(shape.find(key)));
      }
    }
    EventSource source = initial.source().overriddenBy(given);
    EventLoader loader = EventLoader.fitting(call, services.limits(), source, initial.schema());
    loader.reader().checkNames(true);
    // The batch size is also the memory's, and the seed keeps the two models' embeddings
    // comparable.
    Config kept =
        initial.saved().link().config().only(List.of(ModelKeys.BATCH_SIZE, ModelKeys.RANDOM_SEED));
    return new TrainingPlan(
        shape.over(config).over(kept).over(source.config()),
        source,
        loader,
        initial.saved(),
        PretrainedModel.startingPoint(config, initial.saved().link()));
  }

  /**
   * Whether a given key says what the initial model has. A list of components, or the preset
   * 'fast', may differ in the collaborative ones, so that released calls keep working.
   */
  private static boolean agrees(Key<?> key, Config given, Config initial, ModelSpec spec) {
    if (key.equals(ModelKeys.HORIZON)) {
      return Objects.equals(spec.horizon(given), spec.horizon(initial))
          && (given.find(key) instanceof Number) == (initial.find(key) instanceof Number);
    }
    if (key.equals(ModelKeys.COMPONENTS)) {
      List<String> named = given.get(ModelKeys.COMPONENTS);
      List<String> kept = initial.get(ModelKeys.COMPONENTS);
      Function<List<String>, List<String>> earlier =
          parts -> parts.stream().filter(part -> !Components.COLLABORATIVE.contains(part)).toList();
      return named.equals(kept)
          || named.equals(earlier.apply(kept))
          || (given.get(ModelKeys.PRESET).equals("fast")
              && named.equals(Components.RANKER)
              && earlier.apply(named).equals(kept));
    }
    return Objects.equals(given.find(key), initial.find(key));
  }

  /** The latest time that a model has learned from, or any model that it started from. */
  static Moment trainedThrough(SavedModel model, Times times, Times.Kind kind) {
    return times.readable(model.info().get(INITIAL_END), kind).stream()
        .reduce(model.split().validationEnd(), BinaryOperator.maxBy(Comparator.naturalOrder()));
  }

  /** Reads the events only to advise on a horizon of the wrong kind. */
  private static void checkHorizon(TrainingPlan plan) {
    Object horizon = plan.config().find(ModelKeys.HORIZON);
    if (horizon != null && !Horizons.suits(horizon, plan.loader().schema().timeKind())) {
      EventLog log = plan.spec().layout().view(plan.loader().load(Prefetcher.NONE));
      Split split = Split.of(log, plan.config().without(List.of(ModelKeys.HORIZON)));
      throw Horizons.mismatch(horizon, log, split.longestHorizon(log));
    }
  }

  private static void checkTask(Config config, EventLoader loader) {
    if (config.has(ModelKeys.HORIZON) && config.get(ModelKeys.TRAIN_NEGATIVES).equals("mixed")) {
      throw new UserError(
          "`horizon` already teaches which pairs are idle. Leave out trainNegatives: 'mixed'.");
    }
    List<String> wanted = config.get(ModelKeys.TARGET_TYPE);
    for (String type : wanted) {
      if (loader.countUpTo(1, List.of(type)) == 0) {
        throw UserError.of(
            "`targetRelationshipType` names `%s`, which no event that counts has.%s It must be"
                + " among `relationshipTypes`, or a value of the `eventQuery`'s `type` column.",
            type, Spelling.suggest(type, loader.schema().types()));
      }
    }
    long count =
        wanted.isEmpty() ? FEWEST_TARGET_EVENTS : loader.countUpTo(FEWEST_TARGET_EVENTS, wanted);
    if (count < FEWEST_TARGET_EVENTS) {
      throw UserError.of(
          "`targetRelationshipType` is too rare: it has %d events, and needs %d. Add a more"
              + " frequent type to it.",
          count, FEWEST_TARGET_EVENTS);
    }
  }

  private Trainer.TrainingResult fit(
      TrainingPlan plan, EventLog log, String device, Progress progress) {
    Config config = plan.config().only(ModelKeys.ALL);

    String label = plan.config().find(EventKeys.TARGET_LABEL);
    LongArrayList members = label == null ? new LongArrayList() : plan.loader().nodesWith(label);
    EventLog all = log.withNodes(members, plan.loader()::nodeFeatures);
    NodeSet targets = label == null ? null : NodeSet.of(all.nodes(), members);
    ModelSpec spec = plan.spec();
    Workers workers = services.workers();
    int concurrency = plan.config().get(CommonKeys.CONCURRENCY);

    int threads =
        workers.threadsFor(MemoryPlan.footprint(plan.spec(), plan.loader().schema()), concurrency);
    return workers.train(
        call,
        threads,
        () -> {
          TrainingData data =
              TrainingData.of(
                  all,
                  config,
                  spec,
                  plan.source().directedness(),
                  targets,
                  plan.origin(),
                  call::checkRunning);
          Prefetcher prefetcher = workers.trainingPrefetcher(concurrency);
          Trainer.TrainingResult result =
              new Trainer(data, config, device, prefetcher, progress).train();
          return result.with(
              new AnomalyTrainer(data, prefetcher, progress)
                  .addTo(result.model(), plan.loader().schema().numberColumns(), device));
        });
  }
}
