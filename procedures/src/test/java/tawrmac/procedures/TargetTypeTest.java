package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class TargetTypeTest extends CypherTest {
  private static final String KEYS =
      Shops.KEYS
          + ", relationshipTypes: ['VIEWED', 'CARTED', 'BOUGHT'], targetRelationshipType: 'BOUGHT'";

  @BeforeEach
  void shop() {
    Shops.withViews(db);
  }

  private static double recall(String model, String scorer) {
    return db.number(
        "CALL tawrmac.backtest($m, {scorers: $scorer, topK: 1, horizon: 400}) YIELD links, recall"
            + " WHERE links = 'new' RETURN recall",
        "m",
        model,
        "scorer",
        scorer);
  }

  @Test
  @Tag("slow")
  void aCartPredictsAFirstPurchaseWhereAViewDoesNot() {
    assertThat(db.train("m", KEYS).get("eventCount")).isEqualTo(900L);
    db.train("alone", Shops.KEYS);
    assertThat(recall("m", "model"))
        .isGreaterThan(0.4)
        .isGreaterThan(3 * recall("m", "latestPartners"))
        .isGreaterThan(3 * recall("alone", "model"));
    assertThat(
            db.column(
                Long.class,
                "CALL tawrmac.evaluate('m', {rankedEvents: 0}) YIELD events RETURN events"))
        .containsOnly(135L);

    db.run("MATCH (p:Product {id: 7}) CREATE (:Customer {id: 99})-[:CARTED {at: 9500}]->(p)");
    assertThat(
            db.value(
                "MATCH (c:Customer {id: 99}) CALL tawrmac.predict.stream('m', {sourceNodes: c,"
                    + " topK: 1, newLinksOnly: true}) YIELD target CALL tawrmac.explain('m', c,"
                    + " target) YIELD pastInteractions RETURN [target.id,"
                    + " type(pastInteractions[0])]"))
        .isEqualTo(List.of(7L, "CARTED"));
  }

  @Test
  void nothingOfAnyTypeAtOrAfterATimeCountsAndTheCacheFollows() {
    db.train("m", KEYS + ", maxEpochs: 1, preset: 'default'");
    double[] before = Shops.predictions(db, "m", "asOf: 8001");
    db.run("MATCH ()-[r]->() WHERE r.at >= 8001 DELETE r");
    assertSame(Shops.predictions(db, "m", "asOf: 8001"), before);
    db.run("MATCH ()-[r:CARTED]->() WHERE r.at % 70 = 1 DELETE r");
    double[] after = Shops.predictions(db, "m", "asOf: 8001");
    assertDifferent(after, before);
    db.copy("m", "cold");
    assertSame(after, Shops.predictions(db, "cold", Database.COLD + "asOf: 8001"));
  }

  @Test
  @Tag("slow")
  void aQuerysTypeColumnServesAsTypesDo() {
    db.train("m", KEYS + ", maxEpochs: 1");
    db.train(
        "query",
        KEYS
            + ", maxEpochs: 1, relationshipTypes: null, timeProperty: null, eventQuery: 'MATCH"
            + " (source)-[r]->(target) RETURN source, target, r.at AS time, type(r) AS type'");
    assertSame(Shops.predictions(db, "query", ""), Shops.predictions(db, "m", ""));
  }

  @Test
  void anOutlierAmongFewEventsOfAnotherTypeDoesNotSetNowAndNoWriteGoesWithoutThePredictedType() {
    db.run("MATCH ()-[r:VIEWED|CARTED]->() WHERE r.at > 50 DELETE r");
    db.train("m", KEYS + ", maxEpochs: 1, featureProperties: 'aisle'");
    db.run(
        "MATCH ()-[r]->() WITH max(r.at) AS newest MATCH (a)-[:VIEWED]->(b) WITH a, b, newest LIMIT"
            + " 1 CREATE (a)-[:VIEWED {at: newest, late: true}]->(b)");
    double[] atNewest = Shops.predictions(db, "m", "");
    db.run("MATCH ()-[r {late: true}]->() SET r.at = 253402300799");
    assertSame(Shops.predictions(db, "m", ""), atNewest);
    db.assertFails(
        "CALL tawrmac.predict.write('m', {writeProperty: 'next', relationshipTypes: 'VIEWED'})",
        "`relationshipTypes`",
        "nothing was written");
  }

  @Test
  void aTypeThatIsMissingOrRareIsRefused() {
    assertThatThrownBy(() -> db.train("m", KEYS + ", targetRelationshipType: 'BOGHT'"))
        .hasMessageContaining("Did you mean `BOUGHT`");
    assertThatThrownBy(() -> db.train("m", KEYS + ", preset: 'paper'"))
        .hasMessageContaining("need 'history'");
    db.run("MATCH ()-[r:BOUGHT]->() WHERE r.at > 600 DELETE r");
    assertThatThrownBy(() -> db.train("m", KEYS))
        .hasMessageContaining("too rare: it has 10 events");
  }
}
