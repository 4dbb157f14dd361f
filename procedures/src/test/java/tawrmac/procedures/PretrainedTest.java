package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PretrainedTest extends CypherTest {
  private static final String UNTRAINED = "maxEpochs: 0";

  /** Trains with the default start, which the other tests' quick training turns off. */
  private static Map<?, ?> train(String name, String keys) {
    return db.train(name, "pretrained: null, " + keys);
  }

  private static Map<?, ?> sampled(String name, String keys) {
    db.sample();
    return train(name, keys);
  }

  @Test
  void withoutAnyEpochItPredictsEachPersonsRegularPartners() {
    Map<?, ?> info = sampled("m", UNTRAINED);
    assertThat(List.of(info.get("pretrained"), info.get("ranEpochs"), info.get("bestEpoch")))
        .isEqualTo(List.of(true, 0L, 0L));
    assertThat((Double) at(info, "metrics", "test", "mrr"))
        .isGreaterThan(2 * (Double) at(info, "metrics", "test", "trending", "mrr"));
    assertThat(
            db.number(
                "CALL tawrmac.predict.stream('m', {topK: 2}) YIELD source, target RETURN"
                    + " avg(toInteger((target.id - source.id + 10) % 10 IN [1, 2]))"))
        .isGreaterThan(0.85);
  }

  @Test
  void whatItHasNeverSeenStartsWithoutEffect() {
    db.sample()
        .run(
            "MATCH (a)-[r:SENT]->() SET r.size = r.at % 7, a.team = toString(a.id / 10), a.odd ="
                + " a.id % 2");
    train("plain", UNTRAINED + ", preset: 'fast'");
    train(
        "rich", UNTRAINED + ", relationshipProperties: 'size', featureProperties: ['team', 'odd']");
    assertSame(db.scores("rich", ""), db.scores("plain", ""));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "horizon: 200",
        "orientation: 'UNDIRECTED'",
        "relationshipTypes: ['SENT', 'CALLED'], targetRelationshipType: 'SENT'",
        "components: ['history', 'factors']",
        "learningRate: 0.5"
      })
  void trainingNeverEndsWorseOnValidationThanItBegan(String keys) {
    db.sample()
        .run(
            "MATCH (a)-[r:SENT]->(b) WHERE r.at % 30 = 0 CREATE (b)-[:CALLED {at: r.at - 5}]->(a)");
    Map<?, ?> info = train("m", "maxEpochs: 2, questionsPerEpoch: 200, " + keys);
    List<Double> scores =
        Stream.concat(
                Stream.of(info.get("pretrainedValidationScore")),
                ((List<?>) info.get("epochValidationScores")).stream())
            .map(Double.class::cast)
            .toList();
    assertThat(scores.get(0)).isGreaterThan(0.3);
    assertThat(scores.get(((Long) info.get("bestEpoch")).intValue()))
        .isEqualTo(Collections.max(scores));
  }

  @Test
  void aTrainingThatOnlyDoesHarmStoresThePretrainedModel() {
    db.sample();
    // Even wild steps do good now and then, so seeds are tried until they do not.
    assertThat(
            IntStream.range(0, 20)
                .anyMatch(
                    seed ->
                        train(
                                "spoiled",
                                "learningRate: 10, preset: 'fast', overwrite: true, randomSeed: "
                                    + seed)
                            .get("bestEpoch")
                            .equals(0L)))
        .isTrue();
    train("untrained", UNTRAINED + ", batchSize: 40");
    assertSame(db.scores("spoiled", ""), db.scores("untrained", ""));
  }

  @Test
  void withAHorizonItsChancesAreAtTheGraphsLevel() {
    sampled("m", UNTRAINED + ", horizon: 200");
    assertThat(
            db.number(
                "CALL tawrmac.predict.stream('m', {asOf: 2700}) YIELD source, target, probability"
                    + " RETURN sum(probability) / sum(toInteger(EXISTS {"
                    + " (source)-[r:SENT]->(target) WHERE 2700 <= r.at < 2900 }))"))
        .isBetween(0.6, 1.6);
  }

  @Test
  void aGraphTooSmallToMeasureGetsOneWarningAndThePretrainedModel() {
    // Each time has a film of its own, with six actors.
    db.create(
        100,
        IntStream.range(0, 172).mapToObj(i -> List.of(i * i % 61, 70 + i / 6, i / 6)).toList());
    Map<?, ?> info = train("m", "maxEpochs: 5");
    assertThat((List<?>) info.get("warnings"))
        .singleElement()
        .asString()
        .contains("too small to measure", "pre-trained model was stored");
    train("untrained", UNTRAINED);
    assertSame(db.scores("m", ""), db.scores("untrained", ""));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          validationFraction: 0.01 | 1 | Raise `validationFraction`
          latestEvents: 100        | 0 | stored as it is. Raise `latestEvents`
          """)
  void aKeyThatLeavesTooFewValidationEventsIsNamed(String key, long epochs, String advice) {
    Map<?, ?> info = sampled("m", key);
    assertThat(info.get("ranEpochs")).isEqualTo(epochs);
    assertThat(info.get("warnings").toString()).contains("too small to measure", advice);
  }

  @Test
  void hidingEveryValidationEventIsWarnedOf() {
    // Forty people who wrote only at the start make the thirty later ones a minority.
    db.sample().run("UNWIND range(1, 20) AS i CREATE (:Person)-[:SENT {at: i}]->(:Person)");
    db.run(
        "MATCH (a:Person) WHERE a.id IS NULL WITH collect(a) AS early UNWIND range(0, 39) AS i WITH"
            + " early[i] AS a, early[(i + 1) % 40] AS b, i CREATE (a)-[:SENT {at: 10 * i}]->(b)");
    assertThat(train("m", "newNodeFraction: 0.5").get("warnings").toString())
        .contains("Lower `newNodeFraction`");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          preset: 'paper', walksPerNode: 2, latestEvents: 50 | preset: 'paper' trains from random weights
          components: 'spread'                               | the `components` lack 'history'
          historyDimension: 8                                | `historyDimension` is not the pre-trained model's 96
          initialModel: 'first'                              | `initialModel` names another model
          """)
  void someModelsStartOtherwise(String keys, String reason) {
    sampled("first", UNTRAINED);
    assertThatThrownBy(() -> train("m", keys + ", pretrained: true"))
        .hasMessageContainingAll("`pretrained` is true", reason);
    assertThatThrownBy(() -> train("m", keys + ", " + UNTRAINED))
        .hasMessageContainingAll("`maxEpochs` is 0", reason);
    assertThat(train("m", keys).get("pretrained")).isEqualTo(false);
  }
}
