package tawrmac.benchmarks;

import java.util.stream.IntStream;
import tawrmac.model.events.Bisect;

/**
 * One side of a generated graph. Its nodes arrive, fade, and have busy and quiet spells. Each also
 * has a place on two rings of topics, and nodes that lie close on a ring are alike.
 */
final class GeneratedNodes {
  static final int RINGS = 2;

  final int count;

  /** Each node's weight just now, by which it is drawn. */
  final double[] weights;

  private final Dice dice;
  private final double[] sizes;
  private final double[] arrivals;
  private final double[] lives;
  private final double[] spells;
  private final double spellSpread;
  private final double spellMemory;
  private final double fading;

  /**
   * For each ring, the nodes in its order, each node's place, and the running sum of the weights.
   */
  private final int[][] order = new int[RINGS][];

  private final int[][] places = new int[RINGS][];
  private final double[][] sums = new double[RINGS][];

  GeneratedNodes(int count, Dice dice) {
    this.count = count;
    this.dice = dice;
    double sizeSpread = dice.between(0.3, 1.7);
    double founders = dice.chance(0.3) ? dice.between(0.7, 1) : dice.logBetween(0.02, 0.7);
    double life = dice.logBetween(0.03, 10);
    double lifeSpread = dice.between(0.3, 1.5);
    double growth = dice.logBetween(0.6, 2);
    sizes = dice.each(count, () -> Math.exp(sizeSpread * dice.normal()));
    arrivals =
        dice.each(
            count,
            () ->
                dice.chance(founders)
                    ? -life * dice.between(0, 0.3)
                    : Math.pow(dice.between(0, 1), growth));
    lives = dice.each(count, () -> life * Math.exp(lifeSpread * dice.normal()));
    spells = dice.each(count, dice::normal);
    spellSpread = dice.logBetween(0.1, 1.3);
    spellMemory = 1 - dice.logBetween(0.01, 0.5);
    fading = dice.between(0.8, 3);
    weights = new double[count];
    for (int ring = 0; ring < RINGS; ring++) {
      order[ring] = IntStream.range(0, count).toArray();
      dice.random.shuffle(order[ring]);
      places[ring] = new int[count];
      for (int place = 0; place < count; place++) {
        places[ring][order[ring][place]] = place;
      }
      sums[ring] = new double[count + 1];
    }
  }

  /**
   * The same nodes on the same rings, with weights of their own: a node's appeal, beside its
   * activity.
   */
  GeneratedNodes(GeneratedNodes same) {
    count = same.count;
    dice = same.dice;
    sizes = same.sizes;
    arrivals = same.arrivals;
    lives = same.lives;
    spells = same.spells;
    spellSpread = same.spellSpread;
    spellMemory = same.spellMemory;
    fading = same.fading;
    weights = new double[count];
    for (int ring = 0; ring < RINGS; ring++) {
      order[ring] = same.order[ring];
      places[ring] = same.places[ring];
      sums[ring] = new double[count + 1];
    }
  }

  /** Moves on to a share of the graph's events. */
  void advance(double share) {
    for (int node = 0; node < count; node++) {
      spells[node] =
          spellMemory * spells[node] + Math.sqrt(1 - spellMemory * spellMemory) * dice.normal();
      double age = share - arrivals[node];
      weights[node] =
          age < 0
              ? 1e-12
              : sizes[node]
                  * Math.exp(spellSpread * spells[node])
                  * Math.pow(1 + age / lives[node], -fading);
    }
  }

  /** Must follow any change of the weights. */
  void sum() {
    for (int ring = 0; ring < RINGS; ring++) {
      for (int place = 0; place < count; place++) {
        sums[ring][place + 1] = sums[ring][place] + weights[order[ring][place]];
      }
    }
  }

  /** A node's place on a ring, from 0 to 1. */
  double topic(int node, int ring) {
    return (places[ring][node] + 0.5) / count;
  }

  /** Any node, by its weight. */
  int draw() {
    return drawBetween(0, 0, 1);
  }

  /** A node within a stretch of a ring, by its weight. The stretch may wrap around. */
  int drawBetween(int ring, double from, double to) {
    double[] running = sums[ring];
    double low = sumUpTo(running, (int) Math.floor(from * count));
    double high = sumUpTo(running, (int) Math.ceil(to * count));
    double drawn = low + dice.between(0, 1) * (high - low);
    double level = drawn - running[count] * Math.floor(drawn / running[count]);
    return order[ring][Bisect.first(0, count - 1, place -> running[place + 1] > level)];
  }

  private double sumUpTo(double[] running, int place) {
    return Math.floorDiv(place, count) * running[count] + running[Math.floorMod(place, count)];
  }
}
