package tawrmac.model.activity;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.floats.FloatArrayList;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.TemporalGraph;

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

  private final TemporalGraph graph;
  private final Cutoff cutoff;
  private final double horizon;

  /** By age, the first event of each slot, after the cutoff itself. */
  private final int[] starts;

  private final @Nullable ActivityFeatures context;

  ActivityFeatures(TemporalGraph graph, Cutoff cutoff, double horizon) {
    this.graph = graph;
    this.cutoff = cutoff;
    this.horizon = horizon;
    starts =
        IntStream.rangeClosed(0, SLOTS)
            .map(
                age ->
                    age == 0
                        ? cutoff.events()
                        : graph
                            .log()
                            .beforeOffset(cutoff.offset() - horizon * age / SLOTS_PER_PERIOD))
            .toArray();
    context =
        graph.hasContext()
            ? new ActivityFeatures(graph.context(), requireNonNull(cutoff.context()), horizon)
            : null;
  }

  /** Adds a row to a table. */
  void addRow(int source, FloatArrayList table) {
    int end = table.size() + WIDTH;
    table.add(pace(2, SLOTS_PER_PERIOD));
    table.add(pace(SLOTS_PER_PERIOD, 2 * SLOTS_PER_PERIOD));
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
    int degree = own.before(cutoff.events());
    int latest = own.latest(degree, true);
    table.add(log1p(sent[0]));
    table.add(log1p(own.linksAmong(degree, true)));
    table.add(age(own, sent[0] == 0 ? -1 : own.firstContact(0, true)));
    for (int entry = latest, time = 0; time < 3; time++) {
      table.add(age(own, entry));
      entry = entry < 0 ? -1 : own.latest(own.before(graph.log().tieStart(own.event(entry))), true);
    }
    // The same age in the graph's events, which grows slowly once the graph has fallen quiet.
    table.add(
        log1p(
            Math.min(
                OLDEST,
                latest < 0
                    ? OLDEST
                    : (cutoff.events() - graph.log().tieStart(own.event(latest)))
                        / (1.0 + eventsWithin(SLOTS_PER_PERIOD)))));
    table.add(age(own, own.latest(degree, false)));
    table.add(
        log1p(degree - own.before(starts[SLOTS_PER_PERIOD]) - sent[0] + sent[SLOTS_PER_PERIOD]));

    if (context != null) {
      context.addContext(source, table);
    }
    table.size(end);
  }

  /** The source's events of the types that are not predicted. */
  private void addContext(int source, FloatArrayList table) {
    Adjacency own = graph.adjacency(source);
    int degree = own.before(cutoff.events());
    table.add(age(own, own.latest(degree, true)));
    table.add(age(own, own.latest(degree, false)));
    for (int window : WINDOWS) {
      table.add(log1p(own.outgoingAmong(degree) - own.outgoingAmong(own.before(starts[window]))));
    }
  }

  /** The logarithm of an entry's age. None, which is -1, is as old as can be. */
  private float age(Adjacency own, int entry) {
    return (float)
        Math.log(
            0.01
                + (entry < 0
                    ? OLDEST
                    : Math.min(
                        OLDEST,
                        (cutoff.offset() - graph.log().offset(own.event(entry))) / horizon)));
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
    return cutoff.events() - starts[slots];
  }

  private static float log1p(double value) {
    return (float) Math.log1p(value);
  }
}
