package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Each graph leaves a model one thing to learn, so that must be the first reason. */
class ReasonsTest extends CypherTest {
  private static List<String> reasons(String source, String target) {
    return db.column(
        String.class,
        "MATCH (a:"
            + source
            + "), (b:"
            + target
            + ") CALL tawrmac.explain('m', a, b) YIELD reasons UNWIND reasons AS reason RETURN"
            + " reason");
  }

  @Test
  void aRegularPartnersEventsComeFirstAndNodesGoByTheirNames() {
    // Each writes 21 times to one partner.
    db.create(30, IntStream.range(0, 630).mapToObj(i -> List.of(i % 30, (i + 1) % 30, i)).toList());
    db.train("m", "preset: 'fast', maxEpochs: 2");
    db.run("MATCH (a:Person {id: 0}), (b:Person {id: 1}) SET a.name = 'Ada', b.title = 'Bo'");
    assertThat(reasons("Person {id: 0}", "Person {id: 1}"))
        .first()
        .isEqualTo("Ada and Bo have had 21 events, the latest at 600.");
    assertThat(
            db.value(
                "MATCH (a {name: 'Ada'}), (b {title: 'Bo'}) CALL tawrmac.explain('m', a, b,"
                    + " {nodeKeyProperty: 'id', asOf: 600}) YIELD reasons RETURN reasons[0]"))
        .isEqualTo("0 and 1 have had 20 events, the latest at 570.");
  }

  @Test
  void anUnsoldProductIsExplainedByItsCategory() {
    Shops.withAisles(db);
    db.run("MATCH (n) SET n.name = labels(n)[0] + ' ' + n.id");
    db.train("m", Shops.KEYS + ", components: 'history', featureProperties: ['id', 'aisle']");
    assertThat(reasons("Customer {id: 3}", "Product {id: 398}").get(0))
        .matches(
            "Product 398 has the same `aisle` as (Product \\d*[38], )+from the history of Customer"
                + " 3.");
    assertThat(reasons("Customer {id: 4}", "Product {id: 398}"))
        .noneMatch(reason -> reason.contains("aisle"));
  }

  @Test
  @Tag("slow")
  void aNewLinkIsExplainedByAPathThatExists() {
    Shops.withAisles(db);
    db.run("MATCH (n) SET n.name = labels(n)[0] + ' ' + n.id");
    db.train("m", Shops.KEYS + ", components: 'spread'");
    assertThat(
            db.column(
                Boolean.class,
                "MATCH (c:Customer {id: 3}) CALL tawrmac.predict.stream('m', {sourceNodes: c, topK:"
                    + " 1, newLinksOnly: true}) YIELD target CALL tawrmac.explain('m', c, target)"
                    + " YIELD reasons RETURN EXISTS { (c)-->(p)<--(other)-->(target) WHERE"
                    + " reasons[0] = 'A path leads from Customer 3 through ' + p.name + ' and ' +"
                    + " other.name + ' to ' + target.name + '.' }"))
        .containsExactly(true);
  }

  @Test
  void eventsOfTheOtherTypesCountAsHistory() {
    Shops.withViews(db);
    db.train(
        "m",
        Shops.KEYS
            + ", components: 'history', relationshipTypes: ['BOUGHT', 'CARTED', 'VIEWED'],"
            + " targetRelationshipType: 'BOUGHT'");
    db.run("CREATE (:Customer {name: 'Ada'})-[:CARTED {at: 9400}]->(:Product {name: 'Lamp'})");
    assertThat(reasons("Customer {name: 'Ada'}", "Product {name: 'Lamp'}"))
        .contains("Ada and Lamp have had 1 event, at 9400.");
  }
}
