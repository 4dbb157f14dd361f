package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.graphdb.event.TransactionEventListener;
import org.neo4j.kernel.api.procedure.GlobalProcedures;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.kernel.internal.event.GlobalTransactionEventListeners;
import org.neo4j.kernel.internal.event.InternalTransactionEventListener;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Procedure;
import tawrmac.procedures.jobs.Services;
import tawrmac.procedures.limits.Workers;

/** What keeps a busy server alive and fair. It counts work and memory, and times nothing. */
class LoadTest extends CypherTest {
  private static final String APPEND =
      "MATCH (a:Person {id: 0}), (b:Person {id: 1}) CREATE (a)-[:SENT {at: 3000, amount: 1}]->(b) ";
  private static final String ERASE = "MATCH (p:Person {id: $id})-[r]-() DELETE r";
  private static final String STALE = "maxStaleness: 3600";
  private static final String TOP_TEN =
      "MATCH (a:Person {id: 0}) CALL tawrmac.predict.stream('m', {sourceNodes: a}) YIELD"
          + " probability RETURN probability";

  /** Lets the tests reach the server's threads. */
  public static class Probe {
    static Workers workers;

    @Context public Services services;

    @Procedure("test.probe")
    public void probe() {
      workers = services.workers();
    }
  }

  @BeforeAll
  static void probe() throws Exception {
    component(GlobalProcedures.class).registerProcedure(Probe.class);
    db.run("CALL test.probe()");
  }

  private final ExecutorService clients = Executors.newCachedThreadPool();

  @BeforeEach
  void train() {
    db.sample().run("MATCH ()-[r:SENT]->() SET r.amount = r.at % 7");
    db.trainOnce("m", "relationshipProperties: 'amount'");
  }

  @AfterEach
  void stop() {
    clients.shutdown();
  }

  private static long countDuring(String counter, Runnable work) {
    long before = db.sysInfo(counter);
    work.run();
    return db.sysInfo(counter) - before;
  }

  private static <T> T component(Class<T> type) {
    return ((GraphDatabaseAPI) db.service()).getDependencyResolver().resolveDependency(type);
  }

  /** Keeps the thread that derives factors busy until the result is closed. */
  private static AutoCloseable stallDerivations() {
    Semaphore resume = new Semaphore(0);
    Probe.workers.inBackground(0, resume::acquireUninterruptibly);
    return resume::release;
  }

  private static void awaitThreadsIn(String method, int count) {
    await()
        .until(
            () ->
                Thread.getAllStackTraces().values().stream()
                        .filter(stack -> Arrays.toString(stack).contains(method))
                        .count()
                    == count);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "maxStaleness: 1e-12"})
  void callsThatWaitShareOneVersionAndOneDerivation(String keys) throws Exception {
    db.scores("m", "");
    long versions = db.sysInfo("cacheAppends");
    long derivations = db.sysInfo("cacheDerivations");
    List<Future<double[]>> calls = new ArrayList<>();
    AutoCloseable stall = stallDerivations();
    try (stall) {
      for (int id = 1; id <= 6; id++) {
        db.run(ERASE, "id", id);
        calls.add(clients.submit(() -> db.scores("m", keys)));
        awaitThreadsIn("Work.await", id);
      }
    }
    calls.get(0).get();
    double[] expected = calls.get(1).get();
    for (Future<double[]> call : calls.subList(2, 6)) {
      assertSame(call.get(), expected);
    }
    assertThat(db.sysInfo("cacheAppends") - versions).isEqualTo(2);
    assertThat(db.sysInfo("cacheDerivations") - derivations).isEqualTo(2);
    assertSame(expected, db.coldScores("m", ""));
  }

  @Test
  void withMaxStalenessNoCallWaitsForFactorsAndTheNewOnesArrive() throws Exception {
    double[] before = db.scores("m", "");
    long derivations = db.sysInfo("cacheDerivations");
    double[] stale;
    AutoCloseable stall = stallDerivations();
    try (stall) {
      db.run(ERASE, "id", 1);
      stale = db.scores("m", STALE);
    }
    await().until(() -> db.sysInfo("cacheDerivations") > derivations);
    double[] exact = db.coldScores("m", "");
    assertDifferent(stale, before);
    assertThat(stale).isNotEqualTo(exact);
    assertSame(db.scores("m", STALE), exact);
  }

  /**
   * The SVD's start is seeded by times, so factors that were kept would differ from a restart's.
   */
  @Test
  void aChangeOfTimesThatKeepsTheirOrderGivesTheAnswersOfARestart() {
    db.scores("m", "");
    db.run("MATCH ()-[r:SENT]->() WHERE r.at < 500 SET r.at = r.at - 1");
    assertThat(db.loadsToBeCurrent("m")).isZero();
  }

  @Test
  void aChangeThatFactorsDoNotReadDerivesNone() {
    double[] before = db.scores("m", "");
    db.run("MATCH ()-[r:SENT]->() WHERE r.at < 500 SET r.amount = 100");
    assertThat(
            countDuring(
                "cacheDerivations", () -> assertThat(db.scores("m", "")).isNotEqualTo(before)))
        .isZero();
    assertThat(db.loadsToBeCurrent("m")).isZero();
  }

  @Test
  void callsAboutThePastLeaveTheNewestFactorsInPlace() {
    db.scores("m", "");
    IntStream.rangeClosed(1, 6).forEach(past -> db.scores("m", "asOf: " + 400 * past));
    assertThat(countDuring("cacheDerivations", () -> db.scores("m", ""))).isZero();
  }

  @Test
  void outdatedVersionsAndPrivateCopiesCountWhileTheyAreHeld() {
    db.scores("m", "");
    long cached = db.sysInfo("cacheUsedBytes");
    try (Transaction reader = db.service().beginTx()) {
      reader.execute("CALL tawrmac.predict.stream('m', {topK: 29})").next();
      assertThat(db.sysInfo("cacheHeldBytes")).isZero();
      db.run(ERASE, "id", 1);
      db.scores("m", "");
      assertThat(db.sysInfo("cacheHeldBytes")).isBetween(50L * Database.EVENTS, cached);
    }
    assertThat(db.sysInfo("cacheHeldBytes")).isZero();
    try (Transaction eraser = db.service().beginTx()) {
      eraser.execute(ERASE, Map.of("id", 2)).close();
      Database.scores(eraser, "m");
      assertThat(db.sysInfo("cacheHeldBytes")).isBetween(50L * Database.EVENTS, cached);
    }
    assertThat(db.sysInfo("cacheHeldBytes")).isZero();
  }

  @Test
  void callsThatAllCreateAnEventFillTheSharedCacheAndKeepItCurrent() {
    String both = APPEND + "WITH count(*) AS created " + TOP_TEN;
    assertThat(db.loadsDuring(() -> IntStream.range(0, 4).forEach(call -> db.run(both)))).isOne();
    // A private copy sees its own event, and the shared log is behind by the last one alone.
    double[] inside = db.numbers(both);
    assertThat(db.loadsDuring(() -> assertSame(db.numbers(TOP_TEN), inside))).isZero();
    assertThat(db.loadsToBeCurrent("m")).isZero();
  }

  @Test
  void afterAChangeOfRightsNoCallGetsTheEarlierFactors() {
    db.scores("m", "");
    db.run(ERASE, "id", 1);
    changeRights();
    assertSame(db.scores("m", STALE), db.coldScores("m", ""));
  }

  private void changeRights() {
    db.neo4j()
        .databaseManagementService()
        .database("system")
        .executeTransactionally("CREATE OR REPLACE USER di SET PASSWORD 'test-password'");
  }

  @Test
  void whatATransactionReadsWithOutdatedRightsServesNoOther() {
    try (Transaction old = db.service().beginTx()) {
      changeRights();
      assertThat(db.loadsDuring(() -> Database.scores(old, "m"))).isOne();
      assertThat(db.loadsDuring(() -> Database.scores(old, "m"))).isZero();
      assertThat(db.loadsToBeCurrent("m")).isOne();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"createdRelationships", "getTransactionId"})
  @SuppressWarnings("unchecked") // The listener gets back the state that it returned.
  void anErrorInTheListenerFailsNoCommitAndTheEventsAreReadAgain(String missingMethod) {
    db.scores("m", "");
    GlobalTransactionEventListeners all = component(GlobalTransactionEventListeners.class);
    TransactionEventListener<?> ours =
        all.getDatabaseTransactionEventListeners("neo4j").iterator().next();
    TransactionEventListener<?> onAnotherNeo4j =
        intercepted(
            InternalTransactionEventListener.class,
            (InternalTransactionEventListener<Object>) ours,
            (method, arguments) -> {
              if (arguments != null && arguments[0] instanceof TransactionData data) {
                arguments[0] =
                    intercepted(
                        TransactionData.class,
                        data,
                        (asked, unused) -> {
                          if (asked.getName().equals(missingMethod)) {
                            throw new NoSuchMethodError(missingMethod);
                          }
                        });
              }
            });
    all.unregisterTransactionEventListener("neo4j", ours);
    all.registerTransactionEventListener("neo4j", onAnotherNeo4j);
    try {
      db.run(APPEND);
    } finally {
      all.unregisterTransactionEventListener("neo4j", onAnotherNeo4j);
      all.registerTransactionEventListener("neo4j", ours);
    }
    assertThat(db.loadsToBeCurrent("m")).isOne();
  }

  /** An object that runs a hook before it passes each call on. */
  private static <T> T intercepted(Class<T> type, T real, BiConsumer<Method, Object[]> hook) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              if (method.getName().equals("equals")) {
                return System.identityHashCode(proxy) == System.identityHashCode(arguments[0]);
              }
              hook.accept(method, arguments);
              return method.invoke(real, arguments);
            }));
  }
}
