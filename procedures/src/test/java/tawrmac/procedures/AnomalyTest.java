package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.neo4j.graphdb.Transaction;

class AnomalyTest extends CypherTest {
  private static final String KEYS = "maxEpochs: 0, relationshipProperties: 'amount'";
  private static final String SCORES =
      " YIELD surprise, percentile UNWIND [surprise, percentile] AS x RETURN x";
  private static final int EVENTS = 3000;

  /** The time of the last ordinary event, in epoch seconds. */
  private static final long END = 1_700_000_000L + 3600L * (EVENTS - 1);

  /**
   * Binds `r` to a new payment of `$amount` from person 3 to the person `$to`, an hour after the
   * last.
   */
  private static final String PAY =
      "MATCH (a:Person {id: 3}), (b:Person {id: $to}) CREATE (a)-[r:SENT {at: "
          + (END + 3600)
          + ", amount: $amount}]->(b) WITH r ";

  /**
   * A hundred people in ten teams. One pays every hour, mostly to two team mates, and about ten
   * times their own number plus ten.
   */
  private static void payments() {
    Random random = new Random(1);
    List<List<Object>> events = new ArrayList<>();
    for (int i = 0; i < EVENTS; i++) {
      int source = random.nextInt(100);
      int step = random.nextInt(8) == 0 ? 1 + random.nextInt(9) : 1 + random.nextInt(2);
      events.add(List.of(source, source / 10 * 10 + (source + step) % 10, END - 3600L * i));
    }
    db.create(100, events)
        .run("MATCH (a)-[r:SENT]->() SET r.amount = (a.id + 1) * (8 + r.at / 3600 % 5)");
    db.trainOnce("m", KEYS);
  }

  /** Judges a payment in its own transaction, which is then rolled back. */
  private static Map<String, Object> tried(int to, double amount) {
    try (Transaction tx = db.service().beginTx()) {
      return tx.execute(
              PAY
                  + "CALL tawrmac.anomaly.stream('m', {events: r}) YIELD event, surprise,"
                  + " percentile, reasons RETURN event = r AS same, surprise, percentile, reasons",
              Map.of("to", to, "amount", amount))
          .next();
    }
  }

  private static void plant(int source, String targets, String time) {
    db.run(
        "MATCH (a:Person {id: $source}) UNWIND range(1, size(%s)) AS i MATCH (b:Person {id: %s[i - 1]}) CREATE (a)-[:SENT {at: $end + %s, amount: 10 * (a.id + 1)}]->(b)"
            .formatted(targets, targets, time),
        "source",
        source,
        "end",
        END);
  }

  private static List<String> lastReasons() {
    return db.column(
        String.class,
        "CALL tawrmac.anomaly.stream('m', {from: $end + 1}) YIELD time, reasons WITH reasons ORDER"
            + " BY time DESC LIMIT 1 UNWIND reasons AS reason RETURN reason",
        "end",
        END);
  }

  @Test
  void aPaymentDoesNotVouchForItself() {
    payments();
    assertThat(tried(4, 40)).containsEntry("same", true).containsEntry("reasons", List.of());
    assertThat((Double) tried(4, 40).get("percentile")).isLessThan(0.9);
    Map<String, Object> stranger = tried(77, 40);
    assertThat((Double) stranger.get("percentile")).isGreaterThan(0.98);
    assertThat(stranger.get("reasons").toString()).contains("First contact");

    db.run(PAY + "RETURN r", "to", 77, "amount", 40);
    assertSame(
        db.numbers("CALL tawrmac.anomaly.stream('m', {from: $end + 1})" + SCORES, "end", END),
        new double[] {(Double) stranger.get("surprise"), (Double) stranger.get("percentile")});
  }

  @Test
  void anAmountIsJudgedByItsSourcesUsualOne() {
    payments();
    assertThat(
            DoubleStream.of(40, 1000, 16_000, 1e12)
                .map(amount -> (Double) tried(4, amount).get("surprise"))
                .boxed()
                .toList())
        .isSorted()
        .doesNotHaveDuplicates();
    // For the last people, 1,000 is usual.
    assertThat((Double) tried(4, 1000).get("percentile")).isGreaterThan(0.99);
    assertThat(tried(4, 16_000).get("reasons").toString())
        .matches("\\[`amount` is [34]\\d0 times this source's usual]");
    assertThat(tried(4, 0.5).get("reasons").toString())
        .contains("`amount` is about 0.5, and this source's usual is");
  }

  @Test
  void tinyAndHugeAmountsAreJudgedToo() {
    payments();
    db.run(
        "MATCH (a)-[r:SENT]->() SET r.amount = CASE WHEN a.id = 50 THEN 1.7976931348623157E308 ELSE"
            + " r.amount / 1e6 END");
    db.train("m", KEYS + ", overwrite: true");
    assertThat(tried(4, 0.016).get("reasons").toString())
        .matches("\\[`amount` is [34]\\d0 times this source's usual]");
    assertThat((Double) tried(4, Double.MAX_VALUE).get("surprise"))
        .isFinite()
        .isGreaterThan((Double) tried(4, 0.016).get("surprise"));
  }

  @Test
  void aBurstOfNewPartnersGrowsStrangerAndTopsTheList() {
    payments();
    plant(3, "[15, 25, 35, 45, 55, 65, 75, 85]", "120 * i");
    double[] surprises =
        db.numbers(
            "CALL tawrmac.anomaly.stream('m', {from: $end + 1}) YIELD surprise RETURN surprise",
            "end",
            END);
    assertThat(surprises[7]).isGreaterThan(surprises[0]);
    assertThat(lastReasons())
        .startsWith("First contact")
        .anyMatch(reason -> reason.matches("8 new partners in 14 minutes, usually \\d a \\w+"));
    assertThat(
            db.numbers("CALL tawrmac.anomaly.stream('m', {topN: 5}) YIELD source RETURN source.id"))
        .hasSize(5)
        .containsOnly(3);
    assertThat(
            db.numbers(
                "CALL tawrmac.anomaly.stream('m', {topN: 20}) YIELD surprise RETURN -surprise"))
        .hasSize(20)
        .isSorted();
  }

  @Test
  void withoutDirectionTheBurstingEndIsTheSourceWhateverItsId() {
    payments();
    db.train("m", KEYS + ", orientation: 'UNDIRECTED', overwrite: true");
    plant(53, "[15, 95, 25, 85, 35, 75, 45, 65]", "120 * i");
    assertThat(
            db.numbers(
                "CALL tawrmac.anomaly.stream('m', {from: $end + 500}) YIELD source RETURN"
                    + " source.id",
                "end",
                END))
        .containsExactly(53, 53, 53, 53);
    assertThat(lastReasons()).anyMatch(reason -> reason.startsWith("8 new partners in 14 minutes"));
  }

  @Test
  void aBurstToAUsualPartnerIsStrangeToo() {
    payments();
    plant(3, "[j IN range(1, 30) | 4]", "10 * i");
    assertThat(
            db.number(
                "CALL tawrmac.anomaly.stream('m', {from: $end + 300}) YIELD percentile RETURN"
                    + " percentile",
                "end",
                END))
        .isGreaterThan(0.99);
    assertThat(lastReasons())
        .singleElement()
        .asString()
        .matches("30 events in 5 minutes, usually \\d a week");
  }

  @Test
  void aNewAccountsBurstAndAVeryLongOneAreNamedWithoutAUsualRate() {
    payments();
    db.run("CREATE (:Person {id: -1})");
    plant(-1, "[j IN range(1, 30) | 4]", "10 * i");
    assertThat(lastReasons()).contains("Its first 30 events came within 5 minutes");
    plant(3, "[j IN range(1, 400) | 4]", "1000 + i");
    assertThat(lastReasons()).contains("129 events in 2 minutes");
  }

  @Test
  void aHugeAmountIsNamedEvenWhereAmountsVaryWidely() {
    payments();
    db.run("MATCH ()-[r:SENT]->() SET r.amount = 10.0 ^ (1 + r.at / 3600 % 5)");
    db.train("m", KEYS + ", overwrite: true");
    assertThat(tried(4, 2e6).get("reasons").toString()).contains("`amount` is");
  }

  @Test
  void aPairThatHasMetInAnotherWayHasNoFirstContact() {
    payments();
    db.run(
        "MATCH (a:Person {id: 3}), (b:Person {id: 77}) CREATE (b)-[:CALLED {at: $at}]->(a)",
        "at",
        END);
    db.train(
        "m",
        KEYS
            + ", relationshipTypes: ['SENT', 'CALLED'], targetRelationshipType: 'SENT', overwrite:"
            + " true");
    assertThat(tried(77, 40).get("reasons").toString()).contains("First event of this type");
    assertThat(tried(78, 40).get("reasons").toString()).contains("First contact");
  }

  @Test
  void aThresholdFlagsItsShareOfTheHeldOutEvents() {
    payments();
    String heldOut =
        "CALL tawrmac.anomaly.stream('m', {from: $end - 3600 * 899, threshold: $share}) YIELD event"
            + " RETURN count(event)";
    assertThat(db.number(heldOut, "end", END, "share", 0)).isEqualTo(900);
    assertThat(db.number(heldOut, "end", END, "share", 0.9)).isCloseTo(90, within(10.0));
    assertThat(db.number("CALL tawrmac.anomaly.stream('m') YIELD event RETURN count(event)"))
        .isEqualTo(450);
  }

  @Test
  void aFraudAmongTheHeldOutEventsDoesNotSetTheBar() {
    payments();
    plant(8, "range(20, 59)", "-60 * i");
    db.train("m", KEYS + ", overwrite: true");
    assertThat((Double) tried(4, 16_000).get("percentile")).isGreaterThan(0.999);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "preset: 'fast'",
        "horizon: 200",
        "orientation: 'UNDIRECTED'",
        "relationshipTypes: ['SENT', 'CALLED'], targetRelationshipType: 'SENT'",
        "components: ['spread', 'memory']"
      })
  void nothingAtOrAfterAnEventsTimeReachesItsScore(String keys) {
    db.sample()
        .run(
            "MATCH (a)-[r:SENT]->(b) SET r.amount = r.at % 70 WITH a, r, b WHERE r.at % 30 = 0"
                + " CREATE (b)-[:CALLED {at: r.at - 5}]->(a)");
    db.train("m", keys + ", relationshipProperties: 'amount'");
    List<String> ids =
        db.column(
            String.class,
            "MATCH ()-[r:SENT]->() WHERE r.at IN [2800, 2400, 1000] WITH r.at AS at,"
                + " min(elementId(r)) AS id RETURN id ORDER BY at DESC");
    String judge = "CALL tawrmac.anomaly.stream('m', {events: $ids})" + SCORES;
    double[] together = db.numbers(judge, "ids", ids);
    for (int i = 0; i < ids.size(); i++) {
      db.run(
          "MATCH ()-[own]->() WHERE elementId(own) = $id MATCH ()-[r]->() WHERE r.at >= own.at AND"
              + " r <> own DELETE r",
          "id",
          ids.get(i));
      assertSame(
          db.numbers(judge, "ids", ids.get(i)), Arrays.copyOfRange(together, 4 - 2 * i, 6 - 2 * i));
    }
  }

  @Test
  void aPeriodAndSourcesChooseTheRows() {
    db.sample().trainOnce("m", "");
    String row = " RETURN source.id + ' ' + target.id + ' ' + time + ' ' + elementId(event)";
    assertThat(
            db.column(
                String.class,
                "MATCH (p:Person) WHERE p.id < 3 WITH collect(p) AS few CALL"
                    + " tawrmac.anomaly.stream('m', {from: 500, until: 2000, sourceNodes: few})"
                    + " YIELD source, target, time, event"
                    + row))
        .isNotEmpty()
        .containsExactlyInAnyOrderElementsOf(
            db.column(
                String.class,
                "MATCH (source)-[event:SENT]->(target) WITH *, event.at AS time WHERE source.id < 3"
                    + " AND 500 <= time < 2000"
                    + row));
    assertThat(db.run("CALL tawrmac.anomaly.stream('m', {from: 5000})")).isEmpty();
    assertThat(db.run("CALL tawrmac.anomaly.stream('m', {events: []})")).isEmpty();
    assertThat(db.run("CALL tawrmac.anomaly.stream('m', {from: 0, until: 1})")).hasSize(2);
  }

  @Test
  void anEventNodeGivesARowForEachLineAndAQueryGivesNoEvent() {
    db.sample().trainOnce("m", "");
    db.run("MATCH (a)-[r:SENT]->(b) CREATE (a)-[:WROTE]->(:Mail {at: r.at})-[:TO]->(b)");
    String nodes = "eventNode: {label: 'Mail', toSource: 'WROTE', toTarget: 'TO'}";
    assertThat(
            db.column(
                Boolean.class,
                "MATCH (a:Person {id: 3}) CREATE (a)-[:WROTE]->(m:Mail {at: 3000}) WITH m MATCH"
                    + " (b:Person) WHERE b.id IN [4, 25] CREATE (m)-[:TO]->(b) WITH DISTINCT m CALL"
                    + " tawrmac.anomaly.stream('m', {events: m, "
                    + nodes
                    + "}) YIELD event RETURN event = m"))
        .containsExactly(true, true);
    String query =
        "eventQuery: 'MATCH (source)-[r:SENT]->(target) RETURN source, target, r.at AS time'";
    assertSame(
        db.numbers("CALL tawrmac.anomaly.stream('m', {" + query + "})" + SCORES),
        db.numbers("CALL tawrmac.anomaly.stream('m')" + SCORES));
    assertThat(
            db.value(
                "CALL tawrmac.anomaly.stream('m', {"
                    + query
                    + "}) YIELD event RETURN count(event)"))
        .isEqualTo(0L);
    db.assertFails(
        "CALL tawrmac.anomaly.stream('m', {events: [], " + query + "})",
        "come from a query",
        "`from`");
    db.assertFails(
        "MATCH (p:Person) CALL tawrmac.anomaly.stream('m', {events: p, "
            + nodes
            + "}) YIELD event RETURN event",
        "nodes labelled `Mail`");
  }

  @Test
  void badInputNamesItsCauseAndFix() {
    db.sample().trainOnce("m", "");
    String call =
        "MATCH (a:Person {id: 3}) CREATE (a)-[other:KNOWS]->(a), (a)-[untimed:SENT]->(a) WITH *"
            + " CALL tawrmac.anomaly.stream(%s) YIELD event RETURN event";
    for (String events : List.of("other", "a", "'nonsense'", "elementId(a)")) {
      db.assertFails(
          call.formatted("'m', {events: " + events + "}"),
          "not one of the model's events",
          "relationships of the type `SENT`");
    }
    db.assertFails(
        call.formatted("'m', {events: untimed, missingTime: 'skip'}"),
        "not one of the model's events",
        "needs a time");
    db.assertFails(call.formatted("'m', {events: [7]}"), "a relationship, an event node");
    db.assertFails(call.formatted("'m', {events: [], from: 0}"), "`events` and a period");
    db.assertFails("CALL tawrmac.anomaly.stream('m', {from: 9, until: 1})", "`from` is later");
    db.assertFails("CALL tawrmac.anomaly.stream('m', {until: 9})", "Give `from` too");
    db.assertFails("CALL tawrmac.anomaly.stream('m', {threshold: 99})", "from 0 to 1");
    db.train("paper", "components: 'cooccurrence'");
    db.assertFails("CALL tawrmac.anomaly.stream('paper')", "has no ranker", "Train a new model");
  }
}
