package tawrmac.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.neo4j.driver.Value;

/** Real data sets, loaded with LOAD CSV from the folder in -Dtawrmac.data. */
@Timeout(1800)
@EnabledIfSystemProperty(named = "tawrmac.data", matches = ".+")
class RealDataIT {
  private static LocalServer server;

  @BeforeAll
  static void start(@TempDir Path home) throws Exception {
    server =
        new LocalServer(
            Apoc.install(Servers.shortLived(home))
                .set(
                    "server.directories.import",
                    Checkout.root().resolve(System.getProperty("tawrmac.data")).toString()));
    for (String label : List.of("Student", "Bank", "Member")) {
      server.run("CREATE CONSTRAINT FOR (n:" + label + ") REQUIRE n.id IS UNIQUE");
    }
    for (String label : List.of("Customer", "Product")) {
      server.run("CREATE CONSTRAINT FOR (n:" + label + ") REQUIRE n.name IS UNIQUE");
    }
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @Test
  void uciBeatsThePaperOnEventsThatTrainingNeverSaw() {
    server.run(
        """
        LOAD CSV WITH HEADERS FROM 'file:///uci.csv.gz' AS row
        MERGE (a:Student {id: row.source}) MERGE (b:Student {id: row.target})
        CREATE (a)-[:SENT {at: toInteger(row.time)}]->(b)
        """);
    Value info =
        server.value(
            "CALL tawrmac.train('uci', {relationshipTypes: 'SENT', timeProperty: 'at', maxEpochs:"
                + " 1, refit: false}) YIELD modelInfo RETURN modelInfo");
    List<Double> scores =
        server
            .value(
                """
                MATCH (n:Student) WHERE ()-->(n) WITH n ORDER BY n.id WITH collect(n) AS targets
                MATCH (a)-[r:SENT]->(b) WHERE r.at > $end WITH targets, a, r, b ORDER BY r.at
                WITH targets, collect({source: a, target: b, time: r.at}) AS events
                UNWIND range(0, size(events) - 1) AS i
                WITH events[i] AS event, targets[$draws[i] % size(targets)] AS other
                UNWIND [event, event {.*, target: other}] AS pair WITH collect(pair) AS pairs
                CALL tawrmac.score.stream('uci', pairs) YIELD probability RETURN collect(probability)
                """,
                "end",
                info.get("validationEnd"),
                "draws",
                new Random(1).ints(10_000, 0, 1 << 30).toArray())
            .asList(Value::asDouble);
    assertThat(scores).hasSize(2 * 8976);
    double ap =
        IntStream.iterate(0, from -> from < scores.size(), from -> from + 400)
            .mapToDouble(
                from -> averagePrecision(scores.subList(from, Math.min(scores.size(), from + 400))))
            .average()
            .orElseThrow();
    System.out.println("UCI test AP from score.stream: " + ap);
    assertThat(ap).isGreaterThan(0.964);
  }

  /** The positives are at the even places. */
  private static double averagePrecision(List<Double> scores) {
    return IntStream.range(0, scores.size() / 2)
        .mapToDouble(
            positive ->
                IntStream.range(0, scores.size())
                    .filter(i -> scores.get(i) >= scores.get(2 * positive))
                    .map(i -> 1 - i % 2)
                    .average()
                    .orElseThrow())
        .average()
        .orElseThrow();
  }

  @Test
  void fincenTrainsAsShipped() {
    server.run(
        """
        LOAD CSV WITH HEADERS FROM 'file:///fincen.csv.gz' AS row
        MERGE (a:Bank {id: row.originator_bank_id}) MERGE (b:Bank {id: row.beneficiary_bank_id})
        CREATE (a)-[:PAID {on: row.begin_date, amount: toFloat(row.amount_transactions)}]->(b)
        """);
    String train =
        "CALL tawrmac.train('fincen', {relationshipTypes: 'PAID', timeProperty: 'on',"
            + " relationshipProperties: 'amount', missingTime: 'skip', maxEpochs: 2}) YIELD"
            + " modelInfo RETURN modelInfo";
    Value info = server.value(train);
    assertThat(List.of(info.get("eventCount").asInt(), info.get("skippedEvents").asInt()))
        .containsExactly(4501, 6);
    assertBeatsEdgeBankAndPredicts("fincen", "Bank", info);
  }

  @Test
  @Tag("slow")
  void theMailingListExampleRunsOnRetailBesideOtherClients() throws IOException {
    server.run(
        """
        LOAD CSV WITH HEADERS FROM 'file:///retail.csv.gz' AS row
        WITH row WHERE row.type = 'BOUGHT'
        WITH row.order AS id, row.source AS name, min(toInteger(row.time)) AS time, collect(row.target) AS lines
        CALL (name, time, lines) {
          MERGE (c:Customer {name: name})
          CREATE (c)-[:PLACED]->(o:Order {date: datetime({epochSeconds: time})})
          FOREACH (line IN lines | MERGE (p:Product {name: line}) CREATE (o)-[:CONTAINS]->(p))
        } IN TRANSACTIONS OF 2000 ROWS
        """);
    List<List<Map<String, Object>>> results;
    try (BusyShop unused = Apoc.isGathered() ? new BusyShop(server) : null) {
      results =
          Pattern.compile(";\\h*\\R")
              .splitAsStream(
                  Files.readString(
                      Checkout.root().resolve("cypher-examples/02-next-purchase.cypher")))
              .map(
                  statement ->
                      server.run(
                          statement.replace(
                              "overwrite: true",
                              "overwrite: true, maxEpochs: 1, questionsPerEpoch: 2000, refit:"
                                  + " false")))
              .toList();
    }
    System.out.println("Retail: " + results.subList(0, 2));
    assertThat(results).hasSize(5).noneMatch(List::isEmpty);
    Map<String, Object> totals = results.get(0).get(0);
    assertThat((Double) totals.get("expected") / (Long) totals.get("happened")).isBetween(0.5, 2.0);
    assertThat(results.get(3).stream().mapToDouble(row -> (Double) row.get("expectedSales")).sum())
        .isBetween(20.0, 100.0);

    // A key that changes no event keeps a call from using the cache of those without it.
    String lists =
        "MATCH (c:Customer)-[:PLACED]->(o:Order) WHERE o.gift IS NOT NULL WITH collect(DISTINCT c)"
            + " AS buyers CALL tawrmac.predict.stream('shop', {sourceNodes: buyers,"
            + " queryParameters: $fresh}) YIELD source, target, probability RETURN"
            + " collect([source.name, target.name, probability])";
    assertThat(server.value(lists, "fresh", null))
        .isEqualTo(server.value(lists, "fresh", Map.of("fresh", true)));
    runsTheGuideOnLeavingAndExclusions();
  }

  private static void runsTheGuideOnLeavingAndExclusions() throws IOException {
    String guide = Files.readString(Checkout.root().resolve("docs/guide.md"));
    List<List<Map<String, Object>>> results =
        Pattern.compile("```cypher\\R(.*?)```", Pattern.DOTALL)
            .matcher(
                guide.substring(
                    guide.indexOf("## Who is about to leave"), guide.indexOf("## To whom?")))
            .results()
            .flatMap(block -> Pattern.compile(";\\R").splitAsStream(block.group(1)))
            .map(server::run)
            .toList();
    assertThat((Long) results.get(0).get(0).get("nodeCount")).isGreaterThan(4000);
    assertThat(results.get(1))
        .singleElement()
        .asInstanceOf(InstanceOfAssertFactories.MAP)
        .containsOnlyKeys("team", "offerFrom");
    assertThat(results.get(3)).containsExactly(Map.of("offers", 5L, "returned", 0L));
  }

  @Test
  @Tag("slow")
  void mathOverflowTrainsWithItsThreeTypes() {
    server.run(
        """
        LOAD CSV WITH HEADERS FROM 'file:///mathoverflow.csv.gz' AS row
        CALL (row) {
          MERGE (a:Member {id: row.source}) MERGE (b:Member {id: row.target})
          CREATE (a)-[:$(row.type) {at: toInteger(row.time)}]->(b)
        } IN TRANSACTIONS OF 20000 ROWS
        """);
    List<Object> types =
        server.value("MATCH (:Member)-[r]->() RETURN collect(DISTINCT type(r))").asList();
    Value info =
        server.value(
            "CALL tawrmac.train('math', {relationshipTypes: $types, timeProperty: 'at',"
                + " latestEvents: 30000, maxEpochs: 1, questionsPerEpoch: 1000, refit: false})"
                + " YIELD modelInfo RETURN modelInfo",
            "types",
            types);
    assertThat(List.of(types.size(), info.get("eventCount").asInt())).containsExactly(3, 506_550);
    assertBeatsEdgeBankAndPredicts("math", "Member", info);
  }

  private static void assertBeatsEdgeBankAndPredicts(String model, String label, Value info) {
    Value test = info.get("metrics").get("test");
    System.out.println(model + ": " + test);
    assertThat(test.get("ap").asDouble()).isGreaterThan(test.get("edgeBank").get("ap").asDouble());
    assertThat(
            server.run(
                "MATCH (n:$($label)) WITH n LIMIT 1 CALL tawrmac.predict.stream($model,"
                    + " {sourceNodes: n}) YIELD target RETURN target",
                "label",
                label,
                "model",
                model))
        .hasSize(10);
  }
}
