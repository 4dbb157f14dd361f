package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HorizonTest extends CypherTest {
  private static final String KEYS =
      "horizon: 100, maxEpochs: 2, questionsPerEpoch: 1500, preset: 'fast'";

  /**
   * In each step one of the people awake writes to one of two friends. Every 200 steps one falls
   * asleep for good.
   */
  @BeforeEach
  void people() {
    Random random = new Random(1);
    List<List<Integer>> events = new ArrayList<>();
    for (int at = 0; at < 4000; at++) {
      int source = at / 200 + random.nextInt(50);
      events.add(List.of(source, (source + 1 + random.nextInt(2)) % 70, at));
    }
    db.create(70, events);
  }

  @Test
  void probabilitiesAreChancesWithinThePeriod() {
    Map<?, ?> info = db.train("m", KEYS);
    // Each pair has one event in a hundred steps, on average.
    String score =
        "MATCH (a:Person {id: $a}), (b:Person {id: $b}) CALL tawrmac.score.stream('m', [{source: a,"
            + " target: b}]) YIELD probability RETURN probability";
    assertThat(
            IntStream.range(30, 50)
                .mapToDouble(id -> db.number(score, "a", id, "b", id + 1))
                .average()
                .orElseThrow())
        .isCloseTo(1 - Math.exp(-1), within(0.08));
    assertThat(db.number(score, "a", 5, "b", 6)).isLessThan(0.1);
    assertThat(db.number(score, "a", 40, "b", 10)).isLessThan(0.01);
    ToDoubleFunction<String> sum =
        key ->
            ((List<?>) info.get("calibration"))
                .stream().mapToDouble(bin -> ((Number) at(bin, key)).doubleValue()).sum();
    assertThat(sum.applyAsDouble("expected") / sum.applyAsDouble("happened")).isBetween(0.85, 1.15);
    assertThat((List<?>) info.get("warnings"))
        .allMatch(warning -> warning.toString().contains("activity predictions do not beat"));
    assertChancesOfActing(info);

    // One mistyped time must not make everyone look long gone.
    String total = "CALL tawrmac.predict.stream('m') YIELD probability RETURN sum(probability)";
    double before = db.number(total);
    db.run("MATCH (a:Person {id: 40}), (b:Person {id: 41}) CREATE (a)-[:SENT {at: 12760}]->(b)");
    assertThat(db.number(total)).isCloseTo(before, withinPercentage(5));
  }

  private static void assertChancesOfActing(Map<?, ?> info) {
    String mean =
        "CALL tawrmac.activity.stream('m') YIELD node, probability WHERE $from <= node.id < $to"
            + " RETURN avg(probability)";
    // Each of the 50 people awake writes twice in a hundred steps, on average.
    assertThat(db.number(mean, "from", 25, "to", 60)).isCloseTo(1 - Math.exp(-2), within(0.06));
    assertThat(db.number(mean, "from", 0, "to", 15)).isLessThan(0.1);
    Object activity = at(info, "metrics", "test", "activity");
    assertThat((Double) at(activity, "auc")).isGreaterThan(0.75);
    assertThat((Double) at(activity, "expected") / (Long) at(activity, "happened"))
        .isBetween(0.9, 1.1);
    assertThat((Double) at(activity, "logLoss"))
        .isCloseTo((Double) at(activity, "recency", "logLoss"), within(0.08));
    db.run("CALL tawrmac.activity.write('m', {writeProperty: 'acts', writeBatchSize: 9})");
    assertThat(
            db.column(
                Boolean.class,
                "CALL tawrmac.activity.stream('m') YIELD node, probability RETURN abs(node.acts -"
                    + " probability) < 1e-5"))
        .hasSize(69)
        .containsOnly(true);
    assertNoLinkIsLikelierThanItsSourceActing("m");
    assertThat(
            db.column(
                Boolean.class,
                "CALL tawrmac.predict.stream('m', {topN: 3}) YIELD source, target, probability AS"
                    + " listed CALL tawrmac.explain('m', source, target) YIELD probability RETURN"
                    + " abs(probability - listed) < 1e-5"))
        .hasSize(3)
        .containsOnly(true);
  }

  private static void assertNoLinkIsLikelierThanItsSourceActing(String model) {
    assertThat(
            db.column(
                Boolean.class,
                "CALL tawrmac.activity.stream($m) YIELD node, probability AS acts CALL"
                    + " tawrmac.predict.stream($m, {sourceNodes: node, topK: 1}) YIELD probability"
                    + " RETURN probability <= acts + 1e-6",
                "m",
                model))
        .isNotEmpty()
        .containsOnly(true);
  }

  @Test
  @Tag("slow")
  void theChanceOfActingFollowsThePredictedTypeAndBoundsUndirectedLinks() {
    db.run(
        "MATCH (a:Person {id: 2}), (b:Person {id: 3}) UNWIND range(0, 3999, 10) AS at CREATE"
            + " (a)-[:VIEWED {at: at}]->(b)");
    db.train(
        "m",
        KEYS
            + ", maxEpochs: 1, questionsPerEpoch: 300, relationshipTypes: ['SENT', 'VIEWED'],"
            + " targetRelationshipType: 'SENT', orientation: 'UNDIRECTED'");
    assertThat(
            db.number(
                "MATCH (a:Person {id: 2}) CALL tawrmac.activity.stream('m', {sourceNodes: a}) YIELD"
                    + " probability RETURN probability"))
        .isLessThan(0.3);
    assertNoLinkIsLikelierThanItsSourceActing("m");
  }

  @Test
  void aModelWithoutAHorizonHasNoChancesOfActing() {
    db.train("m", "preset: 'fast'");
    db.assertFails(
        "CALL tawrmac.activity.stream('m')",
        "without a horizon",
        "Train a new model with a `horizon`");
    db.assertFails(
        "CALL tawrmac.activity.write('m', {writeProperty: 'acts'})", "without a horizon");
  }

  @Test
  void aTargetOfATwoSidedGraphHasNoChanceOfActing() {
    db.run("MATCH (a)-[r:SENT]->(b) WHERE a.id % 2 = 1 OR b.id % 2 = 0 DELETE r");
    db.train("m", KEYS + ", maxEpochs: 1, questionsPerEpoch: 80");

    db.assertFails(
        "MATCH (p:Person {id: 31}) CALL tawrmac.activity.stream('m', {sourceNodes: p}) YIELD"
            + " probability RETURN probability",
        "is a target");
  }

  @Test
  @Tag("slow")
  void calibrationIsNotReportedOnEventsThatAnEarlierModelHasLearned() {
    String keys = KEYS + ", maxEpochs: 1, questionsPerEpoch: 80";
    db.train("all", keys + ", testFraction: 0");
    db.train("second", keys + ", initialModel: 'all'");

    Map<?, ?> info =
        db.train(
            "third",
            keys + ", initialModel: 'second', validationFraction: 0.06, testFraction: 0.06");

    assertThat((List<?>) info.get("calibration")).isEmpty();
    assertThat(info.get("warnings").toString()).contains("trained into this one's test period");
  }

  @Test
  void noLabelComesFromTheTestPeriodAndAChangeOfPaceThereIsReported() {
    db.train("m", KEYS + ", maxEpochs: 1, questionsPerEpoch: 600, preset: 'default'");
    db.run(
        "MATCH (a)-[r:SENT]->(b) WHERE r.at >= 3400 MATCH (c:Person {id: 69}) CREATE (c)-[:SENT"
            + " {at: r.at}]->(b) DELETE r");
    assertThat(
            db.train("other", KEYS + ", maxEpochs: 1, questionsPerEpoch: 600, preset: 'default'")
                .get("warnings")
                .toString())
        .contains("probabilities are off");
    assertSame(db.scores("other", ""), db.scores("m", ""));
    String acting =
        "CALL tawrmac.activity.stream($m, {asOf: 3400}) YIELD probability RETURN probability";
    assertSame(db.numbers(acting, "m", "other"), db.numbers(acting, "m", "m"));
  }

  @Test
  @Tag("slow")
  void datesTakeADurationWhichTheModelKeeps() {
    db.train("numbers", KEYS + ", maxEpochs: 1, questionsPerEpoch: 80");
    db.run("MATCH ()-[r]->() SET r.on = datetime({epochSeconds: 60 * r.at})");
    db.train(
        "dates",
        KEYS
            + ", maxEpochs: 1, questionsPerEpoch: 80, timeProperty: 'on', horizon:"
            + " duration('PT100M')");
    assertSame(db.scores("dates", ""), db.scores("numbers", ""));
    assertThat(
            db.value(
                "CALL tawrmac.model.list('dates') YIELD trainConfig RETURN"
                    + " trainConfig.horizon.minutes"))
        .isEqualTo(100L);
    assertThatThrownBy(() -> db.train("n", "timeProperty: 'on', horizon: 5"))
        .hasMessageContaining("Give a Duration");
  }

  @Test
  void aBadPeriodIsRefused() {
    Map.of(
            "0",
            "above zero",
            "-duration('P1D').days",
            "above zero",
            "'P1D'",
            "a Duration",
            "duration('P1D')",
            "Give a number",
            "1500",
            "too short")
        .forEach(
            (horizon, message) ->
                assertThatThrownBy(() -> db.train("m", "horizon: " + horizon))
                    .hasMessageContaining(message));
  }

  @Test
  void anErrorNamesLatestEventsWhereThatIsTheCause() {
    for (String keys : List.of("horizon: 100, latestEvents: 200", "latestEvents: 3")) {
      assertThatThrownBy(() -> db.train("m", keys))
          .hasMessageContaining("Raise `latestEvents`")
          .hasMessageContaining("of the 4000 events");
    }
    assertThatThrownBy(() -> db.train("m", "horizon: 1500, latestEvents: 200"))
        .hasMessageContaining("Add events")
        .hasMessageNotContaining("latestEvents");
  }

  /** The backtest has the last 600 steps to look at, and so less room than the training. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1600000000 + r.at * 8640                    | duration('P28D') | epoch seconds      | 2419200
          (1600000000 + r.at * 8640) * 1000           | duration('P28D') | epoch milliseconds | 2419200000
          (1600000000 + r.at * 864) * 1000000         | duration('P28D') | epoch microseconds | 604800000000
          (1600000000 + r.at * 8640) * 1000000000     | duration('P28D') | epoch nanoseconds  | 2419200000000000
          r.at                                        | duration('P28D') | unknown unit       | 1000
          datetime({epochSeconds: 60 * r.at})         | 5                | are dates          | duration({seconds: 3600})
          """)
  @Tag("slow")
  void theAdviceOnAHorizonOfTheWrongKindWorks(
      String time, String wrong, String found, String right) {
    db.run("MATCH ()-[r]->() SET r.at = " + time);
    String keys =
        "{"
            + Database.QUICK
            + ", preset: 'fast', questionsPerEpoch: 20, refit: false, horizon: %s}";
    db.assertFails(
        "CALL tawrmac.train('m', " + keys.formatted(wrong) + ")", found, "horizon: " + right + ".");
    db.assertFails(
        "CALL tawrmac.train.estimate(" + keys.formatted(wrong) + ")",
        found,
        "horizon: " + right + ".");
    db.run("CALL tawrmac.train('m', " + keys.formatted(right) + ")");

    String backtest = "CALL tawrmac.backtest('m', {scorers: 'habits', horizon: %s})";
    String message = catchThrowable(() -> db.run(backtest.formatted(wrong))).getMessage();
    assertThat(message).contains(found);
    String advised =
        message.substring(
            message.lastIndexOf("horizon: ") + "horizon: ".length(), message.length() - 1);
    assertThat(db.run(backtest.formatted(advised))).isNotEmpty();
  }

  @Test
  void datesWrittenAsDigitsTakeADurationOnceTheyHaveAFormat() {
    db.run(
        "MATCH ()-[r]->() WITH r, date('2020-01-01') + duration({days: r.at / 10}) AS d SET r.at ="
            + " d.year * 10000 + d.month * 100 + d.day");
    String keys = "preset: 'fast', horizon: duration('P28D')";
    assertThatThrownBy(() -> db.train("m", keys)).hasMessageContaining("timeFormat: 'yyyyMMdd'");
    db.train("m", keys + ", timeFormat: 'yyyyMMdd'");
  }
}
