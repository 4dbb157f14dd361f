package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The guide's recipe for ratings. */
class RatingsTest extends CypherTest {
  @Test
  void likesAndDislikesAsTwoTypesKeepADislikedGenreOffTheList() {
    // Each user rates two of six genres equally often: one with 4 or 5 stars, and one with 1 or 2.
    Random random = new Random(1);
    List<List<Integer>> ratings =
        IntStream.range(0, 2400)
            .mapToObj(
                at -> {
                  int user = random.nextInt(90);
                  boolean likes = random.nextBoolean();
                  int genre = (likes ? user : user + 1 + user / 6 % 5) % 6;
                  return List.of(
                      user,
                      6 * random.nextInt(40) + genre,
                      (likes ? 4 : 1) + random.nextInt(2),
                      at);
                })
            .toList();
    db.run(
        "UNWIND $ratings AS r MERGE (u:User {id: r[0]}) MERGE (m:Movie {id: r[1]}) MERGE"
            + " (u)-[x:RATED]->(m) ON CREATE SET x.stars = r[2], x.at = r[3]",
        "ratings",
        ratings);
    db.train(
        "m",
        "relationshipTypes: null, timeProperty: null, eventQuery: \"MATCH"
            + " (source)-[r:RATED]->(target) RETURN source, target, r.at AS time, CASE WHEN r.stars"
            + " >= 4 THEN 'LIKED' ELSE 'DISLIKED' END AS type\", targetRelationshipType: 'LIKED',"
            + " preset: 'fast', maxEpochs: 2");
    String offers =
        "CALL tawrmac.predict.stream('m', {topK: 5, excludeRelationshipTypes: 'RATED'}) YIELD"
            + " source, target RETURN ";
    assertThat(db.number(offers + "avg(toInteger(target.id % 6 = source.id % 6))"))
        .isGreaterThan(0.9);
    assertThat(db.number(offers + "sum(COUNT { (source)--(target) })")).isZero();
  }
}
