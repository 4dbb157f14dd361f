package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.neo4j.graphdb.Transaction;
import org.neo4j.internal.id.IdController;
import org.neo4j.kernel.internal.GraphDatabaseAPI;

class CacheTest extends CypherTest {
  private static final String KEYS =
      "targetNodeLabel: 'Open', featureProperties: 'f', relationshipProperties: 'w', missingTime:"
          + " 'skip'";
  private static final String PAIR =
      "MATCH (a:Person), (b:Person) WITH a, b ORDER BY a.id, b.id SKIP $pick LIMIT 1 ";
  private static final String EVENT =
      "MATCH (a)-[r:SENT]->(b) WITH a, r, b ORDER BY r.at, a.id, b.id SKIP $pick LIMIT 1 ";
  private static final List<String> CHANGES =
      List.of(
          PAIR + "CREATE (a)-[:SENT {at: $now, w: 2}]->(b)",
          PAIR + "UNWIND range(1, 45) AS i CREATE (a)-[:SENT {at: $now + i / 50.0}]->(b)",
          PAIR + "CREATE (b)-[:SENT {at: $pick * 10}]->(a)",
          PAIR
              + "MATCH ()-[r:SENT]->() WITH a, b, max(r.at) AS newest CREATE (b)-[:SENT {at:"
              + " newest}]->(a)",
          PAIR + "CREATE (a)-[:SENT {at: $now}]->(:Person:Open {id: $now, f: 3})",
          PAIR + "CREATE (a)-[:SENT]->(b)",
          "CREATE (:Person:Open {id: $now, f: $pick})",
          "MATCH (p:Person) WHERE NOT (p)--() DELETE p",
          EVENT + "SET r.at = r.at + 15",
          EVENT + "SET r.w = 9",
          EVENT + "REMOVE r.at",
          EVENT + "DELETE r",
          "MATCH ()-[r:SENT]->() WITH r ORDER BY r.at LIMIT 1 + $pick % 9 DELETE r",
          "MATCH ()-[r:SENT]->() WHERE r.at IS NULL SET r.at = $now",
          PAIR + "WITH b, b.id AS id DETACH DELETE b CREATE (:Person:Open {id: id, f: 7})",
          PAIR + "REMOVE b:Open",
          "MATCH (p:Person) SET p:Open",
          PAIR + "SET b.f = $pick",
          PAIR + "SET a.note = $now CREATE (a)-[:OTHER {at: $now}]->(b)");

  @BeforeEach
  void train() {
    db.sample().run("MATCH (a)-[r:SENT]->(b) SET a:Open, a.f = a.id % 5, r.w = r.at % 3");
    db.trainOnce("m", KEYS + ", batchSize: 10");
  }

  private static double[] answers(String model, String keys, int asOf) {
    return Stream.of(
            db.scores(model, keys + "asOf: null"),
            db.scores(model, keys + "asOf: " + asOf),
            db.numbers(
                "MATCH (p:Person {id: 0}) CALL tawrmac.predict.stream($m, {"
                    + keys
                    + "sourceNodes: p, topK: 99}) YIELD probability RETURN probability",
                "m",
                model))
        .flatMapToDouble(DoubleStream::of)
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void afterRandomChangesTheCacheGivesWhatAColdStartGives(long seed) {
    Random random = new Random(seed);
    db.scores("m", "");
    for (int round = 1; round <= 15; round++) {
      for (int i = random.nextInt(3); i >= 0; i--) {
        db.run(
            CHANGES.get(random.nextInt(random.nextBoolean() ? 7 : CHANGES.size())),
            "pick",
            random.nextInt(300),
            "now",
            3000 + 10 * round + i);
      }
      int asOf = random.nextInt(3300);
      long loads = db.sysInfo("cacheLoads");
      double[] followed = answers("m", "", asOf);
      assertThat(db.sysInfo("cacheLoads")).isEqualTo(loads);
      db.copy("m", "cold");
      assertSame(followed, answers("cold", Database.COLD, asOf));
      assertThat(db.sysInfo("cacheLoads")).isEqualTo(loads + 1);
    }
  }

  @Test
  void aNewNodeWithADeletedNodesIdInheritsNothing() {
    db.scores("m", "");
    Object id =
        db.value("MATCH (p:Person {id: 7}) WITH p, elementId(p) AS id DETACH DELETE p RETURN id");
    IdController ids =
        ((GraphDatabaseAPI) db.service())
            .getDependencyResolver()
            .resolveDependency(IdController.class);
    await()
        .until(
            () -> {
              ids.maintenance();
              db.run("UNWIND range(1, 1000) AS i CREATE (:Spare)");
              return !db.run(
                      "MATCH (p:Spare) WHERE elementId(p) = $id SET p.id = 7 RETURN p", "id", id)
                  .isEmpty();
            });
    String score =
        "MATCH (a:Spare {id: 7}), (b:Person {id: 8}) CALL tawrmac.score.stream($m, [{source: a,"
            + " target: b}]) YIELD probability RETURN probability";
    double[] followed = db.numbers(score, "m", "m");
    db.copy("m", "cold");
    db.run("CALL tawrmac.model.drop('m')");
    assertSame(followed, db.numbers(score, "m", "cold"));
  }

  @Test
  void aFailedCallLeavesOtherCallsTheirEntry() {
    db.scores("m", "");
    long loads = db.sysInfo("cacheLoads");
    db.assertFails(
        "MATCH (a:Person {id: 0}), (b:Person {id: 1}) CREATE (a)-[:SENT {at: 'soon'}]->(b) WITH a"
            + " CALL tawrmac.predict.stream('m', {sourceNodes: a}) YIELD rank RETURN rank",
        "soon");
    db.scores("m", "");
    assertThat(db.sysInfo("cacheLoads")).isEqualTo(loads);
  }

  @Test
  void newEventsAreAppendedAndUnrelatedWritesCauseNoRead() {
    db.scores("m", "");
    long loads = db.sysInfo("cacheLoads");
    long appends = db.sysInfo("cacheAppends");
    db.run(
        "CALL tawrmac.predict.write('m', {writeProperty: 'neverUsedBefore', writeRelationshipType:"
            + " 'NEVER_USED_BEFORE'})");
    db.run("CALL tawrmac.predict.write('m', {writeRelationshipType: 'NEVER_USED_BEFORE'})");
    db.run("CALL tawrmac.embed.write('m', {writeProperty: 'v'})");
    db.run("MATCH (a)-[r:SENT]->() SET r.note = 1, a:Noted CREATE (:Other)");
    db.run("MATCH (n:Other) DELETE n");
    db.train("other", "");
    db.scores("m", "");
    assertThat(db.sysInfo("cacheAppends")).isEqualTo(appends);
    db.run(CHANGES.get(4), "pick", 1, "now", 4000);
    db.scores("m", "");
    assertThat(List.of(db.sysInfo("cacheLoads"), db.sysInfo("cacheAppends")))
        .containsExactly(loads, appends + 1);
  }

  @Test
  void uncommittedEventsAreSeenByTheirOwnTransactionAlone() {
    double[] before = db.scores("m", "");
    long loads = db.sysInfo("cacheLoads");
    try (Transaction tx = db.service().beginTx()) {
      Supplier<double[]> inside =
          () ->
              Database.column(Double.class, tx.execute(Database.scoring("m", ""))).stream()
                  .mapToDouble(x -> x)
                  .toArray();
      tx.execute("MATCH (a:Person {id: 0}) SET a.note = 1 CREATE (a)-[:OTHER]->(a)").close();
      assertSame(inside.get(), before);
      assertThat(db.sysInfo("cacheLoads")).isEqualTo(loads);
      tx.execute("MATCH (a:Person {id: 0}), (b:Person {id: 1}) CREATE (a)-[:SENT {at: 2990}]->(b)")
          .close();
      assertDifferent(inside.get(), before);
      assertSame(db.scores("m", ""), before);
    }
    assertSame(db.scores("m", ""), before);
  }
}
