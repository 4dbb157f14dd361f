package tawrmac.benchmarks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * How the sources of a generated graph choose their targets. The graph draws a mix of the ways to
 * choose, and each source its own variation of that mix.
 */
final class GeneratedChoices {
  private enum Way {
    /** A target that the source has had before. */
    REPEAT,
    /** A node that has chosen the source. */
    REPLY,
    /** A partner of one of the source's partners. */
    PARTNER_OF_PARTNER,
    /** A target near one of the source's lasting topics. */
    TASTE,
    /** A target near one of the source's earlier ones. */
    SIMILAR,
    /** A target just after the source's last on a ring, as the next volume of a series is. */
    SEQUEL,
    /** What a source that shares a target with this one has chosen. */
    IMITATE,
    /** The target of a recent event. */
    TREND,
    /** Any target, by its appeal. */
    POPULAR
  }

  private static final List<Way> WAYS = List.of(Way.values());

  /** A choice that breaks the graph's rules is made again, at most this often. */
  private static final int ATTEMPTS = 12;

  private static final int MOST_TOPICS = 4;

  private final Dice dice;
  private final GeneratedNodes sources;
  private final GeneratedNodes targets;
  private final boolean oneSided;
  private final boolean undirected;
  private final boolean repeats;
  private final double selfLoops;
  private final double[][] mixes;
  private final double[][] topics;
  private final double[] narrowest;
  private final double widening;
  private final double secondRing;

  /** For each way, how strongly it favours the latest of what it chooses among. */
  private final double[] recency;

  /**
   * The chance that a repeat goes on to the target that followed last time, as a reorder or a mail
   * to the same group does.
   */
  private final double routine;

  /** How strongly a source avoids targets that have gone quiet. */
  private final double awareness;

  private final double[] peakAppeal;
  private final List<List<Integer>> sent;
  private final List<List<Integer>> received;
  private final List<Integer> allTargets = new ArrayList<>();
  private final Set<Long> linked = new HashSet<>();
  private int lastRepeated = -1;

  GeneratedChoices(
      Dice dice,
      GeneratedNodes sources,
      GeneratedNodes targets,
      boolean oneSided,
      boolean undirected) {
    this.dice = dice;
    this.sources = sources;
    this.targets = targets;
    this.oneSided = oneSided;
    this.undirected = undirected;
    repeats = dice.chance(0.75);
    selfLoops = oneSided && repeats && dice.chance(0.15) ? dice.between(0, 0.15) : 0;
    // In some graphs a source's past says little, and the trend nearly all.
    double personal = dice.chance(0.2) ? dice.logBetween(0.02, 0.5) : 1;
    double[] mix = {
      repeats ? Math.sqrt(personal) * dice.logBetween(0.04, 40) : 0,
      oneSided && dice.chance(0.75) ? dice.logBetween(0.1, repeats ? 12 : 4) : 0,
      oneSided ? personal * dice.logBetween(0.02, 1) : 0,
      personal * dice.logBetween(0.1, 3),
      personal * dice.logBetween(0.05, 2),
      personal * dice.logBetween(0.01, 0.5),
      personal * dice.logBetween(0.02, 0.7),
      dice.logBetween(0.01, 0.7),
      dice.logBetween(0.05, 1.5)
    };
    double variation = dice.between(0.1, 1.2);
    mixes = new double[sources.count][];
    Arrays.setAll(
        mixes,
        source ->
            DoubleStream.of(mix)
                .map(share -> share * Math.exp(variation * dice.normal()))
                .toArray());
    int topicCount = 1 + dice.random.nextInt(MOST_TOPICS);
    topics = new double[sources.count][];
    Arrays.setAll(
        topics, source -> dice.each(topicCount * GeneratedNodes.RINGS, () -> dice.between(0, 1)));
    narrowest =
        dice.each(
            GeneratedNodes.RINGS,
            () ->
                dice.logBetween(1.5, Math.max(2, Math.min(60, targets.count / 10.0)))
                    / targets.count);
    widening = dice.logBetween(2, 100);
    secondRing = dice.between(0, 0.5);
    recency = dice.each(WAYS.size(), () -> dice.between(0, 1.5));
    routine = dice.chance(0.5) ? dice.between(0, 0.9) : 0;
    awareness = dice.between(0, 0.7);
    peakAppeal = new double[targets.count];
    sent = Stream.<List<Integer>>generate(ArrayList::new).limit(sources.count).toList();
    received = Stream.<List<Integer>>generate(ArrayList::new).limit(targets.count).toList();
  }

  /** Chooses and records a source's next target, or gives -1 if it has found none. */
  int next(int source, boolean sameSession) {
    if (!sameSession) {
      lastRepeated = -1;
    }
    if (dice.chance(selfLoops)) {
      return source;
    }
    Way way = WAYS.get(dice.choose(mixes[source]));
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      int target = choose(source, way);
      if (target >= 0 && suits(source, target)) {
        record(source, target);
        if (undirected) {
          record(target, source);
        }
        allTargets.add(target);
        return target;
      }
      way = target < 0 || attempt % 3 == 2 ? WAYS.get(dice.choose(mixes[source])) : way;
    }
    return -1;
  }

  private boolean suits(int source, int target) {
    peakAppeal[target] = Math.max(peakAppeal[target], targets.weights[target]);
    return !(oneSided && source == target)
        && (repeats || !linked.contains(key(source, target)))
        && dice.chance(Math.pow(targets.weights[target] / peakAppeal[target], awareness));
  }

  private void record(int source, int target) {
    sent.get(source).add(target);
    received.get(target).add(source);
    linked.add(key(source, target));
  }

  private long key(int source, int target) {
    return (long) source * targets.count + target;
  }

  private int choose(int source, Way way) {
    double power = recency[WAYS.indexOf(way)];
    int ring = dice.chance(secondRing) ? 1 : 0;
    double width = Math.min(0.5, narrowest[ring] * dice.logBetween(1, widening));
    return switch (way) {
      case REPEAT -> repeat(sent.get(source), power);
      case REPLY -> oneOf(received, source, 0.6 + power);
      case PARTNER_OF_PARTNER ->
          oneOf(
              dice.chance(0.5) ? sent : received,
              oneOf(dice.chance(0.7) ? sent : received, source, power),
              power);
      case TASTE -> {
        int which = dice.age(topics[source].length / GeneratedNodes.RINGS, 1);
        double topic =
            oneSided && which == 0
                ? sources.topic(source, ring)
                : topics[source][which * GeneratedNodes.RINGS + ring];
        yield targets.drawBetween(ring, topic - width, topic + width);
      }
      case SIMILAR -> near(oneOf(sent, source, 0.3 + power), ring, -width, width);
      case SEQUEL -> near(oneOf(sent, source, 2 + power), 0, 0, narrowest[0]);
      case IMITATE -> oneOf(sent, oneOf(received, oneOf(sent, source, power), power), power);
      case TREND ->
          allTargets.isEmpty()
              ? -1
              : allTargets.get(
                  allTargets.size() - 1 - dice.age(allTargets.size(), 0.4 + power / 2));
      case POPULAR -> targets.draw();
    };
  }

  private int repeat(List<Integer> own, double power) {
    if (own.isEmpty()) {
      return -1;
    }
    boolean goesOn = lastRepeated >= 0 && lastRepeated + 1 < own.size() && dice.chance(routine);
    lastRepeated = goesOn ? lastRepeated + 1 : own.size() - 1 - dice.age(own.size(), power);
    return own.get(lastRepeated);
  }

  private int near(int target, int ring, double from, double to) {
    return target < 0
        ? -1
        : targets.drawBetween(
            ring, targets.topic(target, ring) + from, targets.topic(target, ring) + to);
  }

  /** One of a node's partners, or -1 if there is no such node or it has none. */
  private int oneOf(List<List<Integer>> partners, int node, double power) {
    List<Integer> own = node < 0 ? List.of() : partners.get(node);
    return own.isEmpty() ? -1 : own.get(own.size() - 1 - dice.age(own.size(), power));
  }
}
