package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.neo4j.graphdb.Transaction;
import tawrmac.model.format.Envelope;

class CatalogTest extends CypherTest {
  @Test
  void listsOverwritesAndDrops() {
    db.sample().train("m", "");
    assertThat(db.run("CALL tawrmac.model.exists('m')"))
        .containsExactly(Map.of("modelName", "m", "exists", true));
    assertThat(db.run("CALL tawrmac.model.list('other')")).isEmpty();
    double[] first = db.scores("m", "");
    assertThatThrownBy(() -> db.train("m", ""))
        .hasMessageContainingAll("already exists", "overwrite: true");
    db.train("m", "overwrite: true, randomSeed: 1");
    assertDifferent(db.scores("m", ""), first);
    assertThat(
            db.value(
                "CALL tawrmac.model.drop('m') YIELD modelType, trainConfig, creationTime RETURN"
                    + " [modelType, trainConfig.randomSeed, creationTime <= datetime.realtime()]"))
        .isEqualTo(List.of("linkPrediction", 1L, true));
    assertThat(db.run("CALL tawrmac.model.drop('m', false)")).isEmpty();
    db.assertFails("CALL tawrmac.model.drop('m')", "no model named `m`");
    db.assertFails("CALL tawrmac.model.exists(null)", "`modelName` must be a string");
    db.assertFails(Database.scoring("m", ""), "no model named `m`");
  }

  @Test
  void aModelBelongsToItsTransaction() {
    db.sample();
    try (Transaction tx = db.service().beginTx()) {
      tx.execute("CALL tawrmac.train('m', {" + Database.QUICK + "})").next();
      assertThat(tx.execute(Database.scoring("m", "")).stream().count()).isEqualTo(50);
    }
    assertThat(db.run("CALL tawrmac.model.list()")).isEmpty();
  }

  @Test
  void aDamagedModelIsNamedListedAndDroppable() {
    db.sample().train("m", "");
    db.scores("m", "");
    byte[] data = (byte[]) db.value("CALL tawrmac.model.export('m')");
    assertThatThrownBy(
            () ->
                db.run("CALL tawrmac.model.import('cut', $data)", "data", Arrays.copyOf(data, 999)))
        .hasMessageContaining("truncated");
    data[999] ^= 1;
    db.run("MATCH (m:__TawrmacModel) SET m.data = $data", "data", data);
    db.assertFails(Database.scoring("m", ""), "The stored model `m` cannot be opened", "altered");
    assertThat(db.value("CALL tawrmac.model.drop('m') YIELD modelType RETURN modelType"))
        .isEqualTo("unreadable");
  }

  /**
   * Each format version's model must open for ever, and give the answers that it gave when it was
   * saved.
   */
  @Test
  void aModelOfEveryFormatVersionGivesItsOriginalAnswers() throws IOException {
    // Ties are ordered by node id, which differs from run to run, so these events have none.
    db.sample()
        .run(
            "MATCH (a)-[r:SENT]->() SET r.at = r.at + a.id / 100.0, r.size = r.at % 7, a.team ="
                + " a.id / 10, a.odd = a.id % 2");
    db.run(
        "MATCH (a)-[r:SENT]->() WITH a, r.at AS at, collect(r) AS tied WHERE size(tied) > 1 FOREACH"
            + " (r IN tied | DELETE r)");
    for (int version = 1; version <= Envelope.VERSION; version++) {
      Path folder = Path.of("src/test/resources/models");
      Path model = folder.resolve("format-" + version + ".tawrmac");
      Path answers = folder.resolve("format-" + version + ".txt");
      if (Boolean.getBoolean("tawrmac.update")
          && version == Envelope.VERSION
          && !Files.exists(model)) {
        db.train(
            "base",
            "maxEpochs: 3, relationshipProperties: 'size', featureProperties: 'team',"
                + " nodeKeyProperty: 'id', memoryDimension: 8, historyDimension: 8, headDimension:"
                + " 8, embeddingDimension: 16");
        db.run(
            "CALL tawrmac.classify.train('new', {baseModel: 'base', targetProperty: 'odd',"
                + " hiddenDimension: 4, maxEpochs: 3})");
        Files.write(model, (byte[]) db.value("CALL tawrmac.model.export('new')"));
        Files.write(answers, DoubleStream.of(answers("new")).mapToObj(String::valueOf).toList());
      }
      db.run(
          "CALL tawrmac.model.import('saved', $data, {overwrite: true})",
          "data",
          Files.readAllBytes(model));
      assertSame(
          answers("saved"),
          Files.readAllLines(answers).stream().mapToDouble(Double::parseDouble).toArray());
    }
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
