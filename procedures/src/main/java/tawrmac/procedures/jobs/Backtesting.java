package tawrmac.procedures.jobs;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.UserError;
import tawrmac.model.backtest.Backtest;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.config.Periods;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.InlierRange;
import tawrmac.model.events.Moment;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.metrics.TopKMetrics;
import tawrmac.model.ranking.ListDirection;
import tawrmac.model.ranking.RankingPipeline;
import tawrmac.model.times.Horizons;
import tawrmac.model.times.TimeSpan;
import tawrmac.model.times.Times;
import tawrmac.procedures.limits.JobBoard;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.values.Nodes;

/** The forecast measure on the user's own graph. */
public final class Backtesting {
  private static final int MAX_CUTOFFS = 1000;

  public static final Key<List<Object>> CUTOFFS =
      new Key<>(
          "asOf",
          "a time, or a list of up to " + MAX_CUTOFFS + " times",
          null,
          "The cutoffs, after the model's validation period. By default three, spread over the"
              + " events since.",
          value -> {
            List<?> items = Objects.requireNonNullElse(Key.items(value), List.of(value));
            return !items.isEmpty()
                    && items.size() <= MAX_CUTOFFS
                    && items.stream()
                        .allMatch(
                            item -> item != null && OpenModel.AS_OF.parser().apply(item) != null)
                ? List.<Object>copyOf(items)
                : null;
          });
  public static final Key<Object> HORIZON =
      Periods.key(
          "horizon",
          "How long after a cutoff links count. By default the model's, or else the next 5% of all"
              + " events.");
  public static final Key<Integer> TOP_K =
      Predicting.TOP_K.withDescription("The length of each source's list.");
  public static final Key<List<Object>> SOURCE_NODES =
      NodeKeys.SOURCE_NODES.withDescription(
          "The sources to measure; by default, all. At each cutoff, a sample of up to "
              + Backtest.SOURCES
              + " of those that act in the period counts.");
  public static final Key<List<String>> SCORERS =
      Key.choices(
          "scorers",
          Backtest.SCORERS,
          List.of(Backtest.MODEL, "habits", "trending", "alsoLinked"),
          "The model and the [baselines](accuracy.md#recall10) to measure. 'ease' takes minutes.");

  private final Services services;

  /**
   * One scorer's figures for all links, or for new ones. They are null where no source had such a
   * link.
   */
  public record BacktestRow(
      String scorer,
      String links,
      long sources,
      @Nullable Double recall,
      @Nullable List<Double> recallInterval,
      @Nullable Double precision,
      @Nullable Double hitRate,
      @Nullable Double ndcg,
      @Nullable Double coverage) {}

  public Backtesting(Services services) {
    this.services = services;
  }

  public Stream<BacktestRow> run(String modelName, Config config) {
    Exclusions exclusions = new Exclusions(services, modelName, config);
    LongArrayList named = Nodes.ids(services.call().tx(), config, SOURCE_NODES);
    try (JobBoard.Job job = services.start("backtest", modelName, config);
        OpenModel model =
            services.open(
                modelName,
                new OpenModel.Request(
                    config.without(List.of(CUTOFFS)),
                    named == null ? LongArrayList.of() : named,
                    OpenModel.Use.GIVEN_TIMES))) {

      IntPredicate wanted = named == null ? source -> true : model.only(named)::contains;
      TemporalGraph graph = model.graph();
      services
          .limits()
          .requireHeap(
              Backtest.heapBytes(graph.log(), config.get(SCORERS)),
              "This backtest",
              "Select fewer events");
      Backtest backtest =
          new Backtest(
              graph,
              new Backtest.Setup(
                  config.get(SCORERS),
                  config.get(TOP_K),
                  horizon(model, config),
                  wanted,
                  model::targets,
                  source -> exclusions.of(model, source)),
              model.prefetcher(),
              model::compute,
              job);
      RankingPipeline pipeline = Predicting.pipeline(model, config, ListDirection.PER_SOURCE);
      return backtest
          .run(cutoffs(model, config, backtest), queries -> model.rank(pipeline, queries))
          .stream()
          .map(row -> row(row.scorer(), row.links().newLinksOnly() ? "new" : "all", row.metrics()));
    }
  }

  private static Moment trainedThrough(OpenModel model) {
    return Training.trainedThrough(
        model.stored().saved(), model.source().times(), model.stored().schema().timeKind());
  }

  private static @Nullable TimeSpan horizon(OpenModel model, Config config) {
    Object given = config.find(HORIZON);
    if (given == null) {
      return model.predictor().model().horizon();
    }
    if (!Horizons.suits(given, model.stored().schema().timeKind())) {
      EventLog log = model.graph().log();
      int first = log.through(trainedThrough(model));
      int last = InlierRange.of(log).end() - 1;
      throw Horizons.mismatch(given, log, first < last ? log.offset(last) - log.offset(first) : 0);
    }
    return model.predictor().model().spec().format().horizon(given);
  }

  private static List<Moment> cutoffs(OpenModel model, Config config, Backtest backtest) {
    EventLog log = model.graph().log();
    Moment trained = trainedThrough(model);
    Function<Moment, Object> shown =
        time -> Times.toCypher(time, model.stored().schema().timeKind());
    List<Moment> cutoffs =
        config.has(CUTOFFS)
            ? config.get(CUTOFFS).stream()
                .map(cutoff -> model.time(cutoff, "`asOf`"))
                .distinct()
                .sorted()
                .toList()
            : backtest.cutoffsFrom(log.through(trained));
    if (cutoffs.isEmpty()) {
      throw UserError.of(
          "No whole period of events follows %s, up to which the model was trained. Raise"
              + " `testFraction`, shorten `horizon`, or give `asOf`.",
          shown.apply(trained));
    }
    for (Moment cutoff : cutoffs) {
      if (cutoff.compareTo(trained) <= 0) {
        throw UserError.of(
            "The model was trained past the cutoff %s, up to %s, and so has seen the answers. Give"
                + " a later `asOf`, or train with a higher `testFraction`.",
            shown.apply(cutoff), shown.apply(trained));
      }
      if (log.before(cutoff) == log.size()) {
        throw UserError.of(
            "No event follows the cutoff %s. Give an earlier `asOf`.", shown.apply(cutoff));
      }
    }
    return cutoffs;
  }

  private static BacktestRow row(String scorer, String links, TopKMetrics metrics) {
    return metrics
        .figures()
        .map(
            figures ->
                new BacktestRow(
                    scorer,
                    links,
                    metrics.sources(),
                    figures.recall(),
                    figures.recallInterval(),
                    figures.precision(),
                    figures.hitRate(),
                    figures.ndcg(),
                    figures.coverage()))
        .orElseGet(() -> new BacktestRow(scorer, links, 0, null, null, null, null, null, null));
  }
}
