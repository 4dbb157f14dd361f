package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tawrmac.model.UserError;
import tawrmac.model.config.Key;
import tawrmac.model.config.ModelKeys;

/**
 * Random configurations on tiny and degenerate graphs give an answer or a clear error, never a
 * crash.
 */
class DegenerateTest extends CypherTest {
  private static final long[] EXTREME_TIMES = {
    Long.MIN_VALUE, -1, 0, 1L << 53, Long.MAX_VALUE - 20
  };

  private static List<?> event(String graph, int i, Random random) {
    return switch (graph) {
      case "one target" -> List.of(1 + random.nextInt(5), 0, i);
      case "all times equal" -> List.of(random.nextInt(6), random.nextInt(6), 7);
      case "only self-loops" -> List.of(i % 6, i % 6, i / 3);
      case "one huge hub" -> List.of(0, i, i / 2);
      case "extreme times" ->
          List.of(
              random.nextInt(6),
              random.nextInt(6),
              EXTREME_TIMES[i % EXTREME_TIMES.length] + i / EXTREME_TIMES.length);
      case "tiny gaps" ->
          List.of(random.nextInt(6), random.nextInt(6), i < 30 ? i * 1e-9 : i * 1e16);
      default -> List.of(0, 1, i);
    };
  }

  private static Map<String, Object> configuration(Random random) {
    Map<String, Object> keys =
        new HashMap<>(
            Map.of(
                "relationshipTypes",
                "SENT",
                "timeProperty",
                "at",
                "maxEpochs",
                1,
                "overwrite",
                true));
    BiConsumer<String, List<Object>> pick =
        (key, values) -> keys.put(key, values.get(random.nextInt(values.size())));
    for (Key<?> key : ModelKeys.SHAPE) {
      if (key.fallback() instanceof Integer) {
        pick.accept(
            key.name(),
            key.equals(ModelKeys.EMBEDDING_DIMENSION) ? List.of(2, 9) : List.of(1, 2, 3));
      }
    }
    pick.accept("batchSize", List.of(3, 50, 100_000));
    pick.accept(
        "components",
        List.of(
            "memory",
            "cooccurrence",
            "walks",
            "history",
            List.of("walks", "memory"),
            ModelKeys.COMPONENTS.fallback()));
    pick.accept("restart", List.of("learned", "degree", "none", 1));
    pick.accept("timeDecay", List.of(0, 5, 1e6));
    pick.accept("inputScale", List.of("log", "linear"));
    pick.accept("memoryCell", List.of("gru", "lstm"));
    pick.accept("neighborSampling", List.of("recent", "uniform"));
    pick.accept("orientation", List.of("NATURAL", "REVERSE", "UNDIRECTED"));
    pick.accept("trainNegatives", List.of("random", "mixed"));
    pick.accept("newNodeFraction", List.of(0, 0, 0.3));
    pick.accept("testFraction", List.of(0, 0.2));
    pick.accept("dropout", List.of(0, 0.95));
    return keys;
  }

  @ParameterizedTest
  @CsvSource({
    "one target, 40",
    "all times equal, 40",
    "only self-loops, 40",
    "one huge hub, 400",
    "extreme times, 60",
    "tiny gaps, 40",
    "one pair, 8"
  })
  void noConfigurationCrashes(String graph, int events) {
    Random random = new Random(graph.hashCode());
    db.create(events, IntStream.range(0, events).mapToObj(i -> event(graph, i, random)).toList());
    int trained = 0;
    for (int round = 0; round < 4; round++) {
      Map<String, Object> keys = configuration(random);
      Throwable refusal =
          catchThrowable(() -> db.run("CALL tawrmac.train('m', $keys)", "keys", keys));
      if (refusal != null) {
        assertThat(refusal)
            .as("%s", keys)
            .hasRootCauseInstanceOf(UserError.class)
            .hasMessageContaining("too few");
        continue;
      }
      trained++;
      String some = "MATCH (p:Person) WHERE p.id < 8 WITH collect(p) AS some ";
      assertThat(
              db.column(
                  Double.class,
                  some
                      + "CALL tawrmac.predict.stream('m', {topKPer: 'target',"
                      + " includeSelf: true}) YIELD probability RETURN probability UNION ALL CALL"
                      + " tawrmac.predict.stream('m', {includeSelf: true}) YIELD probability RETURN"
                      + " probability"))
          .as("%s", keys)
          .isNotEmpty()
          .allMatch(probability -> probability >= 0 && probability <= 1);
      assertThat(
              db.numbers(
                  some
                      + "CALL tawrmac.embed.stream('m', {nodes: some}) YIELD embedding RETURN"
                      + " reduce(sum = 0.0, x IN embedding | sum + x * x)"))
          .as("%s", keys)
          .containsOnly(new double[] {1}, ROUNDING);
      assertThat(
              db.number(
                  some
                      + "CALL tawrmac.explain('m', some[0], some[1]) YIELD probability RETURN"
                      + " probability"))
          .isBetween(0.0, 1.0);
      assertThat(
              db.column(
                  Double.class,
                  "MATCH ()-[r]->() WITH min(r.at) AS first CALL tawrmac.evaluate('m', {from:"
                      + " first, rankedEvents: 2, negativeSampling: ['random', 'historical',"
                      + " 'inductive']}) YIELD ap RETURN ap"))
          .as("%s", keys)
          .hasSize(9)
          .allMatch(ap -> ap >= 0 && ap <= 1);
      if (round < 1) {
        classifiesOrRefuses();
      }
    }
    assertThat(trained > 0).isEqualTo(!graph.equals("all times equal"));
  }

  private static void classifiesOrRefuses() {
    db.run("MATCH (a)-[r]->(b) SET a.odd = a.id % 2, b.odd = b.id % 2, r.odd = id(r) % 2");
    for (String key : List.of("targetProperty", "labelProperty")) {
      Throwable refusal =
          catchThrowable(
              () ->
                  db.run(
                      "CALL tawrmac.classify.train('c', {baseModel: 'm', maxEpochs: 2, overwrite:"
                          + " true, "
                          + key
                          + ": 'odd'})"));
      if (refusal != null) {
        assertThat(refusal).hasRootCauseInstanceOf(UserError.class);
      } else {
        assertThat(
                db.numbers(
                    "CALL tawrmac.classify.stream('c') YIELD probabilities AS p RETURN p[0] +"
                        + " p[1]"))
            .containsOnly(new double[] {1}, ROUNDING);
      }
    }
  }
}
