package tawrmac.model.activity;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.floats.FloatArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.times.TimeSpan;

/**
 * What tells whether a source will act within a period: how lately, how often and how regularly it
 * has, and the pace of the whole graph. Times are measured in periods. The features and their order
 * are part of the saved format.
 */
final class ActivityFeatures {
  static final int WIDTH = 35;

  /** The first columns are the graph's pace. */
  static final int PACE_COLUMNS = 2;

  /** The past is cut into this many slots, of which four make a period. */
  private static final int SLOTS = 32;

  private static final int SLOTS_PER_PERIOD = 4;

  /** Windows, in slots. */
  private static final int[] WINDOWS = {1, 2, 4, 8, 16, 32};

  /** Ages beyond this many periods say no more. */
  private static final double OLDEST = 64;

  /** This share of a period keeps an event off the edges of the slots. */
  private static final double MOMENT = 1.0 / 1024;

  private final TemporalGraph graph;
  private final TimeSpan horizon;
  private final ActivitySpec spec;

  /** How many events lie before the cutoff. */
  private final int known;

  /** The offset that ages count from: the cutoff's, less the {@link ActivitySpec#grace}. */
  private final double now;

  private final List<CycleFeatures> cycles;

  /** By age, the first event of each slot, after the cutoff itself. */
  private final int[] starts;

  private final @Nullable ActivityFeatures context;

  ActivityFeatures(TemporalGraph graph, Cutoff cutoff, TimeSpan horizon, ActivitySpec spec) {
    this(
        graph,
        cutoff.events(),
        now(graph.log(), cutoff, horizon, spec),
        horizon,
        spec,
        spec.cycles().stream()
            .map(cycle -> new CycleFeatures(graph, cutoff, horizon, cycle))
            .toList(),
        graph.hasContext()
            ? new ActivityFeatures(
                graph.context(), requireNonNull(cutoff.context()), horizon, spec.withoutCycles())
            : null);
  }

  private ActivityFeatures(
      TemporalGraph graph,
      int known,
      double now,
      TimeSpan horizon,
      ActivitySpec spec,
      List<CycleFeatures> cycles,
      @Nullable ActivityFeatures context) {
    this.graph = graph;
    this.known = known;
    this.now = now;
    this.horizon = horizon;
    this.spec = spec;
    this.cycles = cycles;
    this.context = context;
    EventLog log = graph.log();
    starts =
        IntStream.rangeClosed(0, SLOTS)
            .map(
                age ->
                    age == 0
                        ? known
                        : log.beforeOffset(
                            horizon.shift(log, now, -age / (double) SLOTS_PER_PERIOD)))
            .toArray();
  }

  /** The newest event stays a moment old, so that a period back from now holds one repeat of it. */
  private static double now(EventLog log, Cutoff cutoff, TimeSpan horizon, ActivitySpec spec) {
    double newest =
        cutoff.events() == 0
            ? cutoff.offset()
            : log.offset(cutoff.events() - 1) + MOMENT * horizon.length();
    return Math.max(cutoff.offset() - spec.grace(), Math.min(cutoff.offset(), newest));
  }

  /** Adds a row to a table. */
  void addRow(int source, FloatArrayList table) {
    addRow(source, this, OLDEST, table);
  }

  /**
   * Adds the rows to predict from, of which the lowest chance counts. So an age that training has
   * not seen may lower a chance, but not raise it. Beside the source as it is, they show it without
   * any age above the {@link ActivitySpec#oldestAge}, and as it stood after the {@link
   * ActivitySpec#longestSilence}, after twice that time, and so on.
   */
  void addRows(int source, FloatArrayList table) {
    addRow(source, table);
    double oldest = Math.min(OLDEST, spec.oldestAge() / horizon.length());
    if (oldest < OLDEST) {
      addRow(source, this, oldest, table);
    }
    double silence = silence(source);
    double last = Math.min(silence - MOMENT * horizon.length(), OLDEST * horizon.length());
    for (double age = spec.longestSilence(); age < last; age *= 2) {
      double then = now - silence + age + MOMENT * horizon.length();
      addRow(
          source,
          new ActivityFeatures(
              graph, graph.log().beforeOffset(then), then, horizon, spec, List.of(), null),
          oldest,
          table);
    }
  }

  /** The time since a source last acted; 0 if it never has. */
  double silence(int source) {
    Adjacency own = graph.adjacency(source);
    int latest = own.latest(own.before(known), true);
    return latest < 0 ? 0 : now - graph.log().offset(own.event(latest));
  }

  /**
   * The columns on the source's own acts come from {@code acts}. No age exceeds {@code oldest}
   * periods.
   */
  private void addRow(int source, ActivityFeatures acts, double oldest, FloatArrayList table) {
    int end = table.size() + WIDTH;
    table.add(pace(2, SLOTS_PER_PERIOD));
    table.add(pace(SLOTS_PER_PERIOD, 2 * SLOTS_PER_PERIOD));
    acts.addActs(source, oldest, table);
    Adjacency own = graph.adjacency(source);
    int degree = own.before(known);
    table.add(age(own, oldest, own.latest(degree, false)));
    int from = starts[SLOTS_PER_PERIOD];
    table.add(log1p(degree - own.before(from) - CycleFeatures.sent(own, from, known)));
    if (context != null) {
      context.addContext(source, oldest, table);
    }
    table.size(end);
    cycles.forEach(cycle -> cycle.addTo(source, table));
  }

  private void addActs(int source, double oldest, FloatArrayList table) {
    Adjacency own = graph.adjacency(source);
    int[] sent = IntStream.of(starts).map(event -> own.outgoingAmong(own.before(event))).toArray();
    for (int window : WINDOWS) {
      table.add(log1p(sent[0] - sent[window]));
      // A basket is many events at one time, so slots with any event count too.
      table.add(
          log1p(
              (double)
                  IntStream.range(0, window).filter(age -> sent[age] > sent[age + 1]).count()));
    }
    for (int period = 0; period < 4; period++) {
      table.add(sent[period * SLOTS_PER_PERIOD] > sent[(period + 1) * SLOTS_PER_PERIOD] ? 1 : 0);
    }
    int degree = own.before(known);
    int latest = own.latest(degree, true);
    table.add(log1p(sent[0]));
    table.add(log1p(own.linksAmong(degree, true)));
    table.add(age(own, oldest, sent[0] == 0 ? -1 : own.firstContact(0, true)));
    for (int entry = latest, time = 0; time < 3; time++) {
      table.add(age(own, oldest, entry));
      entry = entry < 0 ? -1 : own.latest(own.before(graph.log().tieStart(own.event(entry))), true);
    }
    // The same age in the graph's events, which grows slowly once the graph has fallen quiet.
    table.add(
        log1p(
            Math.min(
                OLDEST,
                latest < 0
                    ? OLDEST
                    : (known - graph.log().tieStart(own.event(latest)))
                        / (1.0 + eventsWithin(SLOTS_PER_PERIOD)))));
  }

  /** The source's events of the types that are not predicted. */
  private void addContext(int source, double oldest, FloatArrayList table) {
    Adjacency own = graph.adjacency(source);
    int degree = own.before(known);
    table.add(age(own, oldest, own.latest(degree, true)));
    table.add(age(own, oldest, own.latest(degree, false)));
    for (int window : WINDOWS) {
      table.add(log1p(own.outgoingAmong(degree) - own.outgoingAmong(own.before(starts[window]))));
    }
  }

  /** The logarithm of an entry's age. None, which is -1, is as old as can be. */
  private float age(Adjacency own, double oldest, int entry) {
    return (float)
        Math.log(
            0.01
                + (entry < 0
                    ? OLDEST
                    : Math.min(
                        oldest, (now - graph.log().offset(own.event(entry))) / horizon.length())));
  }

  /**
   * How the graph's rate of events in the latest slots compares with that in more slots, from -1 to
   * 1.
   */
  private float pace(int recent, int longer) {
    return (float)
        Math.tanh(
            Math.log((eventsWithin(recent) + 1.0) / recent)
                - Math.log((eventsWithin(longer) + 1.0) / longer));
  }

  private int eventsWithin(int slots) {
    return known - starts[slots];
  }

  private static float log1p(double value) {
    return (float) Math.log1p(value);
  }
}
