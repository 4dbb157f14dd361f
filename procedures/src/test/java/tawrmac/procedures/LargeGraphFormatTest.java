package tawrmac.procedures;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A model of each format must keep its answers on the {@link Marketplace}, where budgets and ties
 * decide them. Each model was trained by the release that wrote its format.
 */
@Timeout(1800)
class LargeGraphFormatTest {
  /** The busiest sources and targets, and some of every other kind. */
  private static final String SOME =
      "MATCH (n:Member) WHERE n.id % 131 = 0 OR n.id IN [1, 1498, 1499] WITH n ORDER BY n.id WITH"
          + " collect(n) AS some ";

  /** Its own, as tied events are ordered by node ids, which a used database deals anew. */
  private static Database db;

  @BeforeAll
  static void start() {
    db = new Database(builder -> builder);
    db.run(Marketplace.CREATE, "nodes", Marketplace.NODES, "events", Marketplace.events());
  }

  @AfterAll
  static void stop() {
    db.close();
  }

  @ParameterizedTest
  @MethodSource("tawrmac.procedures.FormatTest#versions")
  void aSavedModelGivesItsRecordedAnswers(int version) throws IOException {
    Path model = Recorded.FOLDER.resolve("format-" + version + "-large.tawrmac");
    if (Recorded.isWanted(version, model)) {
      db.run(
          "CALL tawrmac.train('new', {relationshipTypes: ['BOUGHT', 'VIEWED'],"
              + " targetRelationshipType: 'BOUGHT', timeProperty: 'at', relationshipProperties:"
              + " 'amount', featureProperties: 'group', nodeKeyProperty: 'id', historyDimension: 8,"
              + " memoryDimension: 8, headDimension: 8, embeddingDimension: 16, maxEpochs: 1})");
      Files.write(model, (byte[]) db.value("CALL tawrmac.model.export('new')"));
    }
    Recorded.load(db, model);
    Recorded.assertAnswers(
        version,
        "-large.txt",
        Stream.of(
                lists("sourceNodes: some"),
                lists("sourceNodes: some, newLinksOnly: true, candidates: 12, asOf: 1150015"),
                lists("sourceNodes: some, orientation: 'UNDIRECTED'"),
                lists("targetNodes: some[..5], topKPer: 'target'"),
                db.numbers(
                    SOME
                        + "UNWIND range(0, 99) AS i WITH collect({source: some[i % 15], target:"
                        + " some[i % 7], time: 1000000 + 2310 * i}) AS pairs CALL"
                        + " tawrmac.score.stream('saved', pairs) YIELD probability RETURN"
                        + " probability"),
                db.numbers(
                    SOME
                        + "CALL tawrmac.embed.stream('saved', {nodes: [some[0], some[-1]]}) YIELD"
                        + " embedding UNWIND embedding AS x RETURN x"))
            .flatMapToDouble(DoubleStream::of)
            .toArray());
    if (version >= 4) {
      Recorded.assertAnswers(
          version,
          "-large-baskets.txt",
          db.numbers(
              SOME
                  + "UNWIND range(1, 6) AS size CALL tawrmac.recommend.stream('saved',"
                  + " some[..size], {topK: 4, sourceNode: [null, some[-1]][size % 2]}) YIELD"
                  + " target, probability WITH * ORDER BY size, target.id UNWIND [target.id,"
                  + " probability] AS x RETURN x"));
      Recorded.assertAnswers(
          version,
          "-large-anomalies.txt",
          db.numbers(
              "CALL tawrmac.anomaly.stream('saved', {from: 1200000}) YIELD surprise LIMIT 100"
                  + " RETURN surprise"));
    }
  }

  /** Ordered by id within a list, as rounding may swap two neighbours. */
  private static double[] lists(String keys) {
    return db.numbers(
        SOME
            + "CALL tawrmac.predict.stream('saved', {topK: 4, "
            + keys
            + "}) YIELD source, target, probability WITH * ORDER BY source.id, target.id UNWIND"
            + " [source.id * 10000 + target.id, probability] AS x RETURN x");
  }
}
