package tawrmac.procedures.jobs;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Progress;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.evaluation.Evaluation;
import tawrmac.model.evaluation.SamplingPools;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.InlierRange;
import tawrmac.model.format.SavedModel;
import tawrmac.model.metrics.Metrics;
import tawrmac.model.metrics.RankMetrics;
import tawrmac.model.sampling.Scorer;
import tawrmac.model.times.Times;
import tawrmac.model.training.Split;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.JobBoard;
import tawrmac.procedures.serving.OpenModel;

/** Measures a model by the paper's protocol. */
public final class Evaluating {
  /** Heap per evaluated event: two pairs, their cutoff, their order and their scores. */
  private static final int BYTES_PER_EVENT = 140;

  public static final Key<List<String>> NEGATIVES =
      Key.choices(
          "negativeSampling",
          List.of("random", "historical", "inductive"),
          List.of("random"),
          "Negatives are the source with any target, idle pairs seen before, or idle pairs first"
              + " seen in the period.");

  public static final Key<List<String>> SETTING =
      Key.choices(
          "setting",
          List.of("transductive", "inductive"),
          List.of("transductive"),
          "Every event of the period, or those with an end that training did not see.");

  public static final Key<Object> FROM =
      Times.key(
          "from",
          "The period's first time. By default, all events after the model's validation period.");

  public static final Key<Object> UNTIL =
      Times.key(
          "until", "The period ends before this time. By default it includes the newest event.");

  public static final Key<Integer> RANKED_EVENTS =
      Key.integer(
          "rankedEvents",
          200,
          0,
          1_000_000,
          "Most events, drawn with the seed, that MRR and hits@10 rest on. 0 leaves these out.");

  public static final Key<Integer> RANKED_TARGETS =
      Key.integer(
          "rankedTargets",
          2000,
          1,
          1_000_000,
          "Most targets, drawn with the seed, that each true target is ranked among.");

  public static final Key<Long> SEED = ModelKeys.RANDOM_SEED;

  /** One scorer's figures. They are null where there are no events to take them from. */
  public record EvaluationRow(
      String scorer,
      String setting,
      String negativeSampling,
      long events,
      @Nullable Double ap,
      @Nullable Double auc,
      @Nullable Double pooledAp,
      @Nullable Double pooledAuc,
      @Nullable Double mrr,
      @Nullable Double hitsAt10,
      long rankedEvents,
      long rankedTargets,
      @Nullable Double randomFillShare) {}

  private final Services services;
  private final Call call;

  public Evaluating(Services services) {
    this.services = services;
    call = services.call();
  }

  public Stream<EvaluationRow> evaluate(String modelName, Config config) {
    try (JobBoard.Job job = services.start("evaluate", modelName, config);
        OpenModel model =
            services.open(
                modelName,
                new OpenModel.Request(config, LongArrayList.of(), OpenModel.Use.GIVEN_TIMES))) {
      EventLog log = model.graph().log();
      Split split = model.stored().saved().split().in(log);
      int from =
          config.has(FROM)
              ? log.before(model.time(config.get(FROM), "`from`"))
              : split.validationEnd();
      int until =
          config.has(UNTIL)
              ? log.before(model.time(config.get(UNTIL), "`until`"))
              : InlierRange.of(log).end();
      if (from >= until) {
        throw new UserError(
            "There are no events to evaluate on. By default they are those after the model's"
                + " validation period: give `from` and `until`, or train with a `testFraction`"
                + " above 0.");
      }
      services
          .limits()
          .requireHeap(
              (long) BYTES_PER_EVENT * (until - from),
              "This evaluation",
              "Shorten the period with `from` and `until`");
      List<String> settings = config.get(SETTING);
      if (settings.contains("inductive")) {
        requireHiddenNodesKnown(model, split);
      }
      SamplingPools pools = new SamplingPools(model.graph());
      List<EvaluationRow> rows = new ArrayList<>();
      for (String setting : settings) {
        int[] events =
            setting.equals("inductive")
                ? split.withUnseenEnd(log, model.predictor().model().config(), from, until)
                : IntStream.range(from, until).toArray();
        Progress progress =
            (task, fraction) ->
                job.report(
                    "Evaluating, " + setting, (double) settings.indexOf(setting) / settings.size());
        Evaluation evaluation =
            new Evaluation(model.graph(), pools, events, from, until, config.get(SEED));
        Map<String, Scorer> scorers = new LinkedHashMap<>();
        scorers.put("model", pairs -> model.logits(pairs, progress));
        scorers.putAll(evaluation.baselines());
        scorers.forEach(
            (name, scorer) -> rows.addAll(rows(evaluation, name, scorer, setting, config)));
      }
      List<String> negatives = config.get(NEGATIVES);
      rows.sort(
          Comparator.comparingInt((EvaluationRow row) -> settings.indexOf(row.setting()))
              .thenComparingInt(row -> negatives.indexOf(row.negativeSampling())));
      return rows.stream();
    }
  }

  /** A model holds no node ids, so its hidden nodes are drawn again from the same events. */
  private static void requireHiddenNodesKnown(OpenModel model, Split split) {
    SavedModel saved = model.stored().saved();
    // Format 1 models have only the count.
    boolean changed =
        saved.split().fingerprint() != 0
            ? saved.split().fingerprint() != split.fingerprint(model.graph().log())
            : saved.info().get("eventCount") instanceof Long count && count != split.end();
    if (saved.link().config().get(ModelKeys.NEW_NODE_FRACTION) > 0 && changed) {
      throw new UserError(
          "The events that the model was split on have changed, so the nodes hidden from its"
              + " training cannot be told. Train it again, or use `setting: 'transductive'`.");
    }
  }

  private List<EvaluationRow> rows(
      Evaluation evaluation, String name, Scorer unguarded, String setting, Config config) {
    if (evaluation.events().length == 0) {
      return config.get(NEGATIVES).stream()
          .map(
              kind ->
                  new EvaluationRow(
                      name, setting, kind, 0, null, null, null, null, null, null, 0, 0, null))
          .toList();
    }
    Scorer scorer =
        pairs -> {
          call.checkRunning();
          return unguarded.score(pairs);
        };
    RankMetrics ranking =
        config.get(RANKED_EVENTS) == 0
            ? null
            : evaluation.rank(scorer, config.get(RANKED_EVENTS), config.get(RANKED_TARGETS));
    List<EvaluationRow> rows = new ArrayList<>();
    for (String kind : config.get(NEGATIVES)) {
      Evaluation.SampledPairs asked =
          evaluation.sample(Evaluation.NegativeSampling.valueOf(kind.toUpperCase(Locale.ROOT)));
      Metrics.BatchedAreas figures = Metrics.batched(scorer.score(asked.pairs()));
      rows.add(
          new EvaluationRow(
              name,
              setting,
              kind,
              evaluation.events().length,
              figures.perBatch().ap(),
              figures.perBatch().auc(),
              figures.pooled().ap(),
              figures.pooled().auc(),
              ranking == null ? null : ranking.mrr(),
              ranking == null ? null : ranking.hitsAt10(),
              ranking == null ? 0 : ranking.count(),
              ranking == null ? 0 : evaluation.rankedTargets(config.get(RANKED_TARGETS)),
              asked.fillerShare()));
    }
    return rows;
  }
}
