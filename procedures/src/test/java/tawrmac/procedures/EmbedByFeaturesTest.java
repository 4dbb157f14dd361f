package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Customers keep to one of six kinds of product. The products from 120 on come after training. */
class EmbedByFeaturesTest extends CypherTest {
  private static final String PRODUCTS =
      "UNWIND range($from, $to) AS id CREATE (:Product {id: id, kind: id % 6, category: 'Kind ' +"
          + " id % 6, tags: ['All', 'Kind ' + id % 6, 'Colour ' + id % 5], price: 2 ^ (id % 6) *"
          + " (10 + id % 7 / 3.0), weight: id * id % 17})";

  @BeforeEach
  void shop() {
    db.run(PRODUCTS, "from", 0, "to", 119);
    db.run(
        "UNWIND range(0, 59) AS id CREATE (:Customer {id: 1000 + id, category: 'Kind ' + (id + 1) %"
            + " 6})");
    db.run(
        "MATCH (n) WITH n ORDER BY n.id WITH collect(n) AS nodes UNWIND range(0, 2399) AS i WITH i,"
            + " nodes[120 + i % 60] AS c, nodes[6 * $draws[i] + i % 6] AS p CREATE (c)-[:BOUGHT"
            + " {at: i}]->(p)",
        "draws", new Random(1).ints(2400, 0, 20).boxed().toList());
  }

  private static void trainAndAddProducts(String keys) {
    db.train(
        "m",
        "relationshipTypes: 'BOUGHT', sourceNodeLabel: 'Customer', targetNodeLabel: 'Product',"
            + " nodeKeyProperty: 'id', "
            + keys);
    db.run(PRODUCTS, "from", 120, "to", 149);
  }

  /** The share of a new product's nearest that are of its kind, among the products that qualify. */
  private static double ofTheSameKind(int nearest, String condition) {
    db.run("CALL tawrmac.embed.write('m', {writeProperty: 'v'})");
    return db.number(
        "MATCH (a:Product WHERE a.id >= 120), (b:Product WHERE b <> a AND "
            + condition
            + ") WITH a, b ORDER BY vector.similarity.cosine(a.v, b.v) DESC WITH a,"
            + " collect(b)[..$k] AS nearest UNWIND nearest AS b RETURN avg(toInteger(a.kind ="
            + " b.kind))",
        "k",
        nearest);
  }

  private static double[] vector(int id, String keys) {
    return db.numbers(
        "MATCH (p:Product {id: $id}) CALL tawrmac.embed.stream('m', {nodes: p"
            + keys
            + "}) YIELD embedding UNWIND embedding AS x RETURN x",
        "id",
        id);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "featureProperties: 'category'",
        "featureProperties: 'price', preset: 'fast'",
        "featureProperties: 'tags', preset: 'fast'",
        "featureProperties: ['category', 'weight'], components: 'history'"
      })
  void unsoldProductsLieNearTheSoldOnesWithTheirFeatures(String keys) {
    trainAndAddProducts(keys);
    assertThat(ofTheSameKind(5, "true")).isGreaterThanOrEqualTo(0.9);
    assertThat(ofTheSameKind(5, "b.id < 120")).isGreaterThanOrEqualTo(0.9);
  }

  @Test
  void oneStraySaleDoesNotOutweighTheFeaturesAndANewCategoryKeepsTogether() {
    trainAndAddProducts("featureProperties: 'category', preset: 'fast'");
    db.run("MATCH (p:Product WHERE p.id >= 120) SET p.category = 'New ' + p.kind");
    assertThat(ofTheSameKind(4, "true")).isGreaterThanOrEqualTo(0.9);
    db.run(
        "MATCH (p:Product WHERE p.id >= 120), (c:Customer {id: 1000 + (p.id + 1) % 60}) SET"
            + " p.category = 'Kind ' + p.kind CREATE (c)-[:BOUGHT {at: 2400}]->(p)");
    assertThat(ofTheSameKind(5, "b.id < 120")).isGreaterThanOrEqualTo(0.9);
  }

  @Test
  void aVectorDependsNeitherOnTheCallNorOnLaterEventsNorOnFeaturesOnceItsNodeIsWellKnown() {
    trainAndAddProducts("featureProperties: ['category', 'price'], preset: 'fast'");
    db.run("CALL tawrmac.embed.write('m', {writeProperty: 'v', asOf: 2400})");
    db.run(
        "MATCH (p:Product WHERE p.id > 120), (c:Customer {id: 1001}) CREATE (c)-[:BOUGHT {at:"
            + " 2400}]->(p)");
    assertSame(
        vector(120, ", asOf: 2400"),
        db.numbers("MATCH (p:Product {id: 120}) UNWIND p.v AS x RETURN x"));
    int busiest =
        (int) db.number("MATCH (p:Product) RETURN p.id ORDER BY COUNT { (p)--() } DESC LIMIT 1");
    double[] before = vector(busiest, "");
    db.run("MATCH (p:Product {id: $id}) SET p.category = 'Other', p.price = 1", "id", busiest);
    assertSame(vector(busiest, ""), before);
    db.run("MATCH (c:Customer) REMOVE c.id");
    assertThat(vector(120, ", asOf: 2400")).hasSameSizeAs(before);
  }
}
