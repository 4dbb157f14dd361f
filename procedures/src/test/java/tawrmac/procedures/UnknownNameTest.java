package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UnknownNameTest extends CypherTest {
  private static String call(String procedure, String key) {
    return "CALL tawrmac." + procedure + "('m', {" + key + ": 1})";
  }

  @ParameterizedTest
  @CsvSource({
    "predict.stream, topk_, topK",
    "predict.stream, sourceNode, sourceNodes",
    "predict.stream, new_links_only, newLinksOnly",
    "anomaly.stream, sourceNode, sourceNodes",
    "train, horizen, horizon",
    "train, epochs, maxEpochs",
    "train, seed, randomSeed",
    "train, featureProperty, featureProperties"
  })
  void aNearSpellingIsSuggested(String procedure, String key, String meant) {
    db.assertFails(call(procedure, key), "key `" + key + "`. Did you mean `" + meant + "`?");
  }

  @ParameterizedTest
  @CsvSource({
    "predict.stream, offset",
    "predict.stream, diversity",
    "predict.stream, amount",
    "predict.write, weightProperty",
    "train, amount",
    "train, idProperty",
    "train, time"
  })
  void aDistantKeyIsNot(String procedure, String key) {
    db.assertFails(call(procedure, key), "key `" + key + "`. Leave it out");
  }

  @ParameterizedTest
  @CsvSource({
    "predict.stream, horizon, tawrmac.train",
    "predict.stream, horizn, `horizon` is a key of",
    "predict.stream, LIMIT, `limit` is a key of tawrmac.explain",
    "embed.stream, writeProperty, tawrmac.embed.write",
    "train, topK, tawrmac.predict.stream"
  })
  void aKeyOfAnotherProcedureIsNamedAsSuch(String procedure, String key, String phrase) {
    assertThatThrownBy(() -> db.run(call(procedure, key)))
        .hasMessageContainingAll(phrase, "but not of this procedure")
        .hasMessageNotContaining("Did you mean");
  }

  @Test
  void distantTypesLabelsAndPropertiesAreNotSuggestedEither() {
    db.sample();
    assertThatThrownBy(() -> db.train("m", "relationshipTypes: 'BOUGHT'"))
        .hasMessageContaining("`BOUGHT`. Choose from `SENT`.");
    assertThatThrownBy(() -> db.train("m", "sourceNodeLabel: 'Customer'"))
        .hasMessageContaining("`Customer`. Choose from `Person`.");
    assertThatThrownBy(() -> db.train("m", "featureProperties: 'shoeWidth'"))
        .hasMessageContaining("no property `shoeWidth`")
        .hasMessageNotContaining("Did you mean");
  }
}
