package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.driver.AuthTokens;
import org.neo4j.driver.Driver;
import org.neo4j.driver.GraphDatabase;
import org.neo4j.driver.Logging;
import org.neo4j.driver.Session;
import tawrmac.procedures.plugin.PluginSettings;

/** A second server in the same JVM, with logins and a small cache, reached over Bolt. */
class IsolationTest extends CypherTest {
  private static final long BUDGET = 2 << 20;
  private static Database second;

  @BeforeAll
  static void start() {
    second =
        new Database(
            builder ->
                builder
                    .withConfig(GraphDatabaseSettings.auth_enabled, true)
                    .withConfig(PluginSettings.MAX_NATIVE_MEMORY, 170L << 20)
                    .withConfig(PluginSettings.CACHE_SIZE, BUDGET));
    for (String user : List.of("ada", "bo")) {
      second
          .neo4j()
          .databaseManagementService()
          .database("system")
          .executeTransactionally(
              "CREATE USER $user SET PASSWORD 'test-password' CHANGE NOT REQUIRED",
              Map.of("user", user));
    }
  }

  @AfterAll
  static void stop() {
    second.close();
  }

  @BeforeEach
  void train() {
    second.clear();
    second.sample().trainOnce("m", "");
  }

  private static List<org.neo4j.driver.Record> readAs(String user, String cypher) {
    org.neo4j.driver.Config quiet =
        org.neo4j.driver.Config.builder()
            .withLogging(Logging.none())
            .withTelemetryDisabled(true)
            .build();
    try (Driver driver =
            GraphDatabase.driver(
                second.neo4j().boltURI(), AuthTokens.basic(user, "test-password"), quiet);
        Session session = driver.session()) {
      return session.executeRead(tx -> tx.run(cypher).list());
    }
  }

  @Test
  void noCacheCrossesServers() {
    db.sample()
        .run(
            "CALL tawrmac.model.import('m', $data)",
            "data",
            second.value("CALL tawrmac.model.export('m')"));
    db.run("MATCH ()-[r:SENT]->() WHERE r.at > 2000 DELETE r");
    double[] there = second.scores("m", "");
    assertDifferent(db.scores("m", ""), there);
    assertSame(second.scores("m", ""), there);
  }

  @Test
  void noCacheCrossesUsers() {
    long loads = second.sysInfo("cacheLoads");
    Stream.of("ada", "ada", "bo").forEach(user -> readAs(user, Database.scoring("m", "")));
    assertThat(second.sysInfo("cacheLoads")).isEqualTo(loads + 2);
  }

  @Test
  void theCacheKeepsToItsBudget() {
    double[] expected = second.scores("m", "");
    for (int copy = 0; copy < 5; copy++) {
      second.copy("m", "m" + copy);
      assertSame(second.scores("m" + copy, ""), expected);
      assertThat(second.sysInfo("cacheUsedBytes")).isBetween(1L, BUDGET);
    }
    assertThat(second.sysInfo("cacheEvictions")).isPositive();
    assertSame(second.scores("m", ""), expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "predict.stream('m')",
        "recommend.stream('m', [b], {sourceNode: a})",
        "anomaly.stream('m')",
        "embed.stream('m')",
        "score.stream('m', [{source: a, target: b}])",
        "explain('m', a, b)",
        "evaluate('m')",
        "backtest('m')",
        "walks.stream(keys)",
        "cooccurrence.stream(a, b, keys)",
        "train.estimate(keys)",
        "model.list()",
        "model.export('m')",
        "sysInfo()"
      })
  void streamProceduresWorkInReadOnlyTransactions(String call) {
    Object column =
        second.value(
            "SHOW PROCEDURES YIELD name, returnDescription WHERE name = $name RETURN"
                + " returnDescription[-1].name",
            "name",
            "tawrmac." + call.substring(0, call.indexOf('(')));
    assertThat(
            readAs(
                "ada",
                "MATCH (a:Person {id: 3}), (b:Person {id: 4}) WITH a, b, {relationshipTypes:"
                    + " 'SENT', timeProperty: 'at'} AS keys CALL tawrmac."
                    + call
                    + " YIELD "
                    + column
                    + " RETURN "
                    + column))
        .isNotEmpty();
  }

  @Test
  void classifyingWorksInAReadOnlyTransaction() {
    second.run("MATCH (p:Person) SET p.kind = p.id % 2");
    second.run(
        "CALL tawrmac.classify.train('c', {baseModel: 'm', targetProperty: 'kind', maxEpochs: 1})");
    assertThat(readAs("ada", "CALL tawrmac.classify.stream('c')")).hasSize(30);
  }

  @Test
  void writingNeedsAWriteTransaction() {
    assertThatThrownBy(() -> readAs("ada", "CALL tawrmac.embed.write('m', {writeProperty: 'v'})"))
        .hasMessageContaining("read");
    assertThat(second.value("MATCH (p:Person) RETURN count(p.v)")).isEqualTo(0L);
  }

  @Test
  void aClassifierThatCannotFitIsRefused() {
    second.run(
        "MATCH (a)-[r:SENT]->(b) UNWIND range(1, 10) AS i CREATE (a)-[:SENT {at: r.at + i, kind:"
            + " (r.at + i) % 2}]->(b)");
    second.assertFails(
        "CALL tawrmac.classify.train('c', {baseModel: 'm', labelProperty: 'kind', hiddenDimension:"
            + " 1024, batchSize: 6000})",
        "This classifier needs",
        "max_native_memory");
  }
}
