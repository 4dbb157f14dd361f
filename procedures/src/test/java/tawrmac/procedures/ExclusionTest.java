package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExclusionTest extends CypherTest {
  private static final String ROWS =
      " YIELD source, target, probability WITH source, target, probability ";
  private static final String NUMBERS = " UNWIND [source.id, target.id, probability] AS x RETURN x";
  private static final String EXCLUDING = "excludeRelationshipTypes: ['BLOCKED', 'MUTED']";

  /** Each person's first regular partner has blocked them, and they have muted the second. */
  @BeforeEach
  void train() {
    db.sample().trainOnce("m", "");
    db.run(
        "MATCH (a:Person), (b:Person) WHERE a.id / 10 = b.id / 10 AND (a.id + 1) % 10 = b.id % 10"
            + " CREATE (b)-[:BLOCKED]->(a)");
    db.run(
        "MATCH (a:Person), (b:Person) WHERE a.id / 10 = b.id / 10 AND (a.id + 2) % 10 = b.id % 10"
            + " CREATE (a)-[:MUTED]->(b)");
  }

  @ParameterizedTest
  @ValueSource(strings = {"source", "target"})
  void aListIsTheBestOfTheRestAndStaysFull(String per) {
    String call = "CALL tawrmac.predict.stream('m', {topKPer: '" + per + "', ";
    String allowed = "WHERE NOT (source)-[:BLOCKED|MUTED]-(target) ";
    String rest = call + "topK: 30, candidates: 'all'})" + ROWS + allowed;
    assertSame(
        db.numbers(call + "topK: 3, candidates: 'all', " + EXCLUDING + "})" + ROWS + NUMBERS),
        db.numbers(
            rest
                + "WITH "
                + per
                + " AS owner, collect([source.id, target.id, probability])[..3] AS best UNWIND best"
                + " AS row UNWIND row AS x RETURN x"));
    assertSame(
        db.numbers(call + "topN: 7, " + EXCLUDING + "})" + ROWS + "RETURN probability"),
        db.numbers(rest + "RETURN probability ORDER BY probability DESC LIMIT 7"));
    assertThat(
            db.value(
                call
                    + "topK: 4, candidates: 4, "
                    + EXCLUDING
                    + "})"
                    + ROWS
                    + allowed
                    + "RETURN count(*)"))
        .isEqualTo(4L * Database.PEOPLE);
  }

  @ParameterizedTest
  @CsvSource({"source, target", "target, source"})
  void excludingAPageGivesTheNextOne(String owner, String listed) {
    String call =
        "CALL tawrmac.predict.stream('m', {candidates: 'all', topKPer: '%s', %sNodes: p, "
            .formatted(owner, owner);
    String person = "MATCH (p:Person {id: 3}) ";
    assertSame(
        db.numbers(
            person
                + call
                + "topK: 4}) YIELD "
                + listed
                + " WITH p, collect("
                + listed
                + ") AS page "
                + call
                + "topK: 4, excludeNodes: page})"
                + ROWS
                + NUMBERS),
        db.numbers(person + call + "topK: 8})" + ROWS + "SKIP 4" + NUMBERS));
    assertThat(
            db.numbers(
                person
                    + "MATCH (x:Person) WHERE x.id < 25 WITH p, collect(x) AS most "
                    + call.replace("'all'", "5")
                    + "excludeNodes: most}) YIELD "
                    + listed
                    + " RETURN "
                    + listed
                    + ".id"))
        .containsExactlyInAnyOrder(25, 26, 27, 28, 29);
  }

  @Test
  void aBacktestNeitherPredictsNorCountsExcludedPairs() {
    String call =
        "CALL tawrmac.backtest('m', {asOf: 2600, horizon: 400, topK: 25, "
            + EXCLUDING
            + "}) YIELD links, sources, recall WHERE links = 'all' RETURN ";
    assertThat(db.numbers(call + "recall")).containsOnly(1);
    assertThat(db.numbers(call + "sources"))
        .containsOnly(
            db.number(
                "MATCH (a)-[r:SENT]->(b) WHERE r.at >= 2600 AND a <> b AND NOT"
                    + " (a)-[:BLOCKED|MUTED]-(b) RETURN count(DISTINCT a)"));
  }

  @Test
  void aWriteLeavesOutExcludedPairsButNotItsOwn() {
    String call = "CALL tawrmac.predict.write('m', {topK: 3, writeRelationshipType: 'NEXT', ";
    db.run(call + EXCLUDING + "})");

    assertThat(
            db.value("MATCH (a)-[:NEXT]->(b) WHERE NOT (a)-[:BLOCKED|MUTED]-(b) RETURN count(*)"))
        .isEqualTo(3L * Database.PEOPLE);
    db.assertFails(call + "excludeRelationshipTypes: 'NEXT'})", "both written and excluded");
  }

  @Test
  void excludingWhatAnEventNodeOrAQueryReadsIsPointedOut() {
    db.run(
        "MATCH (a)-[r:SENT]->(b) WITH a, r, b LIMIT 50 CREATE (a)-[:WROTE]->(:Mail {at:"
            + " r.at})-[:TO]->(b)");

    db.assertFails(
        "CALL tawrmac.predict.stream('m', {excludeRelationshipTypes: 'TO', eventNode: {label:"
            + " 'Mail', toSource: 'WROTE', toTarget: 'TO'}})",
        "around the event nodes",
        "newLinksOnly");
    db.run(
        "CALL tawrmac.predict.stream('m', {excludeRelationshipTypes: 'SENT', eventQuery: 'MATCH"
            + " (source)-[r:SENT]->(target) RETURN source, target, r.at AS time'})");
    assertThat(db.log()).contains("a type that the model's query reads");
  }

  @Test
  void badTypesAreRefusedAndAnUnknownOneIsLogged() {
    for (String procedure : List.of("predict.stream", "backtest")) {
      db.assertFails(
          "CALL tawrmac." + procedure + "('m', {excludeRelationshipTypes: ['BLOCKED', 7]})",
          "a string or a list of strings");
      db.assertFails(
          "CALL tawrmac." + procedure + "('m', {excludeRelationshipTypes: 'SENT'})",
          "newLinksOnly");
    }
    assertSame(
        db.numbers(
            "CALL tawrmac.predict.stream('m', {excludeRelationshipTypes: 'BLOKED`'})"
                + ROWS
                + NUMBERS),
        db.numbers("CALL tawrmac.predict.stream('m')" + ROWS + NUMBERS));
    assertThat(db.log()).contains("names `BLOKED``, which no relationship has yet");
  }
}
