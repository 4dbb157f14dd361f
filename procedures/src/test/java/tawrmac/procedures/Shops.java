package tawrmac.procedures;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Generated shops: (:Customer {id})-[:BOUGHT or :VIEWED {at}]->(:Product {id, aisle}). */
final class Shops {
  static final String KEYS =
      "relationshipTypes: 'BOUGHT', sourceNodeLabel: 'Customer', targetNodeLabel: 'Product',"
          + " preset: 'fast', maxEpochs: 3";
  static final int CUSTOMERS = 60;
  static final int PRODUCTS = 400;
  static final int AISLES = 5;

  private Shops() {}

  /** Customers look at three products, and soon buy the second. */
  static void withViews(Database db) {
    Random random = new Random(1);
    List<List<Object>> events = new ArrayList<>();
    for (int visit = 0; visit < 900; visit++) {
      int customer = random.nextInt(CUSTOMERS);
      int[] seen = random.ints(3, 0, PRODUCTS).toArray();
      for (int i = 0; i < 3; i++) {
        events.add(List.of(customer, seen[i], i == 1 ? "CARTED" : "VIEWED", 10 * visit + i));
      }
      events.add(List.of(customer, seen[1], "BOUGHT", 10 * visit + 505));
    }
    create(db, events);
  }

  /**
   * Each customer keeps to one aisle. Products come into the shop one by one, and the last 40 never
   * sell.
   */
  static void withAisles(Database db) {
    Random random = new Random(1);
    List<List<Object>> events = new ArrayList<>();
    for (int at = 0; at < 1500; at++) {
      int customer = random.nextInt(CUSTOMERS);
      events.add(
          List.of(
              customer, AISLES * random.nextInt(22 + at / 30) + customer % AISLES, "BOUGHT", at));
    }
    create(db, events);
  }

  private static void create(Database db, List<List<Object>> events) {
    db.run(
        "UNWIND range(0, $products - 1) AS id CREATE (p:Product {id: id, aisle: 'Aisle ' + id %"
            + " $aisles}) WITH collect(p) AS products UNWIND range(0, $customers - 1) AS id CREATE"
            + " (c:Customer {id: id}) WITH products, collect(c) AS customers UNWIND $events AS e"
            + " WITH customers[e[0]] AS c, products[e[1]] AS p, e CREATE (c)-[:$(e[2]) {at:"
            + " e[3]}]->(p)",
        "products", PRODUCTS, "aisles", AISLES, "customers", CUSTOMERS, "events", events);
  }

  /** Each customer's top three at a time, as customer, product and probability. */
  static double[] predictions(Database db, String model, String keys) {
    return db.numbers(
        "CALL tawrmac.predict.stream($m, {topK: 3"
            + (keys.isEmpty() ? "" : ", " + keys)
            + "}) YIELD source, target, probability UNWIND [source.id, target.id, probability] AS x"
            + " RETURN x",
        "m",
        model);
  }
}
