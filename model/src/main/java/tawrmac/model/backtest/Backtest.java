package tawrmac.model.backtest;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Helpers;
import tawrmac.model.Progress;
import tawrmac.model.events.Bisect;
import tawrmac.model.events.Cut;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Marks;
import tawrmac.model.events.Moment;
import tawrmac.model.events.Timeline;
import tawrmac.model.events.Usual;
import tawrmac.model.inference.Targets;

/**
 * At some marks, names targets for each source, and compares them with its targets in the window
 * that follows.
 */
public final class Backtest {
  public static final String MODEL = "model";
  public static final List<String> SCORERS =
      Stream.concat(Stream.of(MODEL), Stream.of(Rule.values()).map(rule -> rule.title)).toList();

  /** What the rules take for each event that they read, about. */
  private static final long BYTES_PER_EVENT = 100;

  /** Without a horizon, a window holds this share of all events. */
  private static final double WINDOW = 0.05;

  /**
   * Sources drawn at a mark, and in the window before it, on which each rule chooses its setting.
   */
  private static final int SOURCES = 1500;

  private static final int CHOOSING_SOURCES = 400;

  private final Timeline timeline;
  private final EventLog log;
  private final Setup setup;
  private final Helpers helpers;
  private final Progress progress;
  private final Map<String, List<Scorecard>> cards = new LinkedHashMap<>();

  /** The model's names for some sources, best first. */
  public interface Model {
    List<int[]> names(Cut cut, int[] sources, boolean newOnly);
  }

  /** What to measure. Without a horizon, windows are counted in events. */
  public record Setup(
      List<String> scorers,
      int topK,
      @Nullable Double horizon,
      IntPredicate sources,
      Function<Cut, Targets> targets) {}

  public Backtest(Timeline timeline, Setup setup, Helpers helpers, Progress progress) {
    this.timeline = timeline;
    this.setup = setup;
    this.helpers = helpers;
    this.progress = progress;
    log = timeline.log();
    setup
        .scorers()
        .forEach(
            scorer ->
                cards.put(
                    scorer, List.of(new Scorecard(setup.topK()), new Scorecard(setup.topK()))));
  }

  /** The heap that the rules need. */
  public static long heapBytes(EventLog log, List<String> scorers) {
    return BYTES_PER_EVENT * (Math.min(log.size(), Past.MOST_EVENTS) + 2L * log.nodes().size())
        + (scorers.contains(Rule.EASE.title) ? Ease.BYTES : 0);
  }

  /** Evenly spaced marks from an event on, each followed by a whole window if that can be. */
  public List<Moment> marksFrom(int start) {
    Double horizon = setup.horizon();
    int end = Usual.of(log).end();
    int last = horizon == null ? Math.max(start, end - window()) : log.followedBy(horizon, end) - 1;
    return start >= end
        ? List.of()
        : Marks.between(start, last).mapToObj(log::time).distinct().toList();
  }

  /** By scorer, the figures for all links and then for new ones. */
  public Map<String, List<Scorecard>> run(List<Moment> marks, Model model) {
    for (Moment mark : marks) {
      Cut cut = log.cut(mark);
      Double horizon = setup.horizon();
      int end =
          horizon == null
              ? log.tieEnd(Math.min(log.size(), cut.events() + window()) - 1)
              : log.before(mark.plus(horizon));
      int begin =
          horizon == null
              ? Math.max(0, cut.events() - window())
              : Bisect.first(0, cut.events(), event -> log.offset(event) >= cut.offset() - horizon);
      Outlook outlook = new Outlook(timeline, cut, end, setup.targets(), setup.sources(), SOURCES);
      Outlook before =
          new Outlook(
              timeline,
              log.cutAt(Math.min(begin, log.size() - 1)),
              cut.events(),
              setup.targets(),
              source -> true,
              CHOOSING_SOURCES);

      for (String scorer : setup.scorers()) {
        Runnable report =
            () ->
                progress.report("Measuring " + scorer, (double) marks.indexOf(mark) / marks.size());
        report.run();
        List<Map<Integer, int[]>> names =
            scorer.equals(MODEL)
                ? List.of(ofModel(model, outlook, false), ofModel(model, outlook, true))
                : ofRule(
                    Stream.of(Rule.values())
                        .filter(rule -> rule.title.equals(scorer))
                        .findFirst()
                        .orElseThrow(),
                    before,
                    outlook,
                    report);
        for (int kind = 0; kind < 2; kind++) {
          requireNonNull(cards.get(scorer))
              .get(kind)
              .add(outlook.truth(kind == 1), names.get(kind), outlook.targets.length);
        }
      }
    }
    return cards;
  }

  private int window() {
    return Math.max(1, (int) (WINDOW * log.size()));
  }

  private static Map<Integer, int[]> ofModel(Model model, Outlook outlook, boolean newOnly) {
    int[] sources = outlook.truth(newOnly).keySet().stream().mapToInt(node -> node).toArray();
    List<int[]> names = model.names(outlook.cut, sources, newOnly);
    return IntStream.range(0, sources.length)
        .boxed()
        .collect(Collectors.toMap(i -> sources[i], names::get));
  }

  /** For each kind of link, by the setting that did best in the window before. */
  private List<Map<Integer, int[]>> ofRule(
      Rule rule, Outlook before, Outlook outlook, Runnable report) {
    List<Rule.Setting> settings = rule.settings();
    Past earlier = new Past(timeline, before.cut);
    int[] chosen = new int[2];
    double[] best = {-1, -1};
    for (int setting = 0; setting < settings.size(); setting++) {
      List<Map<Integer, int[]>> names = names(settings.get(setting).apply(earlier), before, report);
      for (int kind = 0; kind < 2; kind++) {
        double recall =
            new Scorecard(setup.topK())
                .add(before.truth(kind == 1), names.get(kind), 1)
                .figures()
                .map(Scorecard.Figures::recall)
                .orElse(0.0);
        if (recall > best[kind]) {
          best[kind] = recall;
          chosen[kind] = setting;
        }
      }
    }
    Past past = new Past(timeline, outlook.cut);
    List<Map<Integer, int[]>> forAll = names(settings.get(chosen[0]).apply(past), outlook, report);
    return chosen[0] == chosen[1]
        ? forAll
        : List.of(
            forAll.get(0), names(settings.get(chosen[1]).apply(past), outlook, report).get(1));
  }

  private List<Map<Integer, int[]>> names(
      IntFunction<double[]> scores, Outlook outlook, Runnable report) {

    List<Map<Integer, int[]>> names = List.of(new HashMap<>(), new HashMap<>());
    helpers.inOrder(
        Stream.of(false, true)
            .flatMap(newOnly -> outlook.truth(newOnly).keySet().stream())
            .distinct()
            .toList(),
        source -> {
          double[] own = scores.apply(source);
          return Map.entry(
              source,
              Stream.of(false, true)
                  .map(
                      newOnly ->
                          best(
                              own,
                              outlook.targets,
                              target -> outlook.mayName(source, target, newOnly)))
                  .toList());
        },
        named -> {
          report.run();
          IntStream.range(0, 2)
              .forEach(kind -> names.get(kind).put(named.getKey(), named.getValue().get(kind)));
        });
    return names;
  }

  /** Of equal scores, the earlier target wins. */
  private int[] best(double[] scores, int[] targets, IntPredicate allowed) {
    IntArrayList best = new IntArrayList();
    for (int target : targets) {
      if ((best.size() < setup.topK() || scores[target] > scores[best.topInt()])
          && allowed.test(target)) {
        best.add(
            Bisect.first(0, best.size(), place -> scores[best.getInt(place)] < scores[target]),
            target);
        best.size(Math.min(best.size(), setup.topK()));
      }
    }
    return best.toIntArray();
  }
}
