package tawrmac.model.training;

import it.unimi.dsi.fastutil.ints.Int2DoubleLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import tawrmac.model.Draws;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cut;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Probe;
import tawrmac.model.events.Timeline;
import tawrmac.model.inputs.InputReader;
import tawrmac.model.inputs.Mixture;
import tawrmac.model.sampling.Sampler;

/** Makes ranking questions about the events of a timeline from {@code start} on. */
final class Questions implements Examiner {
  /** Rivals drawn for a question, about. */
  static final int RIVALS = 32;

  /** Most right answers among a forecast's options. */
  static final int ANSWERS = 8;

  /** A forecast looks ahead by a share of the training events between these. */
  private static final double SHORTEST_HORIZON = 0.02;

  private static final double LONGEST_HORIZON = 0.12;

  /** Bounds on the search for a forecast's source, and for its targets. */
  private static final int SOURCE_DRAWS = 256;

  private static final int SCANNED_EVENTS = 2048;

  /**
   * With mixed negatives, the idle pairs in a question about the next event, and the weight of its
   * binary loss: that alone can teach which sources are active.
   */
  private static final int IDLE_PAIRS = 4;

  private static final double IDLE_WEIGHT = 10;

  private final Sampler sampler;
  private final Timeline timeline;
  private final EventLog log;
  private final Negatives negatives;
  private final Mixture mixture;
  private final double forecastShare;
  private final boolean idlePairs;

  Questions(Sampler sampler, Negatives negatives, Config config, boolean idlePairs) {
    this.sampler = sampler;
    this.negatives = negatives;
    this.idlePairs = idlePairs;
    timeline = sampler.timeline();
    log = timeline.log();
    mixture = Mixture.of(config);
    forecastShare = config.get(ModelKeys.FORECAST_FRACTION);
  }

  /** A question at the time of each event: about that event, or a forecast from then on. */
  @Override
  public List<Question> at(int[] events, Draws draws) {
    InputReader reader = sampler.reader();
    return IntStream.of(events).mapToObj(event -> question(event, reader, draws)).toList();
  }

  private Question question(int now, InputReader reader, Draws draws) {
    Cut cut = log.cutAt(now);
    if (draws.nextDouble() < forecastShare) {
      double share = SHORTEST_HORIZON + draws.nextDouble() * (LONGEST_HORIZON - SHORTEST_HORIZON);
      int end = log.tieEnd((int) Math.min(log.size() - 1, now + share * timeline.scale().events()));
      int source = comingSource(cut, end, draws);
      if (source >= 0) {
        return withRivals(
            source, cut, comingTargets(source, cut, end, draws), end, new int[0], reader, draws);
      }
    }
    boolean swap = swapped(draws);
    Int2DoubleLinkedOpenHashMap truth = new Int2DoubleLinkedOpenHashMap();
    truth.put(swap ? log.source(now) : log.target(now), 1);
    int[] idle =
        IntStream.range(0, idlePairs ? IDLE_PAIRS : 0)
            .map(i -> negatives.idlePair(now, draws))
            .filter(event -> event >= 0)
            .toArray();
    return withRivals(
        swap ? log.target(now) : log.source(now), cut, truth, log.tieEnd(now), idle, reader, draws);
  }

  private boolean swapped(Draws draws) {
    return timeline.directedness() == Directedness.UNDIRECTED && draws.nextInt(2) == 0;
  }

  /**
   * One of the known sources that act before {@code end}, or -1. A forecast serves quiet sources as
   * much as busy ones, so an event is taken only if it is its source's first.
   */
  private int comingSource(Cut cut, int end, Draws draws) {
    for (int attempt = 0; attempt < SOURCE_DRAWS; attempt++) {
      int event = cut.events() + draws.nextInt(end - cut.events());
      int source = swapped(draws) ? log.target(event) : log.source(event);
      Adjacency own = timeline.adjacency(source);
      int degree = own.before(cut.events());
      if ((degree > 0 || timeline.isSource(source, cut))
          && own.outgoingAmong(own.before(event)) == own.outgoingAmong(degree)) {
        return source;
      }
    }
    return -1;
  }

  /** Some of the source's distinct targets before {@code end}, with equal shares. */
  private Int2DoubleLinkedOpenHashMap comingTargets(int source, Cut cut, int end, Draws draws) {
    Adjacency own = timeline.adjacency(source);
    int last = own.before(end);
    IntLinkedOpenHashSet distinct = new IntLinkedOpenHashSet();
    int from = own.before(cut.events());
    for (int entry = from;
        entry < last && (entry - from < SCANNED_EVENTS || distinct.isEmpty());
        entry++) {
      if (own.isOutgoing(entry)) {
        distinct.add(own.partner(entry));
      }
    }
    int[] targets = distinct.toIntArray();
    draws.shuffle(targets);
    int count = Math.min(ANSWERS, targets.length);
    Int2DoubleLinkedOpenHashMap truth = new Int2DoubleLinkedOpenHashMap();
    IntStream.range(0, count).forEach(i -> truth.put(targets[i], 1.0 / count));
    return truth;
  }

  private Question withRivals(
      int source,
      Cut cut,
      Int2DoubleLinkedOpenHashMap truth,
      int end,
      int[] idle,
      InputReader reader,
      Draws draws) {
    Probe probe = new Probe(source, cut);
    Rivals rivals = new Rivals(timeline, reader, probe, mixture, negatives.targetsFor(end));
    IntLinkedOpenHashSet drawn = rivals.draw(negatives, draws);
    IntLinkedOpenHashSet targets = new IntLinkedOpenHashSet(truth.keySet());
    targets.addAll(drawn);
    double randomShare = idle.length == 0 ? 1 : 1 - Negatives.IDLE_SHARE;
    List<Question.Option> options = new ArrayList<>();
    for (int target : targets.toIntArray()) {
      double chance = rivals.chance(target);
      options.add(
          new Question.Option(
              source,
              target,
              truth.get(target),
              drawn.contains(target),
              chance,
              drawn.contains(target) ? randomShare / chance / rivals.targets() : 0,
              sampler.inputs(reader, source, new int[] {target}, cut)));
    }
    for (int event : idle) {
      float[] inputs =
          sampler.inputs(reader, log.source(event), new int[] {log.target(event)}, cut);
      options.add(
          new Question.Option(
              log.source(event),
              log.target(event),
              0,
              false,
              0,
              Negatives.IDLE_SHARE / idle.length,
              inputs));
    }
    // A forecast's pair is itself idle at the cut, and would blur what the idle pairs teach.
    return new Question(
        source, cut, options, !idlePairs ? 1 : idle.length > 0 ? IDLE_WEIGHT : 0, false);
  }

  @Override
  public int end() {
    return log.size();
  }
}
