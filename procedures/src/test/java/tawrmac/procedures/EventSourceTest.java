package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.neo4j.graphdb.Transaction;
import tawrmac.model.config.Config;
import tawrmac.model.format.Envelope;
import tawrmac.procedures.catalog.StoredModel;
import tawrmac.procedures.sources.EventKeys;
import tawrmac.procedures.sources.EventSource;

class EventSourceTest extends CypherTest {
  private static final String NO_TYPES = "relationshipTypes: null, timeProperty: null, ";

  @BeforeEach
  void sample() {
    db.sample();
  }

  @Test
  void reverseEqualsStoringTheOtherDirection() {
    db.run("MATCH (a)-[r:SENT]->(b) CREATE (b)-[:GOT {at: r.at}]->(a)");
    db.train("sent", "");
    db.train("got", "relationshipTypes: 'GOT', orientation: 'reverse'");
    assertSame(db.scores("got", ""), db.scores("sent", ""));
    assertSame(
        db.scores("sent", "relationshipTypes: 'GOT', orientation: 'REVERSE'"),
        db.scores("sent", ""));
  }

  @Test
  void undirectedScoresAreSymmetricAndIgnoreTheStoredDirection() {
    db.train("m", "orientation: 'UNDIRECTED'");
    double[] scores = db.scores("m", "");
    assertSame(
        db.numbers(
            Database.scoring("m", "").replace("source: a, target: b", "source: b, target: a")),
        scores);
    db.run(
        "MATCH (a)-[r:SENT]->(b) WHERE r.at % 30 = 0 CREATE (b)-[:SENT {at: r.at}]->(a) DELETE r");
    assertSame(db.scores("m", ""), scores);
  }

  @ParameterizedTest
  @ValueSource(strings = {"NATURAL", "UNDIRECTED"})
  void labelsRestrictEventsSourcesAndTargets(String orientation) {
    db.run("MATCH (p:Person) SET p:$(CASE p.id % 2 WHEN 0 THEN 'Buyer' ELSE 'Product' END)");
    db.run("CREATE (:Product {id: 101}), (:Buyer {id: 100})");
    assertThat(
            db.train(
                    "m",
                    "sourceNodeLabel: 'Buyer', targetNodeLabel: 'Product', orientation: '"
                        + orientation
                        + "'")
                .get("eventCount"))
        .isEqualTo(
            db.value(
                "MATCH (:Buyer)-[r]-"
                    + (orientation.equals("NATURAL") ? ">" : "")
                    + "(:Product) RETURN count(r)"));
    assertThat(
            db.column(
                Boolean.class,
                "CALL tawrmac.predict.stream('m', {topK: 99}) YIELD source, target RETURN"
                    + " source:Buyer AND target:Product"))
        .hasSize(16 * 16)
        .containsOnly(true);
  }

  @Test
  void theTypeIsAFeatureWhenThereAreSeveral() {
    db.run(
        "MATCH (a)-[r:SENT]->(b) WHERE r.at % 30 = 0 CREATE (a)-[:CALLED {at: r.at}]->(b) DELETE"
            + " r");
    assertThat(db.train("m", "relationshipTypes: ['SENT', 'CALLED']").get("eventCount"))
        .isEqualTo(600L);
    double[] before = db.scores("m", "");
    assertSame(db.scores("m", "relationshipTypes: ['CALLED', 'SENT']"), before);
    db.run(
        "MATCH (a)-[r:SENT]->(b) WHERE r.at > 2000 CREATE (a)-[:CALLED {at: r.at}]->(b) DELETE r");
    assertDifferent(db.scores("m", ""), before);
  }

  @Test
  void featuresCountAndAbsentOnesAreReported() {
    db.run(
        "MATCH (a)-[r:SENT]->() SET r.amount = CASE WHEN r.at > 0 THEN r.at % 70 * 1e200 END,"
            + " r.urgent = r.at % 20 = 0, a.place = [a.id, 0.5 * (a.id % 4)]");
    Map<?, ?> info =
        db.train("m", "relationshipProperties: ['amount', 'urgent'], featureProperties: 'place'");
    assertThat(info.get("absentEventFeatures")).isEqualTo(Map.of("amount", 2L));
    double[] before = db.scores("m", "");
    db.run("MATCH ()-[r:SENT]->() SET r.urgent = NOT r.urgent");
    double[] after = db.scores("m", "");
    assertDifferent(after, before);
    db.run("MATCH (p:Person {id: 7}) REMOVE p.place");
    assertDifferent(db.scores("m", ""), after);
    db.assertFails(Database.scoring("m", "featureProperties: []"), "2 node", "do not match");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {"0.0 / 0 | holds NaN", "'12' | holds '12'", "[1, 2] | has length 2"})
  void aBadFeatureNamesItsEntity(String value, String message) {
    db.run("MATCH (a)-[r:SENT]->() SET r.f = 1, a.f = 1");
    db.train("m", "relationshipProperties: 'f', featureProperties: 'f'");
    for (String entity : List.of("(e:Person {id: 9})", "()-[e:SENT {at: 900}]->()")) {
      Object id =
          db.value(
              "MATCH " + entity + " WITH e LIMIT 1 SET e.f = " + value + " RETURN elementId(e)");
      db.assertFails(Database.scoring("m", ""), id.toString(), message);
    }
  }

  @Test
  void namesStayText() {
    String name = "发送 `x`]->() DETACH DELETE n //";
    db.run(
        "MATCH (a)-[r:SENT]->(b) CREATE (a)-[e:$($name)]->(b) SET e[$name] = r.at, a:$($name),"
            + " b:$($name)",
        "name",
        name);
    db.train("plain", "");
    db.run(
        "CALL tawrmac.train($name, {relationshipTypes: $name, timeProperty: $name, sourceNodeLabel:"
            + " $name, pretrained: false, maxEpochs: 1, batchSize: 40"
            + Database.SHORT_EPOCH
            + Database.NARROW
            + "})",
        "name",
        name);
    assertSame(db.scores(name, ""), db.scores("plain", ""));
    db.run(
        "CALL tawrmac.predict.write($name, {topK: 1, writeProperty: $name, writeRelationshipType:"
            + " $name + '2'})",
        "name",
        name);
    assertThat(
            db.value(
                "MATCH (a)-[r {model: $name}]->() WHERE type(r) = $name + '2' AND size(a[$name]) ="
                    + " 1 RETURN count(r)",
                "name",
                name))
        .isEqualTo(30L);
  }

  @Test
  void anEventQueryEqualsTheSameEventsAsRelationships() {
    db.run(
        "MATCH (a)-[r:SENT]->(b) SET r.size = r.at % 7 CREATE (a)-[:WROTE]->(:Letter {at: r.at,"
            + " size: r.size})-[:TO]->(b)");
    db.train("plain", "relationshipProperties: 'size'");
    db.train(
        "query",
        NO_TYPES
            + "queryParameters: {from: 0}, eventQuery: 'MATCH"
            + " (source)-[:WROTE]->(l)-[:TO]->(target) WHERE l.at >= $from RETURN source, target,"
            + " l.at AS time, [l.size] AS features'");
    assertSame(db.scores("query", ""), db.scores("plain", ""));
    assertThat(
            db.value(
                "MATCH (a:Person {id: 3}), (b:Person {id: 4}) CALL tawrmac.explain('query', a, b)"
                    + " YIELD pastInteractions RETURN pastInteractions[0].time"))
        .isEqualTo(db.value("MATCH (:Person {id: 3})-[r:SENT]-(:Person {id: 4}) RETURN max(r.at)"));
    db.run("MATCH (l:Letter) WHERE l.at > 2500 DETACH DELETE l");
    assertSame(db.scores("query", ""), db.scores("plain", "asOf: 2510"));
    db.assertFails(
        "CALL tawrmac.embed.write('query', {writeProperty: 'size'})", "would be overwritten");
    db.assertFails(
        "CALL tawrmac.predict.write('query', {writeRelationshipType: 'TO'})", "is an event type");
  }

  @Test
  void anEventQuerySeesItsCallersUncommittedChanges() {
    db.train(
        "m",
        NO_TYPES
            + "eventQuery: 'MATCH (source)-[r:SENT]->(target) RETURN source, target, r.at AS"
            + " time'");
    double[] earlier = db.scores("m", "asOf: 2010");
    try (Transaction tx = db.service().beginTx()) {
      tx.execute("MATCH ()-[r:SENT]->() WHERE r.at > 2000 DELETE r").close();
      assertSame(
          Database.column(Double.class, tx.execute(Database.scoring("m", ""))).stream()
              .mapToDouble(x -> x)
              .toArray(),
          earlier);
    }
    assertDifferent(db.scores("m", ""), earlier);
  }

  @Test
  void nodeEventsCountFromJustAfterTheirTime() {
    db.run(
        "MATCH (p:Person) UNWIND range(0, 2900, 300) AS at CREATE (p)-[:HAD]->(:Mood {at: at +"
            + " p.id, level: (at + p.id) % 7})");
    db.train(
        "m",
        "nodeEvents: 'MATCH (node)-[:HAD]->(m) RETURN node, m.at AS time, [m.level] AS features'");
    double[] at = db.scores("m", "asOf: 1550");
    double[] after = db.scores("m", "asOf: 1551");
    db.run("MATCH (p:Person {id: 7}) CREATE (p)-[:HAD]->(:Mood {at: 1550, level: 50})");
    assertSame(db.scores("m", "asOf: 1550"), at);
    assertDifferent(db.scores("m", "asOf: 1551"), after);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          MATCH (source)-[r]->(target) SET r.x = 1 RETURN source, target, r.at AS time                       | could write
          CALL () { CREATE (n) RETURN n } RETURN n AS source, n AS target, 1 AS time                         | could write
          lOaD /* x */ cSv FROM 'file:///none.csv' AS row MATCH (n) RETURN n AS source, n AS target, 1 AS time | uses LOAD CSV
          MATCH (n) WHERE EXISTS { CALL db.labels() YIELD label RETURN label } RETURN n AS source, n AS target, 1 AS time | calls a procedure
          MATCH (n) RETURN n AS source, n AS target, size(`gds`.version ()) AS time                          | plugin function gds.version
          MATCH (n) RETURN n AS source, n AS target, size([x IN [1, 2] WHERE COUNT { CALL db.labels() YIELD label RETURN label } > x]) AS time | calls a procedure
          MATCH (n) RETURN n AS source, n AS target, CASE n.id WHEN 1 THEN COUNT { CALL`db` . labels () YIELD label RETURN label } END AS time | calls a procedure
          MATCH (n) RETURN n AS source, n AS target, CASE n.id WHEN 1 THEN COUNT { load/**/csv FROM 'file:///none.csv' AS row RETURN row } END AS time | uses LOAD CSV
          MATCH (n) RETURN n AS source, n AS target, CASE n.id WHEN 1 THEN COUNT { MATCH (n)--(m) WHERE m.x = gds.version() } END AS time | plugin function gds.version
          MATCH (call)-[r]->(target) WHERE call IS NULL OR COUNT { WITH call MATCH (call) } < 0 RETURN call AS source, target, r.at AS time | too few events
          MATCH (n) RETURN n AS source, n AS target, CASE '//' WHEN 'x' THEN COUNT { \\u0043ALL db.labels() YIELD label RETURN label } END AS time | Unicode escape
          MATCH (n) RETURN n AS source, n AS target, CASE '\\'//' WHEN 'x' THEN COUNT { CALL db.labels() YIELD label RETURN label } END AS time | calls a procedure
          MATCH (n) WHERE n.id = 'LOAD CSV' /* CALL db.labels() */ RETURN n AS source, n AS target, 1 AS time | too few events
          SHOW TRANSACTIONS                                                                                  | runs a command
          MATCH (n RETURN n                                                                                  | not a valid read-only query
          MATCH (source)-[r]->(target) RETURN source, target, r.at                                           | must return a column `time`
          MATCH (a)-[r]->(target) RETURN a.id AS source, target, r.at AS time                                | must be a node
          """)
  void queriesThatCouldDoMoreThanReadAreRefused(String query, String message) {
    assertThatThrownBy(
            () -> db.run("CALL tawrmac.train('m', {eventQuery: $query})", "query", query))
        .hasMessageContaining(message);
    assertThat(db.value("MATCH (n) RETURN count(n)")).isEqualTo(30L);
  }

  @Test
  void eventsThatDoNotCountNeitherDecideTheKindOfTimeNorLetTrainingStart() {
    db.run("MATCH ()-[r:SENT]->() SET r.at = datetime({epochSeconds: r.at})");
    db.run("CREATE (bot:Bot)-[:PINGED {at: 1}]->(bot)");
    assertThat(
            db.train("m", "relationshipTypes: ['PINGED', 'SENT'], sourceNodeLabel: 'Person'")
                .get("eventCount"))
        .isEqualTo(600L);
    assertThatThrownBy(() -> db.train("none", "sourceNodeLabel: 'Bot'"))
        .hasMessageContaining("too few events");
  }

  @Test
  void aForbiddenQueryInsideAModelIsRefusedOnImportAndOnUse() {
    db.train("m", "");
    StoredModel sound =
        StoredModel.read(Envelope.open((byte[]) db.value("CALL tawrmac.model.export('m')")));
    EventSource writing =
        new EventSource(
            Config.parse(
                Map.of(
                    "eventQuery", "CREATE (n:Planted) RETURN n AS source, n AS target, 1 AS time"),
                EventKeys.ALL));
    byte[] forged =
        StoredModel.of(
                sound.saved().link(),
                sound.saved().split(),
                null,
                writing,
                sound.schema(),
                Map.of(),
                Map.of())
            .saved()
            .toBytes();
    assertThatThrownBy(() -> db.run("CALL tawrmac.model.import('forged', $data)", "data", forged))
        .hasMessageContaining("could write");
    db.run("MATCH (m:__TawrmacModel) SET m.data = $data", "data", forged);
    db.assertFails("CALL tawrmac.embed.write('m', {writeProperty: 'v'})", "could write");
    assertThat(db.run("MATCH (n:Planted) RETURN n")).isEmpty();
  }

  @Test
  void modelNodesAreNeverEventsOrTargets() {
    db.train("m", "targetNodeLabel: 'Person'");
    double[] before = db.scores("m", "");
    db.run(
        "MATCH (m:__TawrmacModel), (p:Person {id: 0}) SET m:Person CREATE (p)-[:SENT {at:"
            + " 2995}]->(m)");
    assertSame(db.scores("m", ""), before);
    assertThat(db.value("CALL tawrmac.embed.stream('m') YIELD node RETURN count(node)"))
        .isEqualTo(30L);
    db.run("MATCH (:__TawrmacModel)-[r]-() DELETE r");
  }
}
