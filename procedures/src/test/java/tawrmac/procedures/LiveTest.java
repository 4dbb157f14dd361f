package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.TransactionEventListener;
import org.neo4j.internal.kernel.api.connectioninfo.ClientConnectionInfo;
import org.neo4j.internal.kernel.api.security.AccessMode;
import org.neo4j.internal.kernel.api.security.AuthSubject;
import org.neo4j.internal.kernel.api.security.PermissionState;
import org.neo4j.internal.kernel.api.security.SecurityContext;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.kernel.internal.event.GlobalTransactionEventListeners;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;
import org.neo4j.token.TokenHolders;

/** What is read again after a commit, where changes cannot simply be followed. */
class LiveTest extends CypherTest {
  private static final String QUERY =
      "relationshipTypes: null, timeProperty: null, eventQuery: 'MATCH"
          + " (source:Person)-[r:SENT]->(target) WHERE $since IS NULL OR r.at >= $since RETURN"
          + " source, target, r.at AS time'";
  private static final String APPEND =
      "MATCH (a:Person {id: 0}), (b:Person {id: 1}) CREATE (a)-[:SENT {at: $at}]->(b)";

  @BeforeEach
  void sample() {
    db.sample();
  }

  private static void warm(String keys) {
    db.trainOnce("m", keys);
    db.scores("m", "");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          (source:Person)-[r:SENT]->(target)                                   | SET a.note = 1, a:Noted CREATE (a)-[:OTHER {at: 1}]->(:Other) | 0
          (source:Person)-[r:SENT]->(target)                                   | REMOVE a:Person SET a:Gone WITH a MATCH (a)-[r]->() DELETE r SET a:Person | 1
          (source:Person)-[r]->(target)                                        | CREATE (a)-[:OTHER {at: 3000}]->(a) | 1
          (source:Person)-[r:!LIKES]->(target)                                 | CREATE (a)-[:OTHER {at: 3000}]->(a) | 1
          (source:Person)-[r:SENT]->(target) WHERE NOT (source)-->(source:Odd) | CREATE (a)-[:OTHER]->(a) | 1
          (source:Person)-[r:SENT]->(target) WHERE source.`an off` IS NULL     | SET a.`an off` = 1 | 1
          (source:Person)-[r:SENT]->(target) WHERE source['o' + 'ff'] IS NULL  | SET a.off = 1 | 1
          (source:Person)-[r:SENT]->(target) WHERE size(keys(source)) = 1      | SET a.off = 1 | 1
          (source:Person)-[r:SENT]->(target) WHERE size(labels(source)) = 1    | SET a:Noted | 1
          (source:Person)-[r:SENT]->(target) WHERE r.at > COUNT { (n) }        | UNWIND range(1, 50) AS i CREATE () | 1
          """)
  void aQueryRunsAgainOnlyIfACommitCouldTouchIt(String pattern, String change, long loads) {
    db.run(
        "CALL tawrmac.train('m', {eventQuery: $query, maxEpochs: 0, preset: 'fast'})",
        "query",
        "MATCH " + pattern + " RETURN source, target, r.at AS time");
    db.scores("m", "");
    db.run("MATCH (a:Person {id: 0}) " + change);
    assertThat(db.loadsToBeCurrent("m")).isEqualTo(loads);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"r.at", "r.at + 0.1", "datetime({epochSeconds: r.at, timezone: '-05:00'})"})
  void anAppendOnlyQueryReadsOnlyItsTail(String form) {
    db.run("MATCH ()-[r:SENT]->() SET r.at = " + form);
    db.train("m", QUERY + ", appendOnly: true");
    db.scores("m", "");
    for (int at : new int[] {2990, 3000, 3000, 3500}) {
      db.run(APPEND, "at", db.value("WITH {at: $at} AS r RETURN " + form, "at", at));
      assertThat(db.loadsToBeCurrent("m")).isZero();
    }
    double[] before = db.scores("m", "");
    db.run("MATCH ()-[r:SENT]->() WITH r ORDER BY r.at LIMIT 200 DELETE r");
    assertSame(db.scores("m", ""), before);
  }

  @Test
  void maxStalenessServesOldEventsToTheCallsThatAllowIt() {
    warm(QUERY + ", maxStaleness: duration('PT1H')");
    double[] before = db.scores("m", "");
    db.run(APPEND, "at", 3000);
    assertSame(db.scores("m", ""), before);
    assertDifferent(db.scores("m", "maxStaleness: 0"), before);
    assertThat(db.loadsToBeCurrent("m")).isZero();
    db.run(APPEND, "at", 3010);
    db.neo4j()
        .databaseManagementService()
        .database("system")
        .executeTransactionally("CREATE USER cy SET PASSWORD 'test-password'");
    assertThat(db.loadsToBeCurrent("m")).isOne();
    db.assertFails(Database.scoring("m", "maxStaleness: -1"), "not negative");
  }

  @Test
  void noCommitMakesAProjectionBeReadAgain() {
    db.run("CALL gds.graph.project('g', 'Person', 'SENT', {relationshipProperties: 'at'})");
    warm("eventGraph: 'g'");
    db.run(APPEND, "at", 3000);
    assertThat(db.loadsToBeCurrent("m")).isZero();
    assertThat(db.sysInfo("commitListeners")).isZero();
  }

  @ParameterizedTest
  @CsvSource({"false, note, 0", "true, note, 0", "false, at, 0", "true, at, 1"})
  void rowsThatPredictAndWriteDoNotEachReadTheEvents(boolean query, String property, long loads) {
    warm(query ? QUERY : "");
    String rows =
        "MATCH ()-[r:SENT {at: 10}]->() SET r."
            + property
            + " = 15 WITH count(*) AS changed MATCH (p:Person) CALL (p) { CALL"
            + " tawrmac.predict.stream('m', {sourceNodes: p, topK: 1}) YIELD target SET p.next ="
            + " target.id } RETURN p";
    assertThat(db.loadsDuring(() -> assertThat(db.run(rows)).hasSize(30))).isEqualTo(loads);
  }

  @Test
  void modelsShareOneLogAndTheListenerGoesWithTheLast() {
    db.train("other", "randomSeed: 7, batchSize: 25");
    assertThat(db.sysInfo("commitListeners")).isZero();
    warm("");
    assertThat(db.loadsDuring(() -> db.scores("other", ""))).isZero();
    assertThat(List.of(db.sysInfo("cacheLogs"), db.sysInfo("commitListeners"))).containsOnly(1L);
    db.run(APPEND, "at", 500);
    db.scores("m", "");
    db.run(APPEND, "at", 3000);
    assertSame(db.scores("other", ""), db.coldScores("other", ""));
    db.run("UNWIND ['m', 'other'] AS name CALL tawrmac.model.drop(name) YIELD modelName RETURN 1");
    assertThat(List.of(db.sysInfo("cacheLogs"), db.sysInfo("commitListeners"))).containsOnly(0L);
  }

  /** A cluster's secondary is sent its commits, and its listeners hear nothing. */
  @ParameterizedTest
  @CsvSource({"false, 1", "true, 0"})
  void aCommitThatTheListenerMissedIsNoticed(boolean appendOnly, long loads) {
    warm("appendOnly: " + appendOnly);
    appendUnheard();
    assertThat(db.loadsToBeCurrent("m")).isEqualTo(loads);
  }

  @Test
  void anAdminWhoIsDeniedALabelFollowsCommitsWithHerOwnRights() {
    db.run("CREATE (:Secret)");
    warm("");
    scoresWithoutSecrets();
    double[] all = db.scores("m", "");
    db.run("MATCH (p:Person {id: 2}) SET p:Secret");
    db.run("MATCH (a:Person {id: 0}), (b:Person {id: 2}) CREATE (a)-[:SENT {at: 1000}]->(b)");
    long loads = db.sysInfo("cacheLoads");
    double[] restricted = scoresWithoutSecrets();
    assertThat(db.sysInfo("cacheLoads")).isEqualTo(loads);
    assertDifferent(restricted, all);

    db.run("MATCH (p:Secret) DETACH DELETE p");
    assertSame(restricted, db.coldScores("m", ""));
  }

  /** Community has no roles, but its kernel honours an access mode that hides nodes. */
  private static double[] scoresWithoutSecrets() {
    GraphDatabaseAPI database = (GraphDatabaseAPI) db.service();
    int secret =
        database
            .getDependencyResolver()
            .resolveDependency(TokenHolders.class)
            .labelTokens()
            .getIdByName("Secret");
    AccessMode mode =
        (AccessMode)
            Proxy.newProxyInstance(
                AccessMode.class.getClassLoader(),
                new Class<?>[] {AccessMode.class},
                (proxy, method, arguments) ->
                    switch (method.getName()) {
                      case "allowsTraverseAllLabels", "allowsTraverseAllNodesWithLabel" -> false;
                      case "allowsTraverseNode" ->
                          IntStream.of((int[]) arguments[0]).noneMatch(label -> label == secret);
                      case "shouldBoostProcedure" -> PermissionState.NOT_GRANTED;
                      default -> method.invoke(AccessMode.Static.FULL, arguments);
                    });
    try (Transaction tx =
        database.beginTransaction(KernelTransaction.Type.EXPLICIT, adminWith(mode))) {
      return Database.scores(tx, "m");
    }
  }

  private static SecurityContext adminWith(AccessMode rights) {
    return new SecurityContext(
        AuthSubject.AUTH_DISABLED, rights, ClientConnectionInfo.EMBEDDED_CONNECTION, "neo4j") {
      @Override
      public Set<String> roles() {
        return Set.of("admin");
      }

      @Override
      public SecurityContext withMode(AccessMode other) {
        return adminWith(other);
      }
    };
  }

  @Test
  void severalThreadsReadWhatOneReads() {
    db.trainOnce("m", "preset: 'fast'");
    db.run(
        "MATCH (a)-[r:SENT]->(b) UNWIND range(1, 40) AS i CREATE (b)-[:SENT {at: r.at + 3000 *"
            + " i}]->(a)");
    assertSame(db.scores("m", "concurrency: 4"), db.coldScores("m", ""));
  }

  @Test
  void aStreamComputesOnlyTheNodesThatAreRead() {
    db.train("m", "nodeKeyProperty: 'id'");
    // Embedding the last node fails, as it has no key.
    db.run("UNWIND range(100, 3000) AS id CREATE (:Person {id: CASE WHEN id < 3000 THEN id END})");
    String embed =
        "MATCH (p:Person) WITH p ORDER BY p.id WITH collect(p) AS all CALL"
            + " tawrmac.embed.stream('m', {nodes: all}) YIELD node RETURN node";
    assertThat(db.run(embed + " LIMIT 5")).hasSize(5);
    db.assertFails(embed, "has no `id`");
  }

  @Test
  void theParallelRuntimeMayCallNoReadProcedureFromSeveralThreads() {
    assertThat(
            Database.PROCEDURES.stream()
                .flatMap(type -> Stream.of(type.getMethods()))
                .filter(
                    method ->
                        method.isAnnotationPresent(Procedure.class)
                            && method.getAnnotation(Procedure.class).mode() == Mode.READ))
        .isNotEmpty()
        .allMatch(method -> method.isAnnotationPresent(NotThreadSafe.class));
  }

  /** A token transaction gets an id of its own, however many names it creates. */
  @Test
  void newNamesAndIndexesNeitherCauseAFullReadNorHideAMissedCommit() {
    warm("");
    db.run("CREATE (:Fresh1:Fresh2:Fresh3 {fresh1: 1, fresh2: 2, fresh3: 3})");
    db.run("CREATE INDEX FOR (n:Fresh1) ON (n.fresh1)");
    assertThat(db.loadsToBeCurrent("m")).isZero();
    db.run("CREATE (:Fresh4:Fresh5:Fresh6 {fresh4: 1, fresh5: 2, fresh6: 3})");
    appendUnheard();
    assertThat(db.loadsToBeCurrent("m")).isOne();
  }

  private static void appendUnheard() {
    GlobalTransactionEventListeners all =
        ((GraphDatabaseAPI) db.service())
            .getDependencyResolver()
            .resolveDependency(GlobalTransactionEventListeners.class);
    List<TransactionEventListener<?>> listeners =
        List.copyOf(all.getDatabaseTransactionEventListeners("neo4j"));
    listeners.forEach(listener -> all.unregisterTransactionEventListener("neo4j", listener));
    db.run(APPEND, "at", 3000);
    listeners.forEach(listener -> all.registerTransactionEventListener("neo4j", listener));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anEventCountsOnceTheClockOfItsQueryReachesIt(boolean appendOnly) {
    db.run("MATCH ()-[r:SENT]->() SET r.at = timestamp() - 300000 + 100 * r.at");
    Map<?, ?> info =
        db.train(
            "m",
            QUERY.replace(
                    "WHERE $since IS NULL OR r.at >= $since",
                    "WHERE coalesce($since, 0) <= r.at <= datetime.transaction().epochMillis")
                + ", preset: 'fast', appendOnly: "
                + appendOnly);
    assertThat(info.get("warnings").toString()).contains("reads the clock", "`maxStaleness`");
    double[] before = db.scores("m", "");

    // This transaction's clock stands still before the event, however long the calls take.
    try (Transaction early = db.service().beginTx()) {
      long due =
          Database.column(
                  Long.class, early.execute("RETURN datetime.transaction().epochMillis + 1"))
              .get(0);
      db.run(APPEND, "at", due);
      assertSame(Database.scores(early, "m"), before);
    }
    long after = System.currentTimeMillis() + 1;
    await().until(() -> System.currentTimeMillis() > after);

    assertSame(db.scores("m", "maxStaleness: 3600"), before);
    assertDifferent(db.scores("m", ""), before);
    assertThat(db.loadsToBeCurrent("m")).isEqualTo(appendOnly ? 0 : 1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          date() > date('2001-01-01')                             | true
          `localdatetime` /* now */ ( ) IS NOT NULL               | true
          DateTime.realtime().year > 2000                         | true
          date.truncate('month') IS NOT NULL                      | true
          time({timezone: 'Europe/Oslo'}) IS NOT NULL             | true
          rand() < 2                                              | true
          timestamp() > 0                                         | true
          date({timezone: coalesce(null, 'UTC')}) IS NOT NULL     | true
          date('2020-01-01') > date({year: 2001})                 | false
          datetime({timezone: 'UTC', year: 2001}).year > 0        | false
          date.truncate('month', date('2020-01-01')) IS NOT NULL  | false
          coalesce(r.timestamp, 'timestamp()') <> ''              | false
          """)
  void onlyAQueryThatReadsTheClockIsReadAgainWithoutACommit(String condition, boolean again) {
    db.trainOnce("m", "preset: 'fast'");
    String call = "CALL tawrmac.predict.stream('m', {eventQuery: $query, topK: 1})";
    String query =
        "MATCH (source)-[r:SENT]->(target) WHERE "
            + condition
            + " RETURN source, target, r.at AS time";
    db.run(call, "query", query);
    assertThat(db.loadsDuring(() -> db.run(call, "query", query))).isEqualTo(again ? 1 : 0);
  }

  /** A scan that has passed a node misses its new event, and may yet see a later one elsewhere. */
  @Test
  void anAppendOnlyReadThatRacesWithCommitsLosesNoEvent() {
    db.train(
        "m",
        QUERY.replace(
                "RETURN source",
                "WITH * WHERE size([i IN range(0, 3000 + r.at % 2) WHERE i % 7 = 0]) > 0 RETURN"
                    + " source")
            + ", appendOnly: true, preset: 'fast'");
    CompletableFuture<?> reading = CompletableFuture.runAsync(() -> db.scores("m", ""));
    for (int at = 3000; !reading.isDone(); at++) {
      db.run(
          "MATCH (a:Person {id: $id}), (b:Person {id: 1}) CREATE (a)-[:SENT {at: $at}]->(b)",
          "id",
          at % 2 * 29,
          "at",
          at);
    }
    reading.join();
    assertThat(db.loadsToBeCurrent("m")).isLessThan(2);
  }
}
