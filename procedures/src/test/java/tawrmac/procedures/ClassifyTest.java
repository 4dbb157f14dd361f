package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClassifyTest extends CypherTest {
  /** Every tenth account is a spammer, who writes in bursts to anyone. */
  @BeforeEach
  void train() {
    Random random = new Random(4);
    List<List<Integer>> events = new ArrayList<>();
    for (int i = 0; i < 1500; i++) {
      int source = random.nextInt(150);
      for (int burst = source % 10 == 0 ? 4 : 1; burst > 0; burst--) {
        events.add(
            List.of(
                source,
                source % 10 == 0 ? random.nextInt(150) : (source + 1 + random.nextInt(2)) % 150,
                10 * i + burst));
      }
    }
    db.create(150, events)
        .run(
            "MATCH (a)-[r:SENT]->() SET r.spam = a.id % 10 = 0, a.kind = CASE a.id % 10 WHEN 0 THEN"
                + " 'spammer' ELSE 'person' END");
    db.trainOnce("base", "batchSize: 200");
  }

  private static Map<?, ?> classify(String keys) {
    return (Map<?, ?>)
        db.value(
            "CALL tawrmac.classify.train('c', {baseModel: 'base', "
                + keys
                + "}) YIELD modelInfo RETURN modelInfo");
  }

  @Test
  void learnsLabelsOnEvents() {
    Map<?, ?> info = classify("labelProperty: 'spam', maxEpochs: 20");
    assertThat(info.get("classes")).isEqualTo(List.of(false, true));
    assertThat((Double) at(info, "metrics", "test", "auc")).isGreaterThan(0.97);
    assertThat((Double) at(info, "metrics", "test", "macroF1")).isGreaterThan(0.9);
    assertThat(info.get("warnings").toString()).doesNotContain("chance");
  }

  @Test
  void withoutDirectionAnEventsLabelStaysWithItsStartNode() {
    db.train("base", "batchSize: 200, orientation: 'UNDIRECTED', overwrite: true");
    classify("labelProperty: 'spam', maxEpochs: 20");
    // Were the label given to the lower id, the spammers with high ids would hardly ever get it.
    assertThat(
            db.column(
                String.class,
                "CALL tawrmac.classify.stream('c') YIELD node, probabilities RETURN node.kind ORDER"
                    + " BY probabilities[1] DESC LIMIT 15"))
        .containsOnly("spammer");
  }

  @Test
  void findsARareClassOnNodesAndOutlivesItsBaseModel() {
    db.run("MATCH (p:Person) WHERE p.id >= 120 REMOVE p.kind");
    assertThat(classify("targetProperty: 'kind'").get("exampleCount")).isEqualTo(120L);
    db.run("CALL tawrmac.model.drop('base')");
    assertThat(
            db.run(
                    "CALL tawrmac.classify.write('c', {writeProperty: 'guess',"
                        + " predictedProbabilityProperty: 'chances'})")
                .get(0))
        .containsEntry("nodePropertiesWritten", 300L);
    assertThat(
            db.column(
                Long.class,
                "MATCH (p:Person {guess: 'spammer'}) WHERE p.id >= 120 RETURN p.id ORDER BY"
                    + " p.chances[1] DESC LIMIT 3"))
        .containsExactlyInAnyOrder(120L, 130L, 140L);
    assertThat(
            db.column(
                Boolean.class,
                "CALL tawrmac.classify.stream('c') YIELD node, predictedClass, probabilities AS p"
                    + " RETURN node.guess = predictedClass AND abs(p[0] + p[1] - 1) < 1e-9 AND"
                    + " abs(node.chances[1] - p[1]) < 1e-5"))
        .hasSize(150)
        .containsOnly(true);
    db.assertFails(
        "CALL tawrmac.classify.write('c', {writeProperty: 'kind'})", "would be overwritten");
  }

  @Test
  void takesMoreThanTwoClassesAndFindsNothingInNoise() {
    Random random = new Random(5);
    db.run(
        "MATCH ()-[r:SENT]->() WITH collect(r) AS rs UNWIND range(0, size(rs) - 1) AS i WITH"
            + " rs[i] AS r, i SET r.noise = $noise[i]",
        "noise",
        random.ints(3000, 0, 3).boxed().toList());
    Map<?, ?> info = classify("labelProperty: 'noise'");
    assertThat(info.get("classes")).isEqualTo(List.of(0L, 1L, 2L));
    assertThat((Double) at(info, "metrics", "test", "auc")).isCloseTo(0.5, within(0.08));
    assertThat(info.get("warnings").toString()).contains("no better than chance");
  }

  @Test
  void namesItsBestSingleFeatureAndWarnsIfThatDoesAsWell() {
    db.run("MATCH (p:Person) SET p.quiet = COUNT { (p)--() } < 24");
    Map<?, ?> info = classify("targetProperty: 'quiet', maxEpochs: 1");
    Object best = at(info, "metrics", "test", "bestFeature");
    assertThat(at(best, "name")).isEqualTo("node.events");
    assertThat(at(best, "highFor")).isEqualTo(List.of(false));
    assertThat((Double) at(best, "auc")).isCloseTo(1, ROUNDING);
    assertThat(info.get("warnings").toString())
        .contains("does not beat its best single feature, `node.events`, on the test examples");
  }

  @Test
  void theBestFeatureIsChosenWithoutTheTestExamples() {
    // Size is the label before 7000, and weight is the label in the larger rest, which is the test.
    db.run(
        "MATCH (a)-[r:SENT]->() SET a.size = a.id % 2, a.weight = a.id / 2 % 2, r.big = CASE WHEN"
            + " r.at < 7000 THEN a.id ELSE a.id / 2 END % 2");
    db.train(
        "base", "components: 'history', featureProperties: ['weight', 'size'], overwrite: true");
    Map<?, ?> info =
        classify(
            "labelProperty: 'big', maxEpochs: 1, testFraction: 0.65, validationFraction: 0.05");
    assertThat(at(info, "metrics", "test", "bestFeature", "name"))
        .isEqualTo("node.nodeFeatures[1] (size)");
    assertThat((Double) at(info, "metrics", "validation", "bestFeature", "auc"))
        .isCloseTo(1, ROUNDING);
    assertThat((Double) at(info, "metrics", "test", "bestFeature", "auc")).isLessThan(0.75);
  }

  @Test
  void warnsOfAClassThatLaterEventsLack() {
    db.run("MATCH ()-[r:SENT]->() WHERE r.at > 8000 SET r.spam = false");
    Map<?, ?> info = classify("labelProperty: 'spam', maxEpochs: 1");
    assertThat(info.get("warnings").toString())
        .contains("true has no validation example", "true has no test example");
  }

  @Test
  void badRequestsAreExplained() {
    assertThatThrownBy(() -> classify("labelProperty: 'spam', targetProperty: 'kind'"))
        .hasMessageContaining("Give one of");
    assertThatThrownBy(() -> classify("targetProperty: 'knid'"))
        .hasMessageContaining("Did you mean `kind`?");
    assertThatThrownBy(() -> classify("targetProperty: 'spam'"))
        .hasMessageContaining("needs 2 to 1000 classes");
    assertThatThrownBy(() -> classify("labelProperty: 'spam', maxEpochs: 0"))
        .hasMessageContaining("from 1 to 10000");
    db.assertFails("CALL tawrmac.classify.stream('base')", "is a link model");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          Customer | targetProperty: 'tier' | sources | sourceNodeLabel: 'Customer', targetNodeLabel: 'Product'
          Product  | targetProperty: 'tier' | targets | orientation: 'NATURAL'
          Customer | labelProperty: 'late'  | sources | orientation: 'NATURAL'
          """)
  void classifiesTheSideThatHasTheLabels(String side, String labels, String nodes, String keys) {
    db.clear();
    db.run(
        "UNWIND range(0, 599) AS i MERGE (c:Customer {id: i % 40}) MERGE (p:Product {id: i % 23})"
            + " CREATE (c)-[:SENT {at: i, late: i % 3 = 0}]->(p)");
    db.run("MATCH (n:" + side + ") WHERE n.id < 20 SET n.tier = n.id % 2");
    db.train("base", "preset: 'fast', " + keys);
    assertThat(classify(labels + ", maxEpochs: 1").get("classifiedNodes")).isEqualTo(nodes);
    db.copy("c", "copy");
    List<String> expected = db.column(String.class, "MATCH (n:" + side + ") RETURN elementId(n)");
    assertThat(
            db.column(
                String.class,
                "CALL tawrmac.classify.stream('copy') YIELD node RETURN elementId(node)"))
        .containsExactlyInAnyOrderElementsOf(expected);
    db.run("CALL tawrmac.classify.write('c', {writeProperty: 'guess'})");
    assertThat(db.column(String.class, "MATCH (n) WHERE n.guess IS NOT NULL RETURN elementId(n)"))
        .containsExactlyInAnyOrderElementsOf(expected);
    assertThat(
            db.run(
                "MATCH (n:Customer|Product {id: 0}) CALL tawrmac.classify.stream('c', {nodes: n})"
                    + " YIELD node RETURN node"))
        .hasSize(2);
  }
}
