package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecommendTest extends CypherTest {
  private static final int BUNDLES = 12;
  private static final String ROWS =
      " YIELD target, probability UNWIND [target.id, probability] AS x RETURN x";

  /** Binds `basket` to the products with the ids `$items`, in order, and `c` to a customer. */
  private static final String NAMED =
      "MATCH (c:Customer {id: 7}) WITH c, COLLECT { UNWIND $items AS id MATCH (p:Product {id: id})"
          + " RETURN p } AS basket ";

  /**
   * Each order holds the products 3n, 3n + 1 and 3n + 2 for a random n, which only its own lines
   * tell. The last product never sells.
   */
  private static void shop() {
    Random random = new Random(1);
    db.run(
        """
        UNWIND range(0, $products) AS id CREATE (p:Product {id: id}) WITH collect(p) AS products
        UNWIND range(0, 19) AS id CREATE (c:Customer {id: id}) WITH products, collect(c) AS customers
        UNWIND $orders AS o UNWIND products[3 * o[1]..3 * o[1] + 3] AS p
        WITH customers[o[0]] AS c, p, o CREATE (c)-[:SENT {at: o[2]}]->(p)
        """,
        "products",
        3 * BUNDLES,
        "orders",
        IntStream.range(0, 500)
            .mapToObj(at -> List.of(random.nextInt(20), random.nextInt(BUNDLES), at))
            .toList());
    db.trainOnce(
        "m",
        "maxEpochs: 2, questionsPerEpoch: 200, sourceNodeLabel: 'Customer', targetNodeLabel:"
            + " 'Product'");
  }

  private static String call(String keys) {
    return "CALL tawrmac.recommend.stream('m', basket, {" + keys + "})";
  }

  private static double[] list(List<Integer> items, String keys) {
    return db.numbers(NAMED + call(keys) + ROWS, "items", items);
  }

  private static double[] ids(List<Integer> items, String keys) {
    return db.numbers(NAMED + call(keys) + " YIELD target RETURN target.id", "items", items);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ", sourceNode: c", ", asOf: 400"})
  void itFindsTheRestOfAnOrder(String keys) {
    shop();
    long found = 0;
    for (int first = 0; first < 3 * BUNDLES; first += 3) {
      int bundle = first / 3;
      found +=
          DoubleStream.of(ids(List.of(first + bundle % 3), "topK: 2" + keys))
              .filter(id -> (int) id / 3 == bundle)
              .count();
    }
    assertThat(found).isGreaterThan(3 * BUNDLES / 2);
  }

  @Test
  void theLatestItemOfASessionCountsMost() {
    // Each visitor looks at five pages that follow one another on a ring of 40.
    Random random = new Random(1);
    List<List<Integer>> clicks = new ArrayList<>();
    for (int visitor = 0; visitor < 300; visitor++) {
      int page = random.nextInt(40);
      for (int click = 0; click < 5; click++) {
        clicks.add(List.of(40 + visitor, (page + click) % 40, clicks.size()));
      }
    }
    db.create(340, clicks).train("m", "maxEpochs: 2, questionsPerEpoch: 300, preset: 'fast'");
    String next =
        "MATCH (a:Person), (b:Person) WHERE a.id < 40 AND b.id = (a.id + %d) %% 40 CALL"
            + " tawrmac.recommend.stream('m', %s, {topK: 40}) YIELD target, rank WHERE target.id ="
            + " (b.id + 1) %% 40 RETURN avg(rank)";
    assertThat(db.number(next.formatted(1, "[a, b]"))).isLessThan(2.5);
    assertThat(db.number(next.formatted(20, "[a, b]")))
        .isLessThan(db.number(next.formatted(20, "[b, a]")));
  }

  @Test
  void aListLeavesOutTheBasketAndEarlierPages() {
    shop();
    assertThat(ids(List.of(4, 9, 4), "topK: 100")).hasSize(3 * BUNDLES - 1).doesNotContain(4, 9);
    assertSame(
        db.numbers(
            NAMED
                + call("topK: 5")
                + " YIELD target WITH basket, collect(target) AS page "
                + call("topK: 5, excludeNodes: page")
                + ROWS,
            "items",
            List.of(4)),
        Arrays.copyOfRange(list(List.of(4), ""), 10, 20));
    assertThat(
            ids(
                List.of(4),
                "targetNodes: COLLECT { MATCH (p:Product) WHERE p.id IN [4, 20, 30] RETURN p }"))
        .containsExactlyInAnyOrder(20, 30);
    db.run("MATCH (c:Customer {id: 7}), (p:Product {id: 5}) CREATE (c)-[:RETURNED]->(p)");
    assertThat(ids(List.of(4), "sourceNode: c, topK: 100, excludeRelationshipTypes: 'RETURNED'"))
        .isNotEmpty()
        .doesNotContain(5);
  }

  @Test
  void anEmptyBasketGivesTheUsualListOrANewcomers() {
    shop();
    String predict = "CALL tawrmac.predict.stream('m', {sourceNodes: c})" + ROWS;
    assertSame(
        list(List.of(), "sourceNode: c"), db.numbers("MATCH (c:Customer {id: 7}) " + predict));
    assertSame(list(List.of(), ""), db.numbers("CREATE (c:Customer) WITH c " + predict));
  }

  @Test
  void noOtherCallSeesABasket() {
    shop();
    double[] usual = Shops.predictions(db, "m", "");
    double[] other = list(List.of(10), "");
    List<Integer> longest = IntStream.range(0, 1000).map(i -> i % 9).boxed().toList();
    assertThat(db.loadsDuring(() -> assertThat(ids(longest, "sourceNode: c")).hasSize(10)))
        .isZero();
    assertSame(Shops.predictions(db, "m", ""), usual);
    assertSame(list(List.of(10), ""), other);
  }

  @Test
  void aBasketInThePastSeesNoLaterEvent() {
    shop();
    double[] before = list(List.of(4, 20), "asOf: 300, sourceNode: c");
    db.run("MATCH ()-[r:SENT]->() WHERE r.at >= 300 DELETE r");
    assertSame(list(List.of(4, 20), "asOf: 300, sourceNode: c"), before);
    assertThat(ids(List.of(4), "asOf: -5")).hasSize(10);
  }

  @Test
  void oneNodeAnElementIdAndAnUnsoldProductAreBaskets() {
    shop();
    for (String basket : List.of("p", "[elementId(p)]")) {
      assertSame(
          db.numbers(
              "MATCH (p:Product {id: 4}) CALL tawrmac.recommend.stream('m', "
                  + basket
                  + ")"
                  + ROWS),
          list(List.of(4), ""));
    }
    assertThat(ids(List.of(3 * BUNDLES), "")).hasSize(10);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "maxEpochs: 0, pretrained: null",
        "horizon: 200",
        "orientation: 'UNDIRECTED'",
        "relationshipTypes: ['SENT', 'CALLED'], targetRelationshipType: 'SENT', featureProperties:"
            + " 'team'",
        "components: ['spread', 'memory']"
      })
  void everyKindOfModelWithARankerKeepsToTheBasketsTeam(String keys) {
    db.sample()
        .run(
            "MATCH (a)-[r:SENT]->(b) WHERE r.at % 30 = 0 SET a.team = toString(a.id / 10) CREATE"
                + " (b)-[:CALLED {at: r.at - 5}]->(a)");
    db.train("m", keys.contains("maxEpochs") ? keys : keys + ", maxEpochs: 1");
    assertThat(
            db.number(
                "MATCH (p:Person) CALL tawrmac.recommend.stream('m', [p], {topK: 2}) YIELD target"
                    + " RETURN avg(toInteger(target.id / 10 = p.id / 10))"))
        .isGreaterThan(0.6);
  }

  @Test
  void badInputNamesItsCauseAndFix() {
    shop();
    String call =
        "MATCH (c:Customer {id: 7}), (p:Product {id: 4}) CALL tawrmac.recommend.stream(%s) YIELD"
            + " rank RETURN rank";
    db.assertFails(
        call.formatted("'m', [i IN range(0, 1000) | p]"), "1,001 items", "may have 1,000");
    db.assertFails(call.formatted("'m', [p, c]"), "in `basket` is a source", "`sourceNode`");
    db.assertFails(
        "CREATE (o:Order) WITH o CALL tawrmac.recommend.stream('m', o) YIELD rank RETURN rank",
        "is no target",
        "labelled `Product`");
    db.assertFails(call.formatted("'m', [], {sourceNode: p}"), "in `sourceNode` is a target");
    db.assertFails(call.formatted("'m', [p, 7]"), "Item 1 of `basket` must be a node");
    db.assertFails(call.formatted("'m', [p, null]"), "Item 1 of `basket` must be a node");
    db.assertFails(call.formatted("'m', null"), "`basket` is null");
    db.assertFails(call.formatted("'m', p, {sourceNode: [c]}"), "a node or an element id");
    db.train("paper", "components: 'cooccurrence'");
    db.assertFails(call.formatted("'paper', p"), "has no ranker", "Train a new model");
  }
}
