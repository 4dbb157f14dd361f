package tawrmac.benchmarks;

import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import tawrmac.model.SeededRandom;

/** The random draws that a generated graph is made of. */
final class Dice {
  final SeededRandom random;

  Dice(long seed) {
    random = new SeededRandom(seed);
  }

  boolean chance(double probability) {
    return random.nextDouble() < probability;
  }

  double between(double low, double high) {
    return low + (high - low) * random.nextDouble();
  }

  /** Even on a log scale, so that 1 to 10 is as likely as 10 to 100. */
  double logBetween(double low, double high) {
    return Math.exp(between(Math.log(low), Math.log(high)));
  }

  double exponential() {
    return -Math.log(1 - random.nextDouble());
  }

  double normal() {
    return Math.sqrt(2 * exponential()) * Math.cos(between(0, 2 * Math.PI));
  }

  /**
   * How far back among so many items to reach. With a power of 0 all are as likely, and the larger
   * it is, the likelier are the latest.
   */
  int age(int count, double power) {
    double rise = Math.abs(1 - power) < 1e-3 ? 1e-3 : 1 - power;
    return Math.max(
            1, Math.min(count, (int) Math.pow(between(1, Math.pow(count + 1, rise)), 1 / rise)))
        - 1;
  }

  /** A place in the array, by its weight. */
  int choose(double[] weights) {
    double left = between(0, DoubleStream.of(weights).sum());
    for (int place = 0; place < weights.length - 1; place++) {
      left -= weights[place];
      if (left < 0) {
        return place;
      }
    }
    return weights.length - 1;
  }

  double[] each(int count, DoubleSupplier draw) {
    return DoubleStream.generate(draw).limit(count).toArray();
  }
}
