package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.neo4j.graphdb.Transaction;

class ConcurrencyTest extends CypherTest {
  private static final String ENDLESS =
      "maxEpochs: 10000, patience: 10000, overwrite: true, jobId: ";

  private final ExecutorService clients = Executors.newCachedThreadPool();

  @BeforeEach
  void train() {
    db.sample().trainOnce("m", "");
  }

  @AfterEach
  void stop() {
    terminate("tawrmac.train");
    clients.shutdown();
  }

  private static void awaitJobs(String... expected) {
    await()
        .untilAsserted(
            () ->
                assertThat(
                        db.column(
                            String.class,
                            "CALL tawrmac.listProgress() YIELD jobId, status RETURN jobId + ' ' +"
                                + " status"))
                    .containsExactly(expected));
  }

  private static void terminate(String status) {
    db.run(
        "SHOW TRANSACTIONS YIELD transactionId AS id, statusDetails WHERE statusDetails CONTAINS"
            + " $status TERMINATE TRANSACTIONS id YIELD message RETURN message",
        "status",
        status);
  }

  @Test
  void trainingsQueueShowProgressAndStopWhenTerminatedWhileTheOldModelServes() {
    double[] before = db.scores("m", "");
    long tensors = db.sysInfo("liveTensors");
    Future<?> first = clients.submit(() -> db.train("m", ENDLESS + "'first'"));
    awaitJobs("first RUNNING");
    Future<?> second = clients.submit(() -> db.train("n", ENDLESS + "'second'"));
    awaitJobs("first RUNNING", "second PENDING");
    Future<?> third = clients.submit(() -> db.train("o", ENDLESS + "'third'"));
    awaitJobs("first RUNNING", "second PENDING", "third PENDING");
    await()
        .untilAsserted(
            () ->
                assertThat(db.column(String.class, "SHOW TRANSACTIONS YIELD statusDetails"))
                    .anyMatch(
                        status ->
                            status.matches("tawrmac.train 'm': Epoch \\d+ of at most 10000.*%")));
    assertSame(db.scores("m", ""), before);

    terminate("'n'");
    awaitJobs("first RUNNING", "third PENDING");
    terminate("'m'");
    awaitJobs("third RUNNING");
    terminate("'o'");
    for (Future<?> training : List.of(first, second, third)) {
      assertThatThrownBy(training::get).hasMessageContaining("terminated");
    }
    assertThat(db.column(String.class, "CALL tawrmac.model.list()")).containsExactly("m");
    assertSame(db.scores("m", ""), before);
    assertThat(db.sysInfo("liveTensors")).isEqualTo(tensors);
  }

  @Test
  void aTimedOutTrainingFreesItsMemoryAndItsPlace() {
    long tensors = db.sysInfo("liveTensors");
    assertThatThrownBy(
            () ->
                db.service()
                    .executeTransactionally(
                        "CALL tawrmac.train('slow', {relationshipTypes: 'SENT', timeProperty: 'at',"
                            + " "
                            + ENDLESS
                            + "'slow'})",
                        Map.of(),
                        rows -> rows.next(),
                        Duration.ofSeconds(1)))
        .hasMessageContaining("terminated");
    assertThat(db.sysInfo("liveTensors")).isEqualTo(tensors);
    assertThat(db.train("next", "").get("ranEpochs")).isEqualTo(1L);
  }

  @Test
  void ofTwoTrainingsUnderOneNameTheFirstToCommitWins() {
    Future<?> loser;
    try (Transaction winner = db.service().beginTx()) {
      winner
          .execute(
              "CALL tawrmac.train('twin', {"
                  + Database.QUICK
                  + Database.SHORT_EPOCH
                  + Database.NARROW
                  + "})")
          .next();
      loser = clients.submit(() -> db.train("twin", "randomSeed: 7"));
      db.awaitWaiting(1);
      winner.commit();
    }
    assertThatThrownBy(loser::get).hasMessageContaining("already exists");
    db.train("alone", "");
    assertSame(db.scores("twin", ""), db.scores("alone", ""));
  }

  @Test
  void aTrainingThatWaitsForItsNameDoesNotHoldUpTheQueue() throws Exception {
    Future<?> overwriting;
    try (Transaction holder = db.service().beginTx()) {
      holder.execute("CALL tawrmac.model.drop('m')").next();
      overwriting = clients.submit(() -> db.train("m", "overwrite: true, randomSeed: 7"));
      db.awaitWaiting(1);
      holder.execute("CALL tawrmac.train('m', {" + Database.QUICK + "})").next();
      holder.commit();
    }
    overwriting.get();
    assertThat(
            db.value("CALL tawrmac.model.list() YIELD trainConfig RETURN trainConfig.randomSeed"))
        .isEqualTo(7L);
  }

  @Test
  void replaysToDifferentTimesSideBySideGiveWhatEachGivesAlone() throws Exception {
    db.train("fine", "batchSize: 2, latestEvents: 60");
    db.copy("fine", "shared");
    List<String> times = List.of("asOf: 2900", "asOf: 900", "asOf: 2000", "", "asOf: 1500");
    List<Future<double[]>> together =
        times.stream().map(time -> clients.submit(() -> db.scores("shared", time))).toList();
    for (int i = 0; i < times.size(); i++) {
      assertSame(together.get(i).get(), db.scores("fine", times.get(i)));
    }
  }

  @Test
  void eightClientsGetWholeAnswersBesideAWriterThatAddsEventsAndOverwritesTheModel()
      throws Exception {
    db.copy("m", "a");
    db.train("b", "randomSeed: 7");
    List<double[]> allowed = List.of(db.scores("a", "asOf: 2995"), db.scores("b", "asOf: 2995"));
    AtomicBoolean writing = new AtomicBoolean(true);
    Runnable client =
        () -> {
          do {
            double[] scores = db.scores("m", "asOf: 2995");
            assertThat(allowed).anySatisfy(expected -> assertSame(scores, expected));
            assertThat(
                    db.run(
                        "MATCH (p:Person {id: 3}) CALL tawrmac.predict.stream('m', {sourceNodes:"
                            + " p}) YIELD rank RETURN rank"))
                .hasSize(10);
          } while (writing.get());
        };
    List<Future<?>> running =
        Stream.<Future<?>>generate(() -> clients.submit(client)).limit(8).toList();
    try {
      for (int i = 0; i < 60; i++) {
        db.run(
            "MATCH (a:Person {id: $i % 30}), (b:Person {id: 1}) CREATE (a)-[:SENT {at: 3000 +"
                + " $i}]->(b)",
            "i", i);
        if (i % 10 == 0) {
          db.run(
              "CALL tawrmac.model.export($from) YIELD data CALL tawrmac.model.import('m', data,"
                  + " {overwrite: true}) YIELD modelName RETURN 1",
              "from",
              i % 20 == 0 ? "a" : "b");
          db.run("MATCH ()-[r:SENT {at: 3000 + $i}]->() DELETE r", "i", i);
        }
      }
    } finally {
      writing.set(false);
    }
    for (Future<?> result : running) {
      result.get();
    }
    db.copy("m", "cold");
    assertSame(db.scores("m", ""), db.scores("cold", Database.COLD + "asOf: null"));
  }
}
