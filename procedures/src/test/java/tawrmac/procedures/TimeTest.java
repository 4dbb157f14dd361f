package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimeTest extends CypherTest {
  private static final String INSTANT = "datetime({epochSeconds: 1600000000 + r.at * 864})";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "t.epochSeconds",
        "t.epochMillis",
        "t.epochSeconds * 1000000000",
        "t.epochSeconds + 0.25",
        "toString(t.epochMillis)",
        "[t.epochSeconds]",
        "datetime({datetime: t, timezone: CASE r.at % 20 WHEN 0 THEN 'Asia/Kathmandu' ELSE '-08:00'"
            + " END})",
        "localdatetime(t)",
        "toString(t)",
        "toString(datetime({datetime: t, timezone: 'Europe/Berlin'}))",
        "replace(toString(localdatetime(t)), 'T', ' ')"
      })
  @Tag("slow")
  void theSameInstantsInAnyFormTrainToTheSameResult(String form) {
    db.sample().train("plain", "");
    db.run("MATCH ()-[r:SENT]->() WITH r, " + INSTANT + " AS t SET r.other = " + form);
    db.train("other", "timeProperty: 'other'");
    assertSame(db.scores("other", ""), db.scores("plain", ""));
  }

  @Test
  void datesAndFormattedTextAgreeAndAsOfTakesAnyForm() {
    db.sample()
        .run(
            "MATCH ()-[r:SENT]->() WITH r, date('2015-03-01') + duration({days: r.at / 10}) AS d"
                + " SET r.day = d, r.text ="
                + " ['Jan','Feb','Mar','Apr','May','Jun','Jul','Aug','Sep','Oct','Nov','Dec'][d.month"
                + " - 1] + ' ' + d.day + ', ' + d.year");
    db.train("day", "timeProperty: 'day'");
    db.train("text", "timeProperty: 'text', timeFormat: 'MMM d, yyyy'");
    double[] expected = db.scores("day", "asOf: date('2015-09-05')");
    for (String asOf :
        List.of(
            "'Sep 5, 2015'",
            "'2015-09-05'",
            "datetime('2015-09-05T02:00+02:00')",
            "'2015-09-04 19:00:00-0500'")) {
      assertSame(db.scores("text", "asOf: " + asOf), expected);
    }
    assertSame(db.scores("day", "timeFormat: 'd/M/yyyy', asOf: '05/09/2015 2:00 CEST'"), expected);
    db.assertFails(
        Database.scoring("day", "asOf: 5"), "`asOf` is the number 5", "datetime({epochSeconds");
    db.assertFails(
        Database.scoring("day", "timeFormat: 'd/M/yyyy', asOf: '04/13/2015'"),
        "'04/13/2015'",
        "`timeFormat`");
    db.assertFails(
        Database.scoring("text", "asOf: 'Feb 30, 2015'"), "'Feb 30, 2015'", "`timeFormat`");
  }

  @Test
  void aListOfTimesIsOneEventEach() {
    db.sample().train("plain", "");
    db.run(
        "MATCH (a)-[r:SENT]->(b) WITH a, b, collect(r.at) AS times CREATE (a)-[:KNOWS {at:"
            + " times}]->(b)");
    db.train("lists", "relationshipTypes: 'KNOWS'");
    assertSame(db.scores("lists", ""), db.scores("plain", ""));
  }

  @Test
  void missingTimesFailOrAreCounted() {
    Object id =
        db.sample()
            .value(
                "MATCH ()-[r:SENT {at: 500}]->() WITH r LIMIT 1 REMOVE r.at RETURN elementId(r)");
    assertThatThrownBy(() -> db.train("m", ""))
        .hasMessageContainingAll("1 events have no time", id.toString(), "missingTime: 'skip'");
    Map<?, ?> info = db.train("m", "missingTime: 'skip'");
    assertThat(List.of(info.get("skippedEvents"), info.get("eventCount")))
        .isEqualTo(List.of(1L, 599L));
  }

  /** The expression that each error offers is run, and must give a time of the right kind. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          r.at                     | '03/04/2020'                  | date\\(\\{year.*\\}\\)       | 2020-04-03
          r.at                     | date('1970-01-02')            | datetime\\(.*epochSeconds   | 86400
          r.at                     | '1970-01-01T00:01:00'         | datetime\\(.*epochSeconds   | 60
          r.at                     | localdatetime('1970-01-02')   | datetime\\(.*epochSeconds   | 86400
          datetime('2020-01-01')   | 60                            | datetime\\(\\{.*\\}\\)      | 1970-01-01T00:01Z
          """)
  void ambiguousAndMixedTimesFailWithAFixThatWorks(
      String inliers, String odd, String fix, String fixed) {
    db.sample().run("MATCH ()-[r:SENT]->() SET r.at = " + inliers);
    // The reader's first relationship sets the kind, so the odd one out is its last.
    Object id =
        db.value(
            "MATCH ()-[r:SENT]->() WITH last(collect(r)) AS r SET r.at = "
                + odd
                + " RETURN elementId(r)");
    String message = catchThrowable(() -> db.train("m", "")).getMessage();
    assertThat(message).contains(id.toString());
    String expression =
        Pattern.compile(fix).matcher(message).results().findFirst().orElseThrow().group();
    assertThat(db.value("MATCH ()-[r]->() WHERE elementId(r) = $id RETURN " + expression, "id", id))
        .hasToString(fixed);
  }

  @Test
  void typesAndLabelsMayNameTheirTimesAndKeysDifferently() {
    db.sample()
        .run(
            "MATCH (a)-[r:SENT]->(b) WHERE r.at % 30 = 0 CREATE (a)-[:CALLED {at: r.at}]->(b)"
                + " DELETE r");
    String types = "relationshipTypes: ['SENT', 'CALLED']";
    db.train("plain", types);
    double[] expected = db.scores("plain", "");
    db.run("MATCH ()-[r:CALLED]->() SET r.startedAt = r.at REMOVE r.at");
    db.run(
        "MATCH (p:Person) SET p[CASE p.id % 2 WHEN 0 THEN 'number' ELSE 'code' END] = CASE p.id % 2"
            + " WHEN 0 THEN p.id ELSE 'P' + p.id END");
    db.train(
        "m", types + ", timeProperty: ['at', 'startedAt'], nodeKeyProperty: ['number', 'code']");
    assertSame(db.scores("m", ""), expected);
    db.run(
        "CALL gds.graph.project('g', 'Person', ['SENT', 'CALLED'], {relationshipProperties: ['at',"
            + " 'startedAt']})");
    assertSame(db.scores("m", "eventGraph: 'g'"), expected);
    db.run("MATCH ()-[r:CALLED]->() SET r.startedAt = r.startedAt + 15");
    assertSame(db.scores("m", ""), db.coldScores("m", ""));
    db.run("CALL tawrmac.predict.write('m', {topK: 2, writeProperty: 'next'})");
    assertThat((String[]) db.value("MATCH (p:Person {id: 0}) RETURN p.next"))
        .containsExactlyInAnyOrder("P1", "2");
    db.assertFails(
        "CALL tawrmac.embed.write('m', {writeProperty: 'code'})", "would be overwritten");
  }

  private static void daysAsIntegers(String digits) {
    db.sample()
        .run(
            "MATCH ()-[r:SENT]->() WITH r, date('2023-01-01') + duration({days: r.at / 10}) AS d"
                + " SET r.day = d, r.at = "
                + digits);
  }

  @ParameterizedTest
  @CsvSource({
    "yyyyMMdd, d.year * 10000 + d.month * 100 + d.day, 20230905",
    "ddMMyyyy, d.day * 1000000 + d.month * 10000 + d.year, 5092023"
  })
  void aFormatReadsIntegersWhereverTimesAreGiven(String format, String digits, long asOf) {
    daysAsIntegers(digits);
    db.train("day", "timeProperty: 'day'");
    db.train("m", "timeFormat: '" + format + "'");
    double[] expected = db.scores("day", "asOf: date('2023-09-05')");
    db.run("CALL gds.graph.project('g', 'Person', 'SENT', {relationshipProperties: 'at'})");
    for (String events :
        List.of(
            "",
            ", eventGraph: 'g'",
            ", eventQuery: 'MATCH (source)-[r:SENT]->(target) RETURN source, target, r.at AS"
                + " time'")) {
      assertSame(db.scores("m", "asOf: " + asOf + events), expected);
    }
    assertSame(
        db.numbers(Database.scoring("m", "").replace("target: b", "target: b, time: " + asOf)),
        expected);
    db.assertFails(Database.scoring("m", "asOf: 20231399"), "20231399", "`timeFormat` '" + format);
    db.assertFails(Database.scoring("m", "asOf: " + asOf + ".5"), "`timeFormat`");
  }

  @Test
  void aModelTrainedOnPlainNumbersKeepsReadingThemSo() {
    daysAsIntegers("d.year * 10000 + d.month * 100 + d.day");
    assertThat(db.train("m", "").get("warnings").toString()).contains("timeFormat: 'yyyyMMdd'");
    assertSame(
        db.scores("m", "timeFormat: 'yyyyMMdd', asOf: 20230905"), db.scores("m", "asOf: 20230905"));
    assertThat(db.train("further", "initialModel: 'm', timeFormat: 'yyyyMMdd'").get("trainEnd"))
        .isInstanceOf(Long.class);
    assertThat(db.run("CALL tawrmac.backtest('further', {scorers: 'habits'})")).isNotEmpty();
  }
}
