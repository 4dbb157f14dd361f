package tawrmac.model.backtest;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.TopK;
import tawrmac.model.baselines.Baseline;
import tawrmac.model.baselines.BaselineHistory;
import tawrmac.model.baselines.Ease;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.Cutoffs;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.InlierRange;
import tawrmac.model.events.Moment;
import tawrmac.model.events.NodeSet;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.metrics.TopKMetrics;
import tawrmac.model.ranking.LinkFilter;
import tawrmac.model.ranking.Query;
import tawrmac.model.ranking.RankedNode;
import tawrmac.model.ranking.RankingPipeline;
import tawrmac.model.sampling.Scorer;
import tawrmac.model.times.TimeSpan;

/**
 * Predicts each source's top k at some cutoffs, and compares them with its targets in the window
 * that follows.
 */
public final class Backtest {
  public static final String MODEL = "model";
  public static final List<String> SCORERS =
      Stream.concat(Stream.of(MODEL), Stream.of(Baseline.values()).map(baseline -> baseline.title))
          .toList();

  /** What the baselines take for each event that they read, about. */
  private static final long BYTES_PER_EVENT = 100;

  /** Without a horizon, a window holds this share of all events. */
  private static final double WINDOW = 0.05;

  /**
   * Sources drawn at a cutoff, and again in the window before it, on which each baseline is tuned.
   */
  public static final int SOURCES = 1500;

  private final TemporalGraph graph;
  private final EventLog log;
  private final Setup setup;
  private final Prefetcher prefetcher;
  private final Progress progress;
  private final Function<Supplier<Scorer.BySource>, Scorer.BySource> onTensorThread;

  /**
   * What to measure. Without a horizon, windows are counted in events.
   *
   * @param excluded for a source, the nodes that are neither predicted nor counted
   */
  public record Setup(
      List<String> scorers,
      int topK,
      @Nullable TimeSpan horizon,
      IntPredicate sources,
      Function<Cutoff, NodeSet> targets,
      IntFunction<int[]> excluded) {}

  /** One scorer's metrics for all links, or for new ones. */
  public record Measured(String scorer, LinkFilter links, TopKMetrics metrics) {}

  /** Baselines are fitted through {@code onTensorThread}, as EASE inverts a matrix there. */
  public Backtest(
      TemporalGraph graph,
      Setup setup,
      Prefetcher prefetcher,
      Function<Supplier<Scorer.BySource>, Scorer.BySource> onTensorThread,
      Progress progress) {
    this.onTensorThread = onTensorThread;
    this.graph = graph;
    this.setup = setup;
    this.prefetcher = prefetcher;
    this.progress = progress;
    log = graph.log();
  }

  /** The heap that the baselines need. */
  public static long heapBytes(EventLog log, List<String> scorers) {
    return BYTES_PER_EVENT
            * (Math.min(log.size(), BaselineHistory.MOST_EVENTS) + 2L * log.nodes().size())
        + (scorers.contains(Baseline.EASE.title) ? Ease.BYTES : 0);
  }

  /** Evenly spaced cutoffs from an event on, each followed by a whole window if that can be. */
  public List<Moment> cutoffsFrom(int start) {
    TimeSpan horizon = setup.horizon();
    int end = InlierRange.of(log).end();
    int last =
        horizon == null ? Math.max(start, end - window()) : horizon.eventsFollowed(log, end) - 1;
    return start >= end
        ? List.of()
        : Cutoffs.between(start, last).mapToObj(log::time).distinct().toList();
  }

  /** The model gives a list for each query. */
  public List<Measured> run(
      List<Moment> cutoffs, Function<List<Query>, List<List<RankedNode>>> model) {
    List<Measured> rows =
        setup.scorers().stream()
            .flatMap(
                scorer ->
                    HoldoutWindow.FILTERS.stream()
                        .map(filter -> new Measured(scorer, filter, new TopKMetrics(setup.topK()))))
            .toList();
    for (Moment time : cutoffs) {
      Cutoff cutoff = log.cutoff(time);
      TimeSpan horizon = setup.horizon();
      int end =
          horizon == null
              ? log.tieEnd(Math.min(log.size(), cutoff.events() + window()) - 1)
              : horizon.endFrom(log, time);
      int begin =
          horizon == null
              ? Math.max(0, cutoff.events() - window())
              : log.beforeOffset(horizon.shift(log, cutoff.offset(), -1));
      Cutoff earlier = log.cutoffAt(Math.min(begin, log.size() - 1));
      HoldoutWindow window =
          new HoldoutWindow(
              graph,
              cutoff,
              end,
              setup.targets().apply(cutoff),
              setup.sources(),
              setup.excluded(),
              SOURCES);
      HoldoutWindow tuning =
          new HoldoutWindow(
              graph,
              earlier,
              cutoff.events(),
              setup.targets().apply(earlier),
              source -> true,
              setup.excluded(),
              SOURCES);
      for (String scorer : setup.scorers()) {
        Progress step =
            (task, fraction) ->
                progress.report(
                    "Measuring " + scorer, (double) cutoffs.indexOf(time) / cutoffs.size());
        step.report("", 0);
        Map<LinkFilter, List<List<RankedNode>>> lists =
            scorer.equals(MODEL)
                ? forEachFilter(model.apply(window.queries))
                : ofBaseline(scorer, tuning, window, step);
        rows.stream()
            .filter(row -> row.scorer().equals(scorer))
            .forEach(
                row ->
                    window.measure(
                        requireNonNull(lists.get(row.links())), row.links(), row.metrics()));
      }
    }
    return rows;
  }

  private int window() {
    return Math.max(1, (int) (WINDOW * log.size()));
  }

  private static <T> Map<LinkFilter, T> forEachFilter(T value) {
    return HoldoutWindow.FILTERS.stream()
        .collect(Collectors.toMap(filter -> filter, filter -> value));
  }

  /** For each filter, the lists of the setting that had the best recall in the tuning window. */
  private Map<LinkFilter, List<List<RankedNode>>> ofBaseline(
      String title, HoldoutWindow tuning, HoldoutWindow window, Progress step) {
    Baseline baseline =
        Stream.of(Baseline.values())
            .filter(known -> known.title.equals(title))
            .findFirst()
            .orElseThrow();
    BaselineHistory earlier = new BaselineHistory(graph, tuning.cutoff, () -> step.report("", 0));
    Map<LinkFilter, TopK> best = new HashMap<>();
    List<Baseline.Setting> settings = baseline.settings();
    for (Baseline.Setting setting : settings) {
      List<List<RankedNode>> lists = rank(setting, earlier, tuning, step);
      for (LinkFilter filter : HoldoutWindow.FILTERS) {
        double recall =
            tuning
                .measure(lists, filter, new TopKMetrics(setup.topK()))
                .figures()
                .map(TopKMetrics.Figures::recall)
                .orElse(0.0);
        best.computeIfAbsent(filter, none -> new TopK(1)).offer(settings.indexOf(setting), recall);
      }
    }
    BaselineHistory history = new BaselineHistory(graph, window.cutoff, () -> step.report("", 0));
    Map<Baseline.Setting, List<List<RankedNode>>> bySetting = new HashMap<>();
    Map<LinkFilter, List<List<RankedNode>>> lists = new HashMap<>();
    best.forEach(
        (filter, top) ->
            lists.put(
                filter,
                bySetting.computeIfAbsent(
                    settings.get(top.take()[0]), setting -> rank(setting, history, window, step))));
    return lists;
  }

  private List<List<RankedNode>> rank(
      Baseline.Setting setting, BaselineHistory history, HoldoutWindow window, Progress step) {
    Scorer.BySource baseline = onTensorThread.apply(() -> setting.fit(history));
    return RankingPipeline.of(baseline, graph, setup.topK()).rank(window.queries, prefetcher, step);
  }
}
