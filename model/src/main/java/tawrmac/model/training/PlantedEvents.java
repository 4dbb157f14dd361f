package tawrmac.model.training;

import java.util.function.LongFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import tawrmac.model.SeededRandom;
import tawrmac.model.WithoutReplacement;
import tawrmac.model.evaluation.SamplingPools;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.EventBuffer;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;

/**
 * A graph with made-up events in one period, from which training learns what a strange event looks
 * like. Each comes from a source that has lately been active, in a spell of one or more.
 *
 * @param strangers the events to targets that their sources had never met, in time order
 * @param bursts the later events of sources that repeat their own targets at a high rate
 */
record PlantedEvents(TemporalGraph graph, int[] strangers, int[] bursts) {
  /** The events of each kind are at most this many, and one in this many of the period's. */
  private static final int MOST_EVENTS = 360;

  private static final int EVENTS_PER_PLANTED = 12;

  private static final int MOST_STRANGERS = 12;
  private static final int FEWEST_IN_BURST = 8;
  private static final int MOST_IN_BURST = 64;

  /** So many of a burst's events cannot be told from a session, and are no examples. */
  private static final int ORDINARY_IN_BURST = 5;

  /** A spell of strangers is short with this chance, and else takes any part of the period. */
  private static final double SHORT_SHARE = 0.5;

  /**
   * A short spell lasts between these shares of the training events' span, evenly on a log scale.
   */
  private static final double SHORTEST = 1e-5;

  private static final double LONGEST = 1e-2;

  /** With this chance a spell's strangers are drawn by their popularity, and else evenly. */
  private static final double POPULAR_SHARE = 0.2;

  /**
   * With this chance a spell starts just after a real event, and so when the graph is busy, and
   * else at any time.
   */
  private static final double BUSY_SHARE = 0.3;

  private static final int ATTEMPTS = 16;

  /** The origins that mark the planted events. No reader gives one below -1. */
  private static final long STRANGER = -2;

  private static final long BURST = -3;
  private static final long UNMARKED = -4;

  /** Plants events among those from {@code from} until {@code to}, where the graph then ends. */
  static PlantedEvents in(
      TemporalGraph graph, SamplingPools pools, int from, int to, SeededRandom random) {
    Planter planter = new Planter(graph, pools, from, to, random);
    int count = Math.min(MOST_EVENTS, (to - from) / EVENTS_PER_PLANTED);
    for (int attempt = 0;
        attempt < ATTEMPTS * count && planter.events.size() < 2 * count;
        attempt++) {
      planter.plantSpell(planter.events.size() < count);
    }
    TemporalGraph planted = graph.headWith(to, planter.events);
    LongFunction<int[]> marked =
        origin ->
            IntStream.range(from, planted.log().size())
                .filter(event -> planted.log().origin(event) == origin)
                .toArray();
    return new PlantedEvents(planted, marked.apply(STRANGER), marked.apply(BURST));
  }

  private static final class Planter {
    final EventBuffer events;
    private final TemporalGraph graph;
    private final EventLog log;
    private final SamplingPools pools;
    private final int from;
    private final int to;
    private final SeededRandom random;

    /** The sources of the period and of as many events before it. Each is used once. */
    private final int[] sources;

    private final WithoutReplacement unused;

    /** The least gap between the period's times. If they are days, so must the planted ones be. */
    private final double grain;

    Planter(TemporalGraph graph, SamplingPools pools, int from, int to, SeededRandom random) {
      this.graph = graph;
      this.pools = pools;
      this.from = from;
      this.to = to;
      this.random = random;
      log = graph.log();
      events = new EventBuffer(log.features().width());
      sources =
          IntStream.range(Math.max(0, 2 * from - to), to).map(log::source).distinct().toArray();
      unused = new WithoutReplacement(0, sources.length, random);
      grain =
          IntStream.range(from + 1, to)
              .mapToDouble(event -> log.offset(event) - log.offset(event - 1))
              .filter(gap -> gap > 0)
              .min()
              .orElse(1);
    }

    void plantSpell(boolean ofStrangers) {
      if (unused.isEmpty()) {
        return;
      }
      int source = sources[unused.draw()];
      double period = log.offset(to - 1) - log.offset(from);
      double length =
          ofStrangers && random.nextDouble() > SHORT_SHARE
              ? period * random.nextDouble()
              : Math.min(period, graph.scale().span() * logBetween(SHORTEST, LONGEST));
      double start =
          random.nextDouble() < BUSY_SHARE
              ? Math.min(
                  period - length,
                  log.offset(from + random.nextInt(to - from)) - log.offset(from) + grain)
              : (period - length) * random.nextDouble();
      Adjacency own = graph.adjacency(source);
      int[] earlier =
          own.latestEntries(
              own.before(log.beforeOffset(log.offset(from) + start)), true, MOST_IN_BURST);
      int count =
          earlier.length == 0
              ? 0
              : (int)
                  (ofStrangers
                      ? logBetween(1, MOST_STRANGERS + 1)
                      : logBetween(FEWEST_IN_BURST, MOST_IN_BURST));
      boolean popular = random.nextDouble() < POPULAR_SHARE;
      double[] times =
          DoubleStream.generate(() -> start + length * random.nextDouble())
              .limit(count)
              .sorted()
              .toArray();
      // A planted event has the features of one of its source's earlier ones.
      float[] features = log.features().absentRow();
      for (int i = 0; i < count; i++) {
        int like = earlier[random.nextInt(earlier.length)];
        int target = ofStrangers ? stranger(source, popular) : own.partner(like);
        log.features().copy(own.event(like), features, 0);
        if (target >= 0) {
          events.add(
              log.nodes().id(source),
              log.nodes().id(target),
              log.time(from).plus(grain * Math.floor(times[i] / grain)),
              features,
              0,
              ofStrangers ? STRANGER : i < ORDINARY_IN_BURST ? UNMARKED : BURST);
        }
      }
    }

    /** A target that the source meets neither before nor in the period, or -1 if none was found. */
    private int stranger(int source, boolean popular) {
      for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        int target =
            popular
                ? log.target(random.nextInt(to))
                : pools.target(random.nextInt(pools.targetsWithin(to)));
        if (target != source && graph.adjacency(source).latestWith(target, to) < 0) {
          return target;
        }
      }
      return -1;
    }

    private double logBetween(double least, double most) {
      return least * Math.pow(most / least, random.nextDouble());
    }
  }
}
