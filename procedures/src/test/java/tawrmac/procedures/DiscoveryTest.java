package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Links that a source has not had, and the components that find them. */
class DiscoveryTest extends CypherTest {
  private static final String KEYS = Shops.KEYS + ", nodeKeyProperty: 'id', maxEpochs: 2";

  /**
   * Customers come and go. Each buys five volumes of one of ten series in order, where a product's
   * id is 10 × series + volume.
   */
  @BeforeEach
  void series() {
    db.run(
        "UNWIND range(0, 99) AS id CREATE (p:Product {id: id}) WITH collect(p) AS products UNWIND"
            + " range(0, 399) AS id CREATE (c:Customer {id: 1000 + id}) WITH products, c, id UNWIND"
            + " range(0, 4) AS step WITH c, products[id % 10 * 10 + id / 10 % 6 + step] AS p, 10 *"
            + " id + 71 * step AS at CREATE (c)-[:BOUGHT {at: at}]->(p)");
  }

  private static void newcomerBuys(int product) {
    db.run(
        "MATCH (p:Product {id: $id}) MERGE (c:Customer {id: 5000}) CREATE (c)-[:BOUGHT {at: 4275 +"
            + " $id}]->(p)",
        "id",
        product);
  }

  private static List<Long> offers() {
    return db.column(
        Long.class,
        "MATCH (c:Customer {id: 5000}) CALL tawrmac.predict.stream('m', {sourceNodes: c, topK: 3,"
            + " newLinksOnly: true, candidates: 12}) YIELD target RETURN target.id");
  }

  @ParameterizedTest
  @CsvSource({
    "similarSources, similar sources",
    "transitions, after or before 3",
    "factors, same kind of source as 3"
  })
  @Tag("slow")
  void eachComponentAloneFindsTheSeriesAtOnceAndExplainsIt(String component, String reason) {
    db.train("m", KEYS + ", components: '" + component + "'");
    newcomerBuys(32);
    newcomerBuys(33);
    assertThat(offers()).hasSize(3).allMatch(product -> product / 10 == 3);
    Map<String, Object> explained =
        db.run(
                "MATCH (c:Customer {id: 5000}), (p:Product {id: 34}) CALL tawrmac.explain('m', c,"
                    + " p) YIELD reasons, contributions RETURN *")
            .get(0);
    assertThat(((Map<?, ?>) explained.get("contributions")).keySet())
        .singleElement()
        .isEqualTo(component);
    assertThat((List<?>) explained.get("reasons")).singleElement().asString().contains(reason);
  }

  @Test
  void theDefaultNamesTheNextVolumeAndEmbedsASeriesTogether() {
    db.train("m", KEYS + ", preset: 'default'");
    newcomerBuys(32);
    newcomerBuys(33);
    assertThat(offers()).startsWith(34L);
    assertThat(
            db.number(
                "CALL tawrmac.embed.stream('m') YIELD node, embedding WHERE node:Product WITH"
                    + " collect([node.id, embedding]) AS all UNWIND all AS a UNWIND all AS b WITH"
                    + " a, b WHERE a[0] <> b[0] WITH a[0] AS id, b[0] AS other ORDER BY"
                    + " vector.similarity.cosine(a[1], b[1]) DESC WITH id, collect(other)[..3] AS"
                    + " nearest UNWIND nearest AS other RETURN avg(toInteger(id / 10 = other /"
                    + " 10))"))
        .isEqualTo(1.0);
  }

  @Test
  @Tag("slow")
  void onlyARefitLearnsFromTheValidationPeriodAndItsFiguresComeFromBefore() {
    Map<?, ?> refitted = db.train("refitted", KEYS + ", maxEpochs: 1");
    Map<?, ?> plain = db.train("plain", KEYS + ", maxEpochs: 1, refit: false");
    assertThat(at(refitted, "metrics", "validation")).isEqualTo(at(plain, "metrics", "validation"));
    String asOf = "asOf: 2000";
    assertDifferent(Shops.predictions(db, "refitted", asOf), Shops.predictions(db, "plain", asOf));
    db.run(
        "MATCH (c)-[r:BOUGHT]->() WHERE r.at > $end MATCH (p:Product {id: 0}) CREATE (c)-[:BOUGHT"
            + " {at: r.at}]->(p) DELETE r",
        "end",
        refitted.get("validationEnd"));
    db.train("otherTest", KEYS + ", maxEpochs: 1");
    assertSame(Shops.predictions(db, "otherTest", asOf), Shops.predictions(db, "refitted", asOf));
    db.run(
        "MATCH (c)-[r:BOUGHT]->() WHERE r.at > $end MATCH (p:Product {id: 1}) CREATE (c)-[:BOUGHT"
            + " {at: r.at}]->(p) DELETE r",
        "end",
        refitted.get("trainEnd"));
    db.train("otherValidation", KEYS + ", maxEpochs: 1, refit: false");
    assertSame(
        Shops.predictions(db, "otherValidation", asOf), Shops.predictions(db, "plain", asOf));
  }

  @Test
  void theEstimateCountsTheFactors() {
    String estimate =
        "CALL tawrmac.train.estimate({relationshipTypes: 'BOUGHT', timeProperty: 'at', components:"
            + " $parts}) YIELD nativeBytes RETURN nativeBytes";
    assertThat(db.number(estimate, "parts", List.of("history", "factors")))
        .isGreaterThan(db.number(estimate, "parts", List.of("history", "transitions")) + 100_000);
  }
}
