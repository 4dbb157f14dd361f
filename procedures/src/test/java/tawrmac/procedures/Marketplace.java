package tawrmac.procedures;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/**
 * A generated graph that is large enough for every budget of the features to bind, and for the
 * factors to have their full rank. It has hubs, baskets whose lines share a time, repeats, replies,
 * self-loops, and views as a second type of event. Recorded answers depend on it, so it must never
 * change.
 */
final class Marketplace {
  static final int NODES = 1500;

  /** Takes {@code $nodes} and {@code $events}. */
  static final String CREATE =
      """
      UNWIND range(0, $nodes - 1) AS id CREATE (n:Member {id: id, group: 'g' + id % 12})
      WITH collect(n) AS members UNWIND $events AS e
      WITH members[e[0]] AS a, members[e[1]] AS b, e
      CREATE (a)-[:$(e[2]) {at: e[3], amount: e[4]}]->(b)
      """;

  private Marketplace() {}

  /** Each event as source, target, type, time and amount. Only arithmetic that is exact is used. */
  static List<List<Object>> events() {
    Random random = new Random(25);
    List<List<Object>> events = new ArrayList<>();
    for (long basket = 0, at = 1_000_000; basket < 5000; basket++) {
      at += random.nextInt(4) * 30L;
      int source = NODES - 1 - skewed(random, 1100);
      int lines = basket % 500 == 250 ? 150 : 1 + skewed(random, 16);
      String type = random.nextInt(4) == 0 ? "VIEWED" : "BOUGHT";
      for (int line = 0; line < lines; line++) {
        int target =
            random.nextBoolean() ? skewed(random, 700) : 12 * skewed(random, 58) + source % 12;
        long amount = 1L + random.nextInt(50);
        events.add(List.of(source, random.nextInt(200) == 0 ? source : target, type, at, amount));
        if (random.nextInt(15) == 0) {
          events.add(List.of(target, source, type, at + 45, amount));
        }
      }
    }
    return events;
  }

  /** A number below the bound, of which the lowest are by far the likeliest. */
  private static int skewed(Random random, int bound) {
    double uniform = random.nextDouble();
    return (int) (bound * uniform * uniform * uniform);
  }
}
