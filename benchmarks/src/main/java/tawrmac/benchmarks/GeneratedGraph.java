package tawrmac.benchmarks;

import java.util.Arrays;
import tawrmac.model.SeededRandom;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventBuffer;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Moment;

/**
 * A temporal graph made from a seed, for pre-training. Each draws its own size and density, one
 * side or two, sessions, tied baskets, conversations, and fine or coarse times. {@link
 * GeneratedNodes} says who is active, and {@link GeneratedChoices} whom they choose.
 */
record GeneratedGraph(EventLog log, Directedness directedness) {
  /** The weights of the nodes change this often in a graph's life. */
  private static final int PERIODS = 100;

  private static final int MOST_NODES = 40_000;

  static GeneratedGraph of(long seed) {
    Dice dice = new Dice(seed);
    int events = (int) dice.logBetween(1200, 160_000);
    boolean oneSided = dice.chance(0.6);
    boolean undirected = oneSided && dice.chance(0.15);
    GeneratedNodes sources = new GeneratedNodes(nodeCount(events, dice), dice);
    GeneratedNodes targets =
        oneSided ? new GeneratedNodes(sources) : new GeneratedNodes(nodeCount(events, dice), dice);
    GeneratedChoices choices = new GeneratedChoices(dice, sources, targets, oneSided, undirected);
    double sessionLength = dice.chance(0.3) ? 0 : dice.logBetween(0.2, oneSided ? 5 : 25);
    double gapInSession = dice.chance(0.4) ? 0 : 0.3;
    double returning = dice.chance(0.25) ? 0 : dice.between(0, 0.7);
    double answering = oneSided && dice.chance(0.7) ? dice.between(0, 0.5) : 0;
    double recency = dice.between(0.6, 1.3);
    double coupling = dice.between(0.2, 1.1);
    double appealSpread = dice.between(0, 1.2);
    double paceSpread = dice.between(0, 0.3);
    double[] appeal = dice.each(targets.count, () -> Math.exp(appealSpread * dice.normal()));
    double[] lengths =
        dice.each(sources.count, () -> sessionLength * Math.exp(0.6 * dice.normal()));
    int[][] ends = new int[2][events];
    double[] times = new double[events];
    double time = 0;
    double pace = 0;
    // A graph without repeats may run out of pairs, so the number of sessions is bounded too.
    int size = 0;
    for (int session = 0, period = -1; size < events && session < 3 * events; session++) {
      while (period < PERIODS * size / events) {
        period++;
        pace = 0.95 * pace + paceSpread * dice.normal();
        sources.advance((period + 1.0) / PERIODS);
        if (oneSided) {
          Arrays.setAll(
              targets.weights,
              node ->
                  sources.weights[node] < 1e-11
                      ? 1e-12
                      : appeal[node] * Math.pow(sources.weights[node], coupling));
        } else {
          targets.advance((period + 1.0) / PERIODS);
        }
        sources.sum();
        targets.sum();
      }
      int side = dice.chance(answering) ? 1 : dice.chance(returning) ? 0 : -1;
      int source =
          side < 0 || size == 0 ? sources.draw() : ends[side][size - 1 - dice.age(size, recency)];
      time += Math.exp(pace + dice.normal()) * dice.exponential();
      int length = 1 + (int) (lengths[source] * dice.exponential());
      for (int step = 0; step < length && size < events; step++) {
        int target = choices.next(source, step > 0);
        if (target >= 0) {
          time += gapInSession * dice.exponential();
          ends[0][size] = source;
          ends[1][size] = target;
          times[size++] = time;
        }
      }
    }
    if (size < events / 2) {
      return of(SeededRandom.mix(seed, size));
    }
    // A third of the graphs know only the day, or the year, of an event.
    double grain = dice.chance(0.3) ? time / dice.logBetween(25, 2000) : 1e-3;
    EventBuffer buffer = new EventBuffer(0);
    for (int event = 0; event < size; event++) {
      buffer.add(
          ends[0][event],
          ends[1][event] + (oneSided ? 0 : MOST_NODES),
          Moment.of((long) (times[event] / grain)),
          new float[0],
          0);
    }
    return new GeneratedGraph(
        EventLog.of(buffer, new EventBuffer(0), 0, id -> new float[0]),
        undirected ? Directedness.UNDIRECTED : Directedness.DIRECTED);
  }

  private static int nodeCount(int events, Dice dice) {
    return (int) Math.min(MOST_NODES, 30 + events / dice.logBetween(0.7, 300));
  }
}
