package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Features that are times, Durations or Points. */
class FeatureTypesTest extends CypherTest {
  private static final String FAST = "preset: 'fast', ";

  /** All people act alike, so only the feature tells the class. One has a placeholder date. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "datetime({epochMillis: 1700000000000 + k})",
        "localdatetime('2024-01-01T00:00') + duration({seconds: k})",
        "CASE k WHEN 99 THEN date('9999-12-31') ELSE date('2024-01-01') + duration({days: k}) END",
        "localtime('23:00') + duration({milliseconds: k})",
        "time('23:00+02:00') + duration({seconds: k})",
        "duration({minutes: k})",
        "point({latitude: 52.52, longitude: 13.405 + k * 1e-7})",
        "[point({x: 5e6, y: 5e6, z: 5e6 + k / 100.0})]"
      })
  @Tag("slow")
  void aModelLearnsFromSmallDifferences(String value) {
    db.run(
        "UNWIND range(0, 899) AS i MERGE (a:Person {id: i % 300}) MERGE (b:Person {id: (i + 1) %"
            + " 300}) CREATE (a)-[:SENT {at: i}]->(b)");
    db.run(
        "MATCH (p:Person) WITH p, p.id * 37 % 100"
            + " AS k SET p.high = k >= 50, p.value = "
            + value);
    assertThat(db.train("m", FAST + "featureProperties: 'value'").get("warnings").toString())
        .doesNotContain("`value`");
    assertThat(
            db.number(
                "CALL tawrmac.classify.train('c', {baseModel: 'm', targetProperty: 'high',"
                    + " testFraction: 0.3}) YIELD modelInfo RETURN modelInfo.metrics.test.auc"))
        .isGreaterThan(0.9);
  }

  @Test
  void aDurationIsItsSeconds() {
    db.sample()
        .run(
            "MATCH ()-[r]->() SET r.seconds = r.at % 70 * 60, r.took = duration({minutes: r.at %"
                + " 70})");
    db.train("seconds", FAST + "relationshipProperties: 'seconds'");
    db.train("took", FAST + "relationshipProperties: 'took'");
    assertSame(db.scores("took", ""), db.scores("seconds", ""));
  }

  @Test
  void aModelKeepsItsEncodingsAndRefusesOtherTypes() {
    db.sample()
        .run(
            "MATCH (a)-[r]->() SET r.due = date('2024-01-01') + duration({days: r.at % 70}),"
                + " r.place = CASE WHEN r.at % 30 > 0 THEN point({x: a.id, y: r.at}) END");
    db.train(
        "m",
        FAST
            + "relationshipProperties: ['due', 'place'], nodeEvents: 'MATCH (node)-[r]->() RETURN"
            + " node, r.at AS time, r.due AS features'");
    double[] expected = db.scores("m", "asOf: 1000");
    assertSame(db.coldScores("m", "asOf: 1000"), expected);
    // Fewer events would give another centre and scale.
    String query =
        "asOf: 1000, eventQuery: 'MATCH (source)-[r]->(target) WHERE r.at < 1000 RETURN source,"
            + " target, r.at AS time, [%s, r.place] AS features'";
    assertSame(db.scores("m", query.formatted("datetime({date: r.due})")), expected);
    assertDifferent(db.scores("m", query.formatted("r.due + duration({days: 30})")), expected);
    db.assertFails(Database.scoring("m", query.formatted("r.at")), "same lengths and types");
    db.run("MATCH ()-[r {at: 10}]->() SET r.place = point({latitude: 1, longitude: 2})");
    db.assertFails(Database.scoring("m", ""), "`place`", "SRID 4326, but a point with SRID 7203");
  }
}
