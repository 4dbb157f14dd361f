package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EvaluateTest extends CypherTest {
  private static final String MODEL_ROW =
      " YIELD scorer, events, ap, mrr WHERE scorer = 'model' RETURN ";

  @Test
  void givesARowForEachCombinationAndScorer() {
    Map<?, ?> info = db.sample().train("m", "maxEpochs: 3, newNodeFraction: 0.1");
    List<Map<String, Object>> rows =
        db.run(
            "CALL tawrmac.evaluate('m', {negativeSampling: ['random', 'historical', 'inductive'],"
                + " setting: ['transductive', 'inductive']})");
    assertThat(rows)
        .hasSize(18)
        .extracting(
            row -> List.of(row.get("scorer"), row.get("setting"), row.get("negativeSampling")))
        .doesNotHaveDuplicates();
    assertThat(rows)
        .flatExtracting(
            row ->
                Stream.of("ap", "auc", "pooledAp", "pooledAuc", "mrr", "hitsAt10")
                    .map(row::get)
                    .toList())
        .allMatch(figure -> (Double) figure >= 0 && (Double) figure <= 1);
    assertThat(rows.get(0))
        .containsEntry("scorer", "model")
        .containsEntry("events", 90L)
        .containsEntry("rankedTargets", 30L);
    assertThat((Double) rows.get(0).get("ap"))
        .isCloseTo((Double) at(info, "metrics", "test", "ap"), ROUNDING);
    assertThat((Long) rows.get(17).get("events")).isBetween(1L, 45L);
    db.run("MATCH ()-[r:SENT]->() WITH r ORDER BY r.at LIMIT 1 DELETE r");
    db.assertFails(
        "CALL tawrmac.evaluate('m', {setting: 'inductive'})", "have changed", "Train it again");
  }

  @Test
  void mrrEqualsRankingScoresInCypher() {
    db.sample().train("m", "maxEpochs: 2");
    assertThat(
            db.number("CALL tawrmac.evaluate('m', {from: 2000, until: 2100})" + MODEL_ROW + "mrr"))
        .isCloseTo(
            db.number(
                """
                MATCH (a)-[r:SENT]->(b), (t:Person) WHERE 2000 <= r.at < 2100
                WITH r, b, collect({source: a, target: t, time: r.at}) AS pairs
                CALL tawrmac.score.stream('m', pairs) YIELD target, probability
                WITH r, max(CASE target WHEN b THEN probability END) AS own, collect(probability) AS all
                RETURN avg(1.0 / size([p IN all WHERE p >= own]))
                """),
            ROUNDING);
  }

  @Test
  void emptyPeriodsAndSettingsAreSaidToBeSo() {
    db.sample().train("m", "testFraction: 0");
    db.assertFails("CALL tawrmac.evaluate('m')", "no events to evaluate on", "`from`");
    assertThat(
            db.value(
                "CALL tawrmac.evaluate('m', {from: 2000, setting: 'inductive'})"
                    + MODEL_ROW
                    + "[events, ap]"))
        .isEqualTo(Arrays.asList(0L, null));
  }

  @Test
  void hiddenNodesCannotBeToldAfterAnEditThatKeepsTheCount() {
    db.clear();
    db.sample().train("hiding", "newNodeFraction: 0.2");
    db.run("MATCH (p:Person) SET p.odd = p.id % 2");
    db.run(
        "CALL tawrmac.classify.train('c', {baseModel: 'hiding', targetProperty: 'odd', maxEpochs:"
            + " 1})");
    String evaluate = "CALL tawrmac.evaluate('MODEL', {setting: 'inductive', rankedEvents: 0})";
    assertThat(db.run(evaluate.replace("MODEL", "c"))).isNotEmpty();
    db.run("MATCH (a)-[r:SENT {at: 2500}]->(b) CREATE (b)-[:SENT {at: 2500}]->(a) DELETE r");
    Stream.of("hiding", "c")
        .forEach(model -> db.assertFails(evaluate.replace("MODEL", model), "cannot be told"));
  }
}
