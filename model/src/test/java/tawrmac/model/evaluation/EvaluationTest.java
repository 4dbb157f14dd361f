package tawrmac.model.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tawrmac.model.Logs;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.metrics.Metrics;
import tawrmac.model.metrics.RankMetrics;
import tawrmac.model.sampling.Pairs;

class EvaluationTest {
  @Test
  void areasMatchWorkedValues() {
    // Ranked: + - + - +, so the precisions are 1, 2/3 and 3/5, and three of six pairs are in order.
    Metrics.Areas plain = Metrics.areas(new double[] {0.9, 0.7, 0.1}, new double[] {0.8, 0.3});
    assertThat(plain.ap()).isCloseTo((1 + 2.0 / 3 + 0.6) / 3, within(1e-12));
    assertThat(plain.auc()).isEqualTo(0.5);
    // Two positives and a negative tie at the top; then come one positive and two negatives.
    Metrics.Areas tied = Metrics.areas(new double[] {1, 1, 0}, new double[] {1, 0, 0});
    assertThat(tied.ap()).isCloseTo((2.0 / 3 + 2.0 / 3 + 0.5) / 3, within(1e-12));
    assertThat(tied.auc()).isCloseTo(6.0 / 9, within(1e-12));
    assertThat(Metrics.areas(new double[] {5, 5}, new double[] {5, 5}))
        .isEqualTo(new Metrics.Areas(0.5, 0.5));
  }

  @Test
  void tiesTakeTheMiddleRank() {
    assertThat(Metrics.rankOfFirst(new double[] {2, 3, 2, 2, 1})).isEqualTo(3);
  }

  @Test
  void macroF1MatchesAWorkedValue() {
    assertThat(Metrics.macroF1(new int[] {0, 0, 0, 1}, new int[] {0, 0, 1, 1}, 3))
        .isCloseTo((0.8 + 2.0 / 3) / 2, within(1e-12));
  }

  @Test
  void batchMeansDifferFromPooledFigures() {
    // Each batch is in perfect order, but the second's negatives outscore the first's positives.
    Metrics.BatchedAreas figures =
        Metrics.batched(
            IntStream.range(0, 800)
                .mapToDouble(i -> (i < 400 ? 0 : 2) + (i % 2 == 0 ? 1 : 0))
                .toArray());
    assertThat(figures.perBatch().auc()).isEqualTo(1);
    assertThat(figures.pooled().auc()).isEqualTo(0.75);
  }

  @ParameterizedTest
  @ValueSource(strings = {"HISTORICAL", "INDUCTIVE"})
  void hardNegativesAreDistinctPairsSeenBeforeTheBatchAndAbsentFromIt(
      Evaluation.NegativeSampling kind) {
    EventLog log = Logs.random(2, 90, 4000);
    TemporalGraph graph = Logs.graph(log, 200);
    int start = log.tieStart(2000);
    Pairs labelledPairs =
        new Evaluation(
                graph,
                new SamplingPools(graph),
                IntStream.range(3600, 3800).toArray(),
                start,
                4000,
                1)
            .labelledPairs(kind);
    BiFunction<Integer, Integer, Set<List<Integer>>> pairsIn =
        (from, to) ->
            IntStream.range(from, to)
                .mapToObj(event -> List.of(log.source(event), log.target(event)))
                .collect(Collectors.toSet());
    assertThat(
            IntStream.range(0, 200)
                .mapToObj(
                    i -> List.of(labelledPairs.source(2 * i + 1), labelledPairs.target(2 * i + 1))))
        .doesNotHaveDuplicates()
        .isSubsetOf(pairsIn.apply(0, log.tieStart(3600)))
        .doesNotContainAnyElementsOf(pairsIn.apply(log.tieStart(3600), log.tieEnd(3799)))
        .doesNotContainAnyElementsOf(
            pairsIn.apply(
                kind == Evaluation.NegativeSampling.INDUCTIVE ? 0 : 3600,
                kind == Evaluation.NegativeSampling.INDUCTIVE ? start : 3601));
  }

  @Test
  void whenIdlePairsRunOutBothEndsOfANegativeAreRandom() {
    EventLog log = Logs.parse("BX1 CY2 " + "AX3 ".repeat(99) + "AX3");
    TemporalGraph graph = Logs.graph(log, 200);
    Pairs labelledPairs =
        new Evaluation(
                graph, new SamplingPools(graph), IntStream.range(2, 102).toArray(), 2, 102, 1)
            .labelledPairs(Evaluation.NegativeSampling.INDUCTIVE);
    assertThat(
            IntStream.range(0, 100)
                .mapToObj(i -> (char) log.nodes().id(labelledPairs.source(2 * i + 1))))
        .containsOnly('A', 'B', 'C');
  }

  @Test
  void baselinesAndRanksMatchAWorkedExample() {
    EventLog log = Logs.parse("AB1 CA2 DE3 AB4 AD5");
    TemporalGraph graph = Logs.graph(log, 200);
    Evaluation evaluation =
        new Evaluation(graph, new SamplingPools(graph), new int[] {3, 4}, 3, 5, 1);
    Pairs pairs = new Pairs();
    "BCED"
        .chars()
        .forEach(
            target ->
                pairs.add(log.nodes().indexOf('A'), log.nodes().indexOf(target), log.cutoffAt(3)));
    assertThat(evaluation.baselines().get("edgeBank").score(pairs)).containsExactly(1, 0, 0, 0);
    double[] recency = evaluation.baselines().get("recency").score(pairs);
    assertThat(List.of(recency[3], recency[2], recency[0], recency[1]))
        .isSorted()
        .doesNotHaveDuplicates();
    // Later, a partner one event old scores as much as one did then.
    assertThat(
            evaluation
                .baselines()
                .get("recency")
                .score(
                    new Pairs()
                        .add(log.source(2), log.target(2), log.cutoffAt(3))
                        .add(log.source(3), log.target(3), log.cutoffAt(4))))
        .containsOnly(recency[1] + 1);
    // Among the targets A, B, D and E: B is first; then D is behind B and tied with two others.
    RankMetrics ranks = evaluation.rank(evaluation.baselines().get("edgeBank"), 10, 10);
    assertThat(
            List.<Number>of(
                ranks.mrr(), ranks.hitsAt10(), ranks.count(), evaluation.rankedTargets(10)))
        .containsExactly((1 + 1.0 / 3) / 2, 1.0, 2L, 4);
  }
}
