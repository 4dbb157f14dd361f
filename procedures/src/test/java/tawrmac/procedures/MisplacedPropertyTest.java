package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An error about a property says where it is, and the keys that it offers must train. */
class MisplacedPropertyTest extends CypherTest {
  private static final String ORDERS =
      "eventNode: {label: 'Order', toSource: '<PLACED', toTarget: 'CONTAINS>'}";

  private static void movies() {
    db.run(
        "UNWIND range(0, 199) AS i MERGE (p:Person {id: i % 23}) MERGE (m:Movie {released: 1970 + i"
            + " / 4}) CREATE (p)-[:ACTED_IN {roles: ['Lead']}]->(m), (p)-[:RATED {stars: 3,"
            + " ratedOn: 1971 + i / 4}]->(m)");
  }

  private static void orders() {
    db.run(
        "UNWIND range(0, 199) AS i MERGE (c:Customer {id: i % 23}) MERGE (p:Product {id: i % 17,"
            + " price: i % 17}) CREATE (c)-[:PLACED {paid: i}]->(:Order {date: date('2025-01-01') +"
            + " duration({days: i})})-[:CONTAINS {shipped: i}]->(p)");
  }

  /** The number of events that a training reads with these keys, and maybe more. */
  private static Object train(String keys, String more) {
    return db.value(
        "CALL tawrmac.train('m', {components: 'history', maxEpochs: 1, questionsPerEpoch: 20,"
            + " overwrite: true, "
            + keys
            + (more.isEmpty() ? "" : ", " + more)
            + "}) YIELD modelInfo RETURN modelInfo.eventCount");
  }

  private static String error(String keys) {
    return catchThrowable(() -> train(keys, "")).getMessage();
  }

  /** The entries of the map in the message that begins with this key. */
  private static String offered(String message, String key) {
    assertThat(message).contains("{" + key);
    return message.substring(message.indexOf("{" + key) + 1).split("}( in place|\\.)", -1)[0];
  }

  @ParameterizedTest
  @ValueSource(strings = {"'released'", "'relaesed'", "'released', missingTime: 'skip'"})
  void aTimeOnTheNodesIsReadByAQuery(String time) {
    movies();
    String message = error("relationshipTypes: 'ACTED_IN', timeProperty: " + time);
    assertThat(message).contains("`released` is on the Movie nodes").doesNotContain("skip");
    assertThat(train(offered(message, "eventQuery"), "")).isEqualTo(200L);
  }

  @Test
  void theQueryQuotesNamesAndSkipsOnlyTheNodesWithoutATime() {
    db.run(
        "UNWIND range(0, 199) AS i MERGE (p:Person {id: i % 23}) CREATE (p)<-[:`WON'T"
            + " ``SEE`]-(:Movie {`out in`: CASE WHEN i > 9 THEN i END})");
    String message = error("relationshipTypes: \"WON'T `SEE\", timeProperty: 'out in'");
    assertThat(train(offered(message, "eventQuery"), "")).isEqualTo(190L);
  }

  @Test
  void oneTypeMayHaveItsOwnTimeAndAnotherItsNodes() {
    movies();
    String message =
        error("relationshipTypes: ['ACTED_IN', 'RATED'], timeProperty: ['ratedOn', 'released']");
    assertThat(message).contains("all of the type `ACTED_IN`");
    assertThat(train(offered(message, "eventQuery"), "")).isEqualTo(400L);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ratedon", "noSuchTime", "roles"})
  void theEventsOwnTimeIsOffered(String name) {
    movies();
    String keys =
        offered(error("relationshipTypes: 'RATED', timeProperty: '" + name + "'"), "timeProperty");
    assertThat(keys).isEqualTo("timeProperty: 'ratedOn'");
    assertThat(train("relationshipTypes: 'RATED'", keys)).isEqualTo(200L);
  }

  @Test
  void aTypeThatNamesItsTimeDifferentlyIsNotSkipped() {
    orders();
    String types = "relationshipTypes: ['PLACED', 'CONTAINS']";
    assertThat(train(types, offered(error(types + ", timeProperty: 'paid'"), "timeProperty")))
        .isEqualTo(400L);
    assertThat(error("relationshipTypes: 'PLACED', timeProperty: 'shipped'"))
        .contains("`shipped` is on the CONTAINS relationships");
  }

  @ParameterizedTest
  @ValueSource(strings = {"'PLACED'", "['PLACED', 'CONTAINS']"})
  void anOrderIsOfferedAsAnEventNode(String types) {
    orders();
    String keys =
        offered(error("relationshipTypes: " + types + ", timeProperty: 'date'"), "eventNode");
    assertThat(keys).contains("toSource: 'PLACED'");
    assertThat(train("timeProperty: 'date'", keys)).isEqualTo(200L);
  }

  @ParameterizedTest
  @ValueSource(strings = {"paid", "shipped"})
  void anEventNodesTimeMayBeOnItsRelationships(String name) {
    orders();
    String message = error(ORDERS + ", timeProperty: '" + name + "'");
    assertThat(message).contains("`" + name + "` is on the", "{timeProperty: 'date'}");
    assertThat(train(offered(message, "eventQuery"), "")).isEqualTo(200L);
  }

  @Test
  void aFeatureUnderTheWrongKeyIsSentToTheRightOne() {
    orders();
    String keys = ORDERS + ", timeProperty: 'date'";
    assertThat(error(keys + ", relationshipProperties: 'price'"))
        .contains("in `featureProperties`");
    assertThat(error(keys + ", featureProperties: 'shipped'"))
        .contains("in `relationshipProperties`");
    assertThat(train(keys, "featureProperties: 'price', relationshipProperties: 'shipped'"))
        .isEqualTo(200L);
  }
}
