package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class CategoryTest extends CypherTest {
  private static final String KEYS = Shops.KEYS + ", featureProperties: 'aisle'";

  @BeforeEach
  void shop() {
    Shops.withAisles(db);
  }

  @Test
  void aProductWithoutSalesFindsTheCustomersOfItsAisle() {
    assertThat((List<?>) db.train("m", KEYS).get("warnings"))
        .noneMatch(warning -> warning.toString().contains("unique"));
    // Among all products, so that the candidates must bring them.
    assertThat(
            db.number(
                "MATCH (c:Customer) CALL (c) { CALL tawrmac.predict.stream('m', {sourceNodes: c,"
                    + " topK: 150, candidates: 150}) YIELD target, rank WHERE NOT (target)--()"
                    + " RETURN target ORDER BY rank LIMIT 1 } RETURN count(CASE WHEN target.id % 5"
                    + " = c.id % 5 THEN 1 END)"))
        .isGreaterThanOrEqualTo(0.95 * Shops.CUSTOMERS);
    assertThat(
            db.column(
                Long.class,
                "MATCH (p:Product {id: 398}) CALL tawrmac.predict.stream('m', {targetNodes: p,"
                    + " topKPer: 'target', topK: 5, candidates: 15}) YIELD source RETURN source.id"
                    + " % 5"))
        .hasSize(5)
        .containsOnly(3L);
  }

  @Test
  @Tag("slow")
  void namesListsAndDeclaredNumbersAreAlikeAndNoValueIsStored() {
    db.run("MATCH (p:Product) SET p.code = p.id % 5");
    db.run("MATCH (c)-[r]->() SET r.channel = ['web', 'till ' + c.id % 3]");
    db.train("text", KEYS + ", relationshipProperties: 'channel', maxEpochs: 1");
    db.train(
        "code",
        KEYS
            + ", relationshipProperties: 'channel', maxEpochs: 1, featureProperties: 'code',"
            + " categoricalProperties: 'code'");
    double[] before = Shops.predictions(db, "text", "");
    assertSame(Shops.predictions(db, "code", ""), before);
    assertThat(
            new String(
                (byte[]) db.value("CALL tawrmac.model.export('text')"),
                StandardCharsets.ISO_8859_1))
        .doesNotContain("Aisle", "till");

    db.run("MATCH (p:Product) SET p.aisle = 'Unseen ' + p.aisle");
    db.copy("text", "copy");
    assertSame(Shops.predictions(db, "copy", ""), before);
    db.run("MATCH (p:Product) REMOVE p.aisle");
    assertDifferent(Shops.predictions(db, "text", ""), before);
  }

  @Test
  void aKeyGetsAWarningAndAnUnknownNameAnError() {
    db.run("MATCH (p:Product) SET p.sku = 'S' + p.id");
    assertThat(
            db.train("m", KEYS + ", featureProperties: 'sku', maxEpochs: 1")
                .get("warnings")
                .toString())
        .contains("`sku` is a category, but is unique");
    assertThatThrownBy(() -> db.train("n", KEYS + ", categoricalProperties: 'aisel'"))
        .hasMessageContaining("Did you mean `aisle`");
  }
}
