package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TrainTest extends CypherTest {
  @Test
  void learnsAndReportsItsFiguresBesideTheBaselines() {
    Map<?, ?> info = db.sample().train("m", "maxEpochs: 6, patience: 6");
    assertThat(
            List.of(
                info.get("eventCount"),
                info.get("nodeCount"),
                info.get("trainEvents"),
                info.get("ranEpochs"),
                info.get("device")))
        .isEqualTo(List.of(600L, 30L, 420L, 6L, "cpu"));
    List<?> losses = (List<?>) info.get("epochLosses");
    assertThat((Double) losses.get(5)).isLessThan((Double) losses.get(0));
    assertThat((Double) at(info, "metrics", "test", "auc")).isGreaterThan(0.85);
    assertThat((Double) at(info, "metrics", "test", "edgeBank", "ap")).isBetween(0.6, 1.0);
    assertThat((Double) at(info, "metrics", "validation", "recency", "ap")).isBetween(0.6, 1.0);
    assertThat((Double) at(info, "metrics", "test", "hitsAt10")).isGreaterThan(0.9);
    for (String baseline : List.of("edgeBank", "recency", "habits", "trending")) {
      assertThat((Double) at(info, "metrics", "test", baseline, "mrr"))
          .isStrictlyBetween(0.0, (Double) at(info, "metrics", "test", baseline, "hitsAt10"));
    }
    // With 30 targets all are candidates, so the ranks are those that evaluate finds, but for
    // self-links.
    assertThat(
            db.number(
                "CALL tawrmac.evaluate('m') YIELD scorer, mrr WHERE scorer = 'model' RETURN mrr"))
        .isCloseTo((Double) at(info, "metrics", "test", "mrr"), within(0.015));
    assertThat(db.value("CALL tawrmac.model.list('m') YIELD modelInfo RETURN modelInfo"))
        .isEqualTo(info);
  }

  @Test
  void keepsTheBestEpochAndStopsEarly() {
    String keys = "questionsPerEpoch: 200, learningRate: 0.02, ";
    Map<?, ?> info = db.sample().train("long", keys + "patience: 2, maxEpochs: 50");
    assertThat((Long) info.get("ranEpochs"))
        .isLessThan(50)
        .isGreaterThan((Long) info.get("bestEpoch"));
    db.train("short", keys + "patience: 50, maxEpochs: " + info.get("bestEpoch"));
    assertSame(db.scores("long", ""), db.scores("short", ""));
  }

  @Test
  void testEventsDoNotShapeTheModel() {
    db.sample().train("before", "");
    db.run(
        "MATCH (a)-[r:SENT]->() WHERE r.at > 2540 CREATE (a)-[:SENT {at: r.at + 5000}]->(:Person)"
            + " DELETE r");
    db.train("after", "");
    assertSame(db.scores("after", "asOf: 2500"), db.scores("before", "asOf: 2500"));
  }

  @Test
  void uniformlyRandomEventsCannotBePredicted() {
    Random random = new Random(2);
    // Each time has many events, so that any leak between ties would show.
    db.create(
        60,
        IntStream.range(0, 6000)
            .mapToObj(i -> List.of(random.nextInt(60), random.nextInt(60), i / 25))
            .toList());
    assertThat(
            (Double)
                at(
                    db.train(
                        "m",
                        "maxEpochs: 2, questionsPerEpoch: 1000, batchSize: 110, forecastFraction:"
                            + " 0"),
                    "metrics",
                    "test",
                    "auc"))
        .isCloseTo(0.5, within(0.04));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "components: ['memory']",
        "components: ['cooccurrence']",
        "components: ['walks']",
        "components: 'history'",
        "components: 'spread'",
        "preset: 'fast'",
        "questionsPerEpoch: 7",
        "partnerFraction: 0",
        "restart: 'degree'",
        "restart: 'none'",
        "restart: 0.8",
        "neighborSampling: 'uniform'",
        "memoryCell: 'lstm'",
        "attentionLayers: 2",
        "trainNegatives: 'mixed'",
        "newNodeFraction: 0.1",
        "testFraction: 0",
        "latestEvents: 300",
        "randomSeed: 1",
        "preset: 'paper', walksPerNode: 2"
      })
  @Tag("slow")
  void everyVariantTrainsAndMakesADifference(String keys) {
    db.sample().train("plain", "");
    db.train("variant", keys);
    assertDifferent(db.scores("variant", ""), db.scores("plain", ""));
  }

  @Test
  void theNumberOfThreadsDoesNotShow() {
    db.sample().train("one", "concurrency: 1");
    db.train("many", "concurrency: 8");
    assertThat(db.scores("many", "")).isEqualTo(db.scores("one", ""));
  }

  @Test
  void thePaperPresetHasThePapersSettings() {
    db.sample().train("m", "preset: 'paper', latestEvents: 50, WALKLENGTH: 3, dropout: null");
    assertThat(
            db.value(
                "CALL tawrmac.model.list('m') YIELD trainConfig AS c RETURN [c.memoryDimension,"
                    + " c.learningRate, c.components, c.walkLength, c.dropout]"))
        .isEqualTo(List.of(172L, 1e-4, List.of("memory", "cooccurrence", "walks"), 3L, 0.1));
  }

  @Test
  void latestEventsAreTrainedOnWhileAllAreHistory() {
    Map<?, ?> info = db.sample().train("all", "latestEvents: 200");
    assertThat(List.of(info.get("eventCount"), info.get("trainEvents")))
        .isEqualTo(List.of(600L, 140L));
    db.run("MATCH ()-[r:SENT]->() WHERE r.at < 2000 DELETE r");
    assertThat(db.train("cut", "").get("epochLosses")).isNotEqualTo(info.get("epochLosses"));
  }

  @Test
  void anInitialModelGivesItsWeightsShapeAndEventKeys() {
    db.sample().train("first", "maxEpochs: 3, memoryDimension: 12");
    db.run(
        "CALL tawrmac.train('second', {initialModel: 'first', maxEpochs: 1, learningRate: 1e-9})");
    assertSame(db.scores("second", ""), db.scores("first", ""));
    db.assertFails(
        "CALL tawrmac.train('third', {initialModel: 'first', memoryDimension: 8})",
        "`memoryDimension` is 8",
        "has 12");
    assertThat(
            db.train("fourth", "initialModel: 'first', testFraction: 0.4")
                .get("warnings")
                .toString())
        .contains("initial model trained into");
  }

  @Test
  void warnsOfWeakModelsAndOfNodesThatNeverRecur() {
    assertThat(
            db.sample()
                .train("weak", "learningRate: 1e-9, pretrained: false")
                .get("warnings")
                .toString())
        .contains("does not beat the habits baseline", "MRR", "hits@10");
    db.run("UNWIND range(1, 200) AS i CREATE ()-[:ONCE {at: i}]->()");
    assertThat(db.train("strangers", "relationshipTypes: 'ONCE'").get("warnings").toString())
        .contains("hardly ever recur");
  }

  @Test
  void theEstimateCountsTheDataAndGrowsWithTheModel() {
    String estimate = "CALL tawrmac.train.estimate({" + Database.QUICK + ", preset: $preset})";
    Map<String, Object> small = db.sample().run(estimate, "preset", "default").get(0);
    assertThat(small).containsEntry("nodeCount", 30L).containsEntry("eventCount", 600L);
    assertThat((String) small.get("requiredMemory")).matches("\\d+ MiB heap and \\d+ MiB native");
    assertThat((Long) db.run(estimate, "preset", "paper").get(0).get("nativeBytes"))
        .isGreaterThan((Long) small.get("nativeBytes"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          relationshipTypes: 'SNET'            | no relationship type `SNET`. Did you mean `SENT`?
          relationshipTypes: null              | give `relationshipTypes` and `timeProperty`
          timeProperty: null                   | `timeProperty` is required
          timeProperty: 'att'                  | no property `att`. Did you mean `at`?
          timeProperty: 'id'                   | 600 events have no time
          sourceNodeLabel: 'Persn'             | Did you mean `Person`?
          learnRate: 1                         | Unknown configuration key `learnRate`. Did you mean `learningRate`?
          maxEpochs: -1                        | `maxEpochs` must be an integer from 0 to 10000, but is -1
          maxEpochs: 0, pretrained: false      | `maxEpochs` is 0, which stores the pre-trained model
          batchSize: 2.5                       | `batchSize` must be an integer
          dropout: 0.0 / 0                     | but is NaN
          components: []                       | `components` must be one or a list of
          restart: 2                           | a number from 0 to 1, but is 2
          latestEvents: 3                      | too few events
          testFraction: 0.9                    | Keep their sum below 1
          device: 'gpu'                        | 'cuda:N', but is 'gpu'
          device: 'cuda:99'                    | install/plugin NEO4J_HOME --gpu
          learningRate: 1e6, maxEpochs: 20     | not finite
          attentionLayers: 4, neighbors: 1000  | Lower `batchSize`
          cooccurrenceNeighbors: 4096, cooccurrenceDimension: 1024 | more than 50,000,000 weights
          """)
  void badInputFailsClearlyAndLeavesNothingBehind(String keys, String message) {
    db.sample();
    long tensors = db.sysInfo("liveTensors");
    assertThatThrownBy(() -> db.train("m", keys)).hasMessageContaining(message);
    assertThat(db.value("MATCH (n) RETURN count(n)")).isEqualTo((long) Database.PEOPLE);
    assertThat(db.run("CALL tawrmac.listProgress()")).isEmpty();
    assertThat(db.sysInfo("liveTensors")).isEqualTo(tensors);
  }
}
