package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import tawrmac.model.format.Envelope;

/**
 * Each format version's model must open for ever, and give the answers that it gave when it was
 * saved.
 */
@Timeout(1800)
class FormatTest {

  /** Its own, as equal candidates are ordered by node ids, which a used database deals anew. */
  private static Database db;

  @BeforeAll
  static void start() {
    db = new Database(builder -> builder);
    db.sample()
        .run(
            "MATCH (a)-[r:SENT]->() SET r.at = r.at + a.id / 100.0, r.size = r.at % 7, a.team ="
                + " a.id / 10, a.odd = a.id % 2");
    db.run(
        "MATCH (a)-[r:SENT]->() WITH a, r.at AS at, collect(r) AS tied WHERE size(tied) > 1 FOREACH"
            + " (r IN tied | DELETE r)");
  }

  @AfterAll
  static void stop() {
    db.close();
  }

  /** The released ones. */
  static IntStream versions() {
    return IntStream.rangeClosed(1, 4);
  }

  @ParameterizedTest
  @MethodSource("versions")
  void aSavedModelGivesItsOriginalAnswers(int version) throws IOException {
    load(version);
    Recorded.assertAnswers(version, ".txt", answers("saved"));
    assertThat(db.run("CALL tawrmac.classify.stream('saved')")).hasSize(Database.PEOPLE);
    Recorded.assertAnswers(version, "-predictions.txt", predictions("saved"));
    assertBasketsAndAnomalies(version, "");
  }

  @ParameterizedTest
  @CsvSource({"2, -questions", "3, -horizon", "4, -horizon"})
  void aSavedModelWithAHorizonATargetTypeAndCategoriesGivesItsOriginalAnswers(
      int version, String suffix) throws IOException {
    Path model = Recorded.FOLDER.resolve("format-" + version + suffix + ".tawrmac");
    if (Recorded.isWanted(version, model)) {
      db.train(
          "asking",
          "relationshipTypes: null, timeProperty: null, eventQuery: 'MATCH"
              + " (source)-[r:SENT]->(target) RETURN source, target, r.at AS time, toString(r.size"
              + " < 4) AS type, [toString(source.odd)] AS features', targetRelationshipType:"
              + " 'true', horizon: 200, featureProperties: 'team', categoricalProperties: 'team',"
              + " preset: 'fast', historyDimension: 8");
      Files.write(model, (byte[]) db.value("CALL tawrmac.model.export('asking')"));
    }
    Recorded.load(db, model);
    Recorded.assertAnswers(version, suffix + ".txt", predictions("saved"));
    assertBasketsAndAnomalies(version, suffix);
    String acting = "CALL tawrmac.activity.stream('saved') YIELD probability RETURN probability";
    if (version == 2) {
      db.assertFails(acting, "earlier format", "Train a new model");
    } else {
      Recorded.assertAnswers(version, "-activity.txt", db.numbers(acting));
      Recorded.assertAnswers(
          version,
          "-audience.txt",
          db.numbers(
              "CALL tawrmac.predict.stream('saved', {topKPer: 'target', topK: 1, candidates: 25})"
                  + " YIELD source, probability UNWIND [source.id, probability] AS x RETURN x"));
    }
    // A refresh that was written for an earlier format still works, and keeps that format.
    db.run(
        "CALL tawrmac.train('refreshed', {initialModel: 'saved', preset: 'fast', maxEpochs: 1,"
            + " overwrite: true})");
    assertThat(Envelope.open((byte[]) db.value("CALL tawrmac.model.export('refreshed')")).version())
        .isEqualTo(version);
  }

  @ParameterizedTest
  @MethodSource("versions")
  void aSavedModelServesAsInitialModelAndBaseModel(int version) throws IOException {
    load(version);
    String train =
        "CALL tawrmac.train($name, {initialModel: 'saved', maxEpochs: 1, learningRate: $rate,"
            + " overwrite: true"
            + Database.SHORT_EPOCH
            + "})";
    db.run(train, "name", "same", "rate", 1e-9);
    CypherTest.assertSame(predictions("same"), predictions("saved"));
    db.run(train, "name", "further", "rate", 0.01);
    CypherTest.assertDifferent(db.scores("further", ""), db.scores("saved", ""));
    db.run(
        "CALL tawrmac.classify.train('again', {baseModel: 'same', targetProperty: 'odd',"
            + " hiddenDimension: 4, maxEpochs: 3, overwrite: true})");
    CypherTest.assertSame(db.scores("again", ""), db.scores("saved", ""));
    assertThat(db.run("CALL tawrmac.classify.stream('again')")).hasSize(Database.PEOPLE);
  }

  /** Earlier formats answer for a basket as well as they can, and nothing of that was released. */
  private static void assertBasketsAndAnomalies(int version, String suffix) throws IOException {
    String baskets =
        "MATCH (a:Person {id: 3}), (b:Person) WHERE b.id % 9 = 0 UNWIND [a, null] AS source CALL"
            + " tawrmac.recommend.stream('saved', [a, b], {sourceNode: source, topK: 3}) YIELD"
            + " target, probability UNWIND [target.id, probability] AS x RETURN x";
    // Where events lie close together, a percentile magnifies rounding several times.
    String anomalies =
        "CALL tawrmac.anomaly.stream('saved', {from: 2750}) YIELD surprise, percentile UNWIND"
            + " [surprise, percentile / 10] AS x RETURN x";
    if (version >= 4) {
      Recorded.assertAnswers(version, suffix + "-baskets.txt", db.numbers(baskets));
      Recorded.assertAnswers(version, suffix + "-anomalies.txt", db.numbers(anomalies));
      return;
    }
    db.assertFails(anomalies, "earlier format", "Train a new model");
    if (version == 1) {
      db.assertFails(baskets, "has no ranker", "Train a new model");
    } else {
      assertThat(db.numbers(baskets)).hasSize(48);
    }
  }

  private static void load(int version) throws IOException {
    Path model = Recorded.FOLDER.resolve("format-" + version + ".tawrmac");
    if (Recorded.isWanted(version, model)) {
      db.train(
          "base",
          "maxEpochs: 3, relationshipProperties: 'size', featureProperties: 'team',"
              + " nodeKeyProperty: 'id', memoryDimension: 8, historyDimension: 8, headDimension:"
              + " 8, embeddingDimension: 16");
      db.run(
          "CALL tawrmac.classify.train('new', {baseModel: 'base', targetProperty: 'odd',"
              + " hiddenDimension: 4, maxEpochs: 3})");
      Files.write(model, (byte[]) db.value("CALL tawrmac.model.export('new')"));
    }
    Recorded.load(db, model);
  }

  /** With few candidates, so that the choice of them shows. */
  private static double[] predictions(String model) {
    return db.numbers(
        "UNWIND [false, true] AS fresh MATCH (p:Person) WHERE p.id % 9 = 0 CALL"
            + " tawrmac.predict.stream($m, {sourceNodes: p, topK: 4, candidates: 6, newLinksOnly:"
            + " fresh}) YIELD target, probability UNWIND [target.id, probability] AS x RETURN x",
        "m", model);
  }

  private static double[] answers(String model) {
    String person = "MATCH (p:Person {id: 3}) ";
    return Stream.of(
            db.scores(model, ""),
            db.numbers(
                person
                    + "CALL tawrmac.embed.stream($m, {nodes: p}) YIELD embedding UNWIND embedding"
                    + " AS x RETURN x",
                "m",
                model),
            db.numbers(
                person
                    + "CALL tawrmac.classify.stream($m, {nodes: p}) YIELD probabilities UNWIND"
                    + " probabilities AS x RETURN x",
                "m",
                model))
        .flatMapToDouble(DoubleStream::of)
        .toArray();
  }
}
