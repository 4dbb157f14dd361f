package tawrmac.model.activity;

import it.unimi.dsi.fastutil.doubles.Double2IntOpenHashMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.model.Progress;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.InlierRange;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.times.TimeSpan;

/**
 * Finds the cycles that a history repeats. Lengths are tried as multiples of the horizon, which
 * needs no unit of time, and as calendar months where the times are dates or epoch numbers. A
 * history without a clear cycle gets none, as a false one would be a date to overfit.
 */
final class CycleSearch {
  /** The longest multiple of the horizon that is tried: a year of days, with some to spare. */
  private static final int LONGEST = 400;

  /** Up to this multiple, halves to sixths are tried too, as a week is 7/3 of three days. */
  private static final int LONGEST_FRACTION = 36;

  /** Those fractions are whole steps on a grid with this many to a period. */
  private static final int GRID = 60;

  /** The graph's pace is compared at this many times. */
  private static final int PROBES = 500;

  /** A period's events are compared with the mean of this many periods before it. */
  private static final int PAST = 3;

  /** Earlier repeats have noise of their own, so only this share of their change is expected. */
  private static final double SHRINKAGE = 0.75;

  /** The least evidence for a cycle of the graph: twice a log-likelihood ratio. */
  private static final double LEAST_EVIDENCE = 12;

  /** A cycle must take this share off the error of a forecast without it. */
  private static final double LEAST_GAIN = 0.15;

  /** A cycle replaces one that was tried before it only if it scores this many times as much. */
  private static final double MARGIN = 1.05;

  /** The sources' cycles are compared on about this many examples. */
  private static final int EXAMPLES = 6000;

  private final TemporalGraph graph;
  private final EventLog log;
  private final TimeSpan horizon;
  private final Progress progress;
  private final double first;
  private final double last;
  private final List<TimeSpan> months;
  private final Double2IntOpenHashMap eventsBefore = new Double2IntOpenHashMap();

  /** The units in a second are those of the log's times, if they are known. */
  CycleSearch(TemporalGraph graph, TimeSpan horizon, OptionalDouble perSecond, Progress progress) {
    this.graph = graph;
    this.horizon = horizon;
    this.progress = progress;
    log = graph.log();
    first = log.offset(InlierRange.of(log).start());
    last = log.offset(log.size() - 1);
    months =
        perSecond.stream()
            .boxed()
            .flatMap(
                units ->
                    IntStream.of(1, 2, 3, 6, 12).mapToObj(count -> new TimeSpan(count, 0, units)))
            .toList();
  }

  /**
   * Up to two cycles of the graph, such as the week and the year, and then up to two of the
   * sources, such as a monthly and a yearly plan.
   */
  List<Cycle> find(List<NodeAtTime> examples, Predicate<NodeAtTime> acts) {
    List<Cycle> cycles = new ArrayList<>();
    Optional<Cycle> shorter =
        ofGraph(
            horizon, Stream.concat(months.stream(), multiples(horizon, LONGEST_FRACTION, LONGEST)));
    shorter.ifPresent(cycles::add);
    // Whole repeats of the first cycle are alike, so what differs between them is another.
    shorter
        .map(Cycle::length)
        .flatMap(first -> ofGraph(first, longer(first)))
        .ifPresent(cycles::add);
    int stride = 1 + examples.size() / EXAMPLES;
    List<NodeAtTime> sample =
        IntStream.range(0, examples.size())
            .filter(i -> i % stride == 0)
            .mapToObj(examples::get)
            .toList();
    for (int round = 0; round < 2; round++) {
      ofSources(sample, acts, cycles).ifPresent(cycles::add);
    }
    return List.copyOf(cycles);
  }

  /** Whole multiples of a cycle, which keep its phase: a year of weeks has 364 days. */
  private Stream<TimeSpan> longer(TimeSpan cycle) {
    return cycle.months() == 0
        ? multiples(cycle, 0, LONGEST)
        : months.stream()
            .filter(span -> span.months() > cycle.months() && span.months() % cycle.months() == 0);
  }

  private static Stream<TimeSpan> multiples(TimeSpan period, int longestFraction, int longest) {
    return IntStream.rangeClosed(GRID + 1, GRID * longest)
        .filter(
            steps ->
                steps % GRID == 0
                    || (steps < GRID * longestFraction
                        && IntStream.of(4, 5, 6).anyMatch(parts -> steps * parts % GRID == 0)))
        .mapToObj(steps -> TimeSpan.fixed(period.length() * steps / GRID));
  }

  /** The best-scoring of the lengths that have come round one and a half times. */
  private Optional<Cycle> best(
      Stream<TimeSpan> lengths, boolean ofGraph, ToDoubleFunction<Cycle> score) {
    Cycle best = null;
    double highest = 0;
    for (TimeSpan length : lengths.toList()) {
      progress.report("Looking for cycles", 1);
      Cycle cycle = new Cycle(length, ofGraph);
      double value =
          2 * length.length() > horizon.length() && 1.5 * length.length() <= last - first
              ? score.applyAsDouble(cycle)
              : 0;
      if (value > MARGIN * highest) {
        best = cycle;
        highest = value;
      }
    }
    return Optional.ofNullable(best);
  }

  /**
   * The cycle whose repeats best foretell the change in the number of events from a few periods to
   * the next. Changes are compared, not levels, so that a trend or a long lull passes for no cycle.
   */
  private Optional<Cycle> ofGraph(TimeSpan period, Stream<TimeSpan> lengths) {
    double step = period.length() / GRID;
    double steps = Math.min((last - first) / step - 2 * GRID, 3.0 * LONGEST * GRID);
    // The golden ratio spreads the probes over every phase of any cycle. They lie between the
    // steps, where rounding cannot move an event across them.
    double[] probes =
        IntStream.range(0, steps < 1 ? 0 : PROBES)
            .mapToDouble(
                i -> last - step * (GRID + 0.3125 + Math.floor(i * 0.6180339887 % 1 * steps)))
            .toArray();
    return best(
        lengths,
        true,
        cycle -> {
          double weights = 0;
          double sum = 0;
          double squares = 0;
          double with = 0;
          int used = 0;
          for (double from : probes) {
            double[] edges = {period.shift(log, from, -PAST), from, period.shift(log, from, 1)};
            int[] repeats =
                cycle.repeats(log, from, edges[2], first + PAST * period.length(), from);
            if (repeats.length > 0) {
              double change = change(edges, cycle, 0);
              // A change between few events is mostly noise.
              double weight = before(edges[2]) - before(edges[0]) + 1.0;
              weights += weight;
              sum += weight * change;
              squares += weight * change * change;
              with += weight * Math.pow(change - SHRINKAGE * change(edges, cycle, repeats), 2);
              used++;
            }
          }
          // Steady growth is the same change in every period, which any length would foretell.
          double without = squares - sum * sum / weights;
          // Probes within one period of each other are not independent.
          double periods = used * Math.min(1, steps / GRID / PROBES);
          double evidence = periods * Math.log(without / (with + 0.01 * without));
          return with < (1 - LEAST_GAIN) * without && evidence > LEAST_EVIDENCE ? evidence : 0;
        });
  }

  /**
   * The logarithm of a period's events over the mean of those before it, at some shifts by the
   * cycle.
   */
  private double change(double[] edges, Cycle cycle, int... shifts) {
    double[] sums = new double[edges.length];
    for (int cycles : shifts) {
      for (int edge = 0; edge < edges.length; edge++) {
        sums[edge] += before(cycle.length().shift(log, edges[edge], cycles));
      }
    }
    return Math.log(
        (sums[2] - sums[1] + shifts.length) / ((sums[1] - sums[0]) / PAST + shifts.length));
  }

  private int before(double offset) {
    return eventsBefore.computeIfAbsent(offset, (double at) -> log.beforeOffset(at));
  }

  /**
   * The cycle whose latest repeat says most about who acts, among sources that are alike in their
   * recent activity and in the cycles found so far.
   */
  private Optional<Cycle> ofSources(
      List<NodeAtTime> sample, Predicate<NodeAtTime> acts, List<Cycle> found) {
    int[] labels = sample.stream().mapToInt(example -> acts.test(example) ? 1 : 0).toArray();
    int[] recent = sample.stream().mapToInt(this::recentActivity).toArray();
    int[] groups =
        found.stream().reduce(recent, (all, cycle) -> divide(all, sample, cycle), (a, b) -> b);
    double without = entropy(groups, labels);
    return best(
        Stream.of(months.stream(), commonGaps(sample), multiples(horizon, 0, LONGEST_FRACTION))
            .flatMap(lengths -> lengths),
        false,
        cycle -> {
          double gain = without - entropy(divide(groups, sample, cycle), labels);
          // The second term is what a few examples gain by chance.
          return gain > LEAST_GAIN * without + 2 * LEAST_EVIDENCE ? gain : 0;
        });
  }

  /**
   * Which of three windows, of 1, 8 and 64 periods, is the shortest with an event, and how many it
   * has.
   */
  private int recentActivity(NodeAtTime example) {
    Cutoff cutoff = example.cutoff();
    for (int window = 0; window < 3; window++) {
      int from = log.beforeOffset(horizon.shift(log, cutoff.offset(), -Math.pow(8, window)));
      int sent = CycleFeatures.sent(graph.adjacency(example.node()), from, cutoff.events());
      if (sent > 0) {
        return 3 * window + Math.min(3, sent);
      }
    }
    return 0;
  }

  /** The most common times between a source's latest two events, such as a plan's 30 days. */
  private Stream<TimeSpan> commonGaps(List<NodeAtTime> sample) {
    Map<Double, Integer> counts = new TreeMap<>();
    for (NodeAtTime example : sample) {
      Adjacency own = graph.adjacency(example.node());
      int latest = own.latest(own.before(example.cutoff().events()), true);
      int previous = latest < 0 ? -1 : own.latest(own.before(own.tieStart(latest, log)), true);
      if (previous >= 0) {
        counts.merge(
            log.time(own.event(latest)).minus(log.time(own.event(previous))), 1, Integer::sum);
      }
    }
    return counts.entrySet().stream()
        .sorted(Map.Entry.<Double, Integer>comparingByValue().reversed())
        .limit(4)
        .map(gap -> TimeSpan.fixed(gap.getKey()));
  }

  /** Divides each group by whether its sources acted in the cycle's latest repeat. */
  private int[] divide(int[] groups, List<NodeAtTime> sample, Cycle cycle) {
    Map<Cutoff, CycleFeatures> byCutoff = new HashMap<>();
    int[] divided = new int[groups.length];
    for (int i = 0; i < groups.length; i++) {
      CycleFeatures features =
          byCutoff.computeIfAbsent(
              sample.get(i).cutoff(), cutoff -> new CycleFeatures(graph, cutoff, horizon, cycle));
      divided[i] = 2 * groups[i] + (features.actedLastTime(sample.get(i).node()) ? 1 : 0);
    }
    return divided;
  }

  /** The total log-loss of giving each example its group's share of ones. */
  private static double entropy(int[] groups, int[] labels) {
    int[][] counts = new int[IntStream.of(groups).max().orElse(0) + 1][2];
    IntStream.range(0, groups.length).forEach(i -> counts[groups[i]][labels[i]]++);
    return IntStream.range(0, groups.length)
        .mapToDouble(
            i ->
                Math.log(
                    (counts[groups[i]][0] + counts[groups[i]][1])
                        / (double) counts[groups[i]][labels[i]]))
        .sum();
  }
}
