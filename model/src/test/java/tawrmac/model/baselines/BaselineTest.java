package tawrmac.model.baselines;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tawrmac.model.Logs;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Moment;
import tawrmac.model.events.NodeTable;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.tensor.Backend;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;

class BaselineTest {

  private static final TemporalGraph GRAPH =
      Logs.graph(Logs.parse("aX0 aX1 bX2 bY3 cZ4 dZ5 eZ6 fZ7 aW8"), 5);

  /** The targets in the order of the baseline's last setting, which has the slowest decay. */
  private static String order(Baseline baseline) {
    NodeTable nodes = GRAPH.log().nodes();
    List<Baseline.Setting> settings = baseline.settings();
    Cutoff cutoff = GRAPH.log().cutoff(Moment.of(9L));
    IntToDoubleFunction scores =
        settings
            .get(settings.size() - 1)
            .fit(new BaselineHistory(GRAPH, cutoff, () -> {}))
            .of(nodes.indexOf('a'), cutoff);
    return Stream.of('W', 'X', 'Y', 'Z')
        .sorted(Comparator.comparingDouble(name -> -scores.applyAsDouble(nodes.indexOf(name))))
        .map(String::valueOf)
        .collect(Collectors.joining());
  }

  @Test
  void eachBaselineRanksAsItsDefinitionSays() {
    assertThat(order(Baseline.TRENDING)).isEqualTo("ZXWY");
    assertThat(order(Baseline.HABITS)).isEqualTo("XWZY");
    assertThat(order(Baseline.LATEST_PARTNERS)).isEqualTo("WXZY");
    assertThat(order(Baseline.ALSO_LINKED)).containsSubsequence("Y", "Z");
    assertThat(order(Baseline.EASE)).containsSubsequence("Y", "Z");
  }

  @Test
  void alsoLinkedBothWaysReachesTargetsFromASourceThatHasOnlyReceived() {
    TemporalGraph graph = Logs.graph(Logs.parse("ba0 cb1 cd2 ef3 gf4"), 5);
    NodeTable nodes = graph.log().nodes();
    Cutoff cutoff = graph.log().cutoff(Moment.of(5L));
    ToDoubleFunction<Baseline> scoreOfD =
        baseline ->
            baseline
                .settings()
                .get(baseline.settings().size() - 1)
                .fit(new BaselineHistory(graph, cutoff, () -> {}))
                .of(nodes.indexOf('a'), cutoff)
                .applyAsDouble(nodes.indexOf('d'));

    assertThat(scoreOfD.applyAsDouble(Baseline.ALSO_LINKED_BOTH_WAYS)).isPositive();
    assertThat(scoreOfD.applyAsDouble(Baseline.ALSO_LINKED)).isNegative();
  }

  @Test
  void decayedCountsAreTheSumOverEventsInAnyOrderOfAsking() {
    EventLog log = Logs.random(1, 8, 200);
    BaselineHistory history = new BaselineHistory(Logs.graph(log, 10), log.cutoffAt(100), () -> {});
    DecayedCounts counts = new DecayedCounts(history, 0.2);
    for (int event : new int[] {100, 150, 120, 199}) {
      Cutoff cutoff = log.cutoffAt(event);
      double span = log.offset(100) - log.offset(0);
      ToDoubleFunction<IntPredicate> plain =
          counted ->
              IntStream.range(0, cutoff.events())
                  .filter(counted)
                  .mapToDouble(
                      earlier ->
                          Math.pow(0.5, (cutoff.offset() - log.offset(earlier)) / span / 0.2))
                  .sum();
      assertThat(counts.ofTarget(3, cutoff))
          .isCloseTo(plain.applyAsDouble(earlier -> log.target(earlier) == 3), within(1e-9));
      for (int pair = 0; pair < 64; pair++) {
        int source = pair / 8;
        int target = pair % 8;
        assertThat(counts.ofPair(source, target, cutoff))
            .isCloseTo(
                plain.applyAsDouble(
                    earlier ->
                        source != target
                            && log.source(earlier) == source
                            && log.target(earlier) == target),
                within(1e-9));
      }
    }
  }

  @Test
  void anInverseInBlocksTimesItsMatrixIsTheIdentityAndCanBeStoppedBetweenThem() {
    int size = 1100;
    Random random = new Random(1);
    float[] values = new float[size * 20];
    IntStream.range(0, values.length).forEach(i -> values[i] = random.nextFloat() / 10);
    float[] identity = new float[size * size];
    IntStream.range(0, size).forEach(i -> identity[i * size + i] = 1);
    AtomicInteger checks = new AtomicInteger();
    try (Backend backend = new Backend("cpu");
        Scope scope = backend.scope()) {
      Tensor rows = scope.floats(values, size, 20);
      Tensor gram = rows.matmul(rows.transpose(0, 1)).add(scope.floats(identity, size, size));
      float[] product = Ease.inverse(scope, gram, checks::incrementAndGet).matmul(gram).toArray();
      assertThat(
              IntStream.range(0, identity.length)
                  .mapToDouble(i -> Math.abs(product[i] - identity[i]))
                  .max()
                  .orElseThrow())
          .isLessThan(1e-3);
    }
    assertThat(checks).hasValue(5);
  }
}
