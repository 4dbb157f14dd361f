package tawrmac.model.factors;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.SingularOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.SingularValueDecomposition_F64;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tawrmac.model.Logs;
import tawrmac.model.VectorMath;
import tawrmac.model.events.Definitions;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventBuffer;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Moment;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.events.TimeScale;
import tawrmac.model.tensor.Backend;

class FactorsTest {
  /** The id of the first target. Sources have lower ones. */
  private static final int FIRST_TARGET = 10_000;

  private static EventLog groups(int events) {
    return groups(events, 4);
  }

  /** Groups of twenty sources, who choose mostly among their own group's four targets. */
  private static EventLog groups(int events, int groups) {
    Random random = new Random(1);
    EventBuffer buffer = new EventBuffer(0);
    for (long time = 0; time < events; time++) {
      int source = random.nextInt(20 * groups);
      int target =
          random.nextInt(20) == 0
              ? random.nextInt(4 * groups)
              : source % groups + groups * random.nextInt(4);
      buffer.add(source, FIRST_TARGET + target, Moment.of(time), new float[0], 0);
    }
    return EventLog.of(buffer, new EventBuffer(0), 0, id -> new float[0]);
  }

  private static TemporalGraph graph(EventLog log) {
    return graph(log, 800);
  }

  private static TemporalGraph graph(EventLog log, int trainingEvents) {
    return TemporalGraph.of(
        log,
        new TemporalGraph.Settings(
            new TimeScale(1, trainingEvents, trainingEvents), 1, 20, Directedness.DIRECTED));
  }

  @ParameterizedTest
  @ValueSource(ints = {4, Factors.MOST_RANK})
  void theFactorsSpanWhatAPlainSvdOfThePlainMatrixDoes(int rank) {
    int targets = 4 * rank;
    TemporalGraph graph = graph(groups(250 * rank, rank), 200 * rank);
    Factors factors = Factors.derive(graph, 225 * rank, () -> {});
    DMatrixRMaj matrix = plainMatrix(graph, 225 * rank, 20 * rank, targets);
    // The product of a matrix's transpose with it has the same right singular vectors.
    SingularValueDecomposition_F64<DMatrixRMaj> svd =
        DecompositionFactory_DDRM.svd(targets, targets, false, true, true);
    svd.decompose(CommonOps_DDRM.multTransA(matrix, matrix, null));
    DMatrixRMaj plain = svd.getV(null, false);
    SingularOps_DDRM.descendingOrder(null, false, svd.getW(null), plain, false);
    assertThat(factors.rank()).isEqualTo(rank);
    double worst = 0;
    for (int a = 0; a < targets; a++) {
      for (int b = 0; b < targets; b++) {
        double expected = 0;
        for (int factor = 0; factor < rank; factor++) {
          expected += plain.get(a, factor) * plain.get(b, factor);
        }
        double actual =
            VectorMath.dot(
                factors.vector(factors.rowOf(FIRST_TARGET + a)),
                factors.vector(factors.rowOf(FIRST_TARGET + b)));
        worst = Math.max(worst, Math.abs(actual - expected));
      }
    }
    assertThat(worst).isLessThan(0.01);
  }

  /** By a scan of the log, with a row and a column for each id. */
  private static DMatrixRMaj plainMatrix(TemporalGraph graph, int end, int sources, int targets) {
    EventLog log = graph.log();
    DMatrixRMaj matrix = new DMatrixRMaj(sources, targets);
    double[] rows = new double[sources];
    double[] columns = new double[targets];
    IntStream.range(0, end)
        .boxed()
        .collect(
            Collectors.groupingBy(
                event ->
                    List.of(
                        (int) log.nodes().id(log.source(event)),
                        (int) log.nodes().id(log.target(event)) - FIRST_TARGET)))
        .forEach(
            (pair, events) -> {
              int last = events.get(events.size() - 1);
              double weight =
                  Math.sqrt(
                          events.stream()
                              .mapToDouble(event -> graph.settings().decay(last - event))
                              .sum())
                      / (1 + (end - last) / (LinkMatrix.HALF_AGE * graph.scale().events()));
              matrix.set(pair.get(0), pair.get(1), weight);
              rows[pair.get(0)] += weight * weight;
              columns[pair.get(1)] += weight * weight;
            });
    for (int row = 0; row < sources; row++) {
      for (int column = 0; column < targets; column++) {
        matrix.set(
            row,
            column,
            matrix.get(row, column)
                / Math.sqrt(
                    (rows[row] + LinkMatrix.SMOOTHING) * (columns[column] + LinkMatrix.SMOOTHING)));
      }
    }
    return matrix;
  }

  @Test
  void oneCheckpointServesUntilTheNextAndAnEditBeforeItIsSeen() {
    EventLog log = groups(1000);
    TemporalGraph graph = graph(log);
    FactorSource cache = FactorCache.forServing().source(() -> {});
    int tensors = Backend.allLiveTensors();
    Factors at900 = cache.at(graph, log.cutoffAt(901));
    assertThat(cache.at(graph, log.cutoffAt(939))).isSameAs(at900);
    assertThat(cache.at(graph, log.cutoffAt(900)).vector(0)).isNotEqualTo(at900.vector(0));
    BitSet removed = new BitSet();
    removed.set(500);
    EventLog edited = log.edit(removed, new EventBuffer(0), id -> new float[0]);
    assertThat(cache.at(Logs.updated(graph, edited), edited.cutoffAt(910)).vector(0))
        .isNotEqualTo(at900.vector(0))
        .isEqualTo(
            FactorCache.forServing()
                .source(() -> {})
                .at(graph(edited), edited.cutoffAt(910))
                .vector(0));
    assertThat(cache.at(graph, log.cutoffAt(10)).size()).isZero();
    assertThat(Backend.allLiveTensors()).isEqualTo(tensors);
  }

  @Test
  void aTieThatIsStillGrowingMovesNoCheckpoint() {
    FactorCache cache = FactorCache.forServing();
    EventLog log = groups(1000);
    Set<Derivation> derivations = new HashSet<>();
    for (int i = 0; i < 200; i++) {
      EventBuffer today = new EventBuffer(0);
      today.add(i % 80, FIRST_TARGET + i % 16, Moment.of(1000L), new float[0], 0);
      log = log.edit(new BitSet(), today, id -> new float[0]);
      derivations.add(cache.keepNewest(graph(log)));
    }
    assertThat(derivations).hasSize(1);
  }

  @Test
  void aDeletionLeavesTheSeedsOfOtherEventsAsTheyWere() {
    EventLog log = groups(100);
    BitSet first = new BitSet();
    first.set(0);
    EventLog shorter = log.edit(first, new EventBuffer(0), id -> new float[0]);
    TimeScale scale = TimeScale.of(log, 0);
    assertThat(
            IntStream.range(0, 99)
                .mapToLong(event -> Definitions.CURRENT.seedOf(shorter, scale, event)))
        .doesNotHaveDuplicates()
        .isEqualTo(
            IntStream.range(1, 100)
                .mapToObj(event -> Definitions.CURRENT.seedOf(log, scale, event))
                .toList());
  }

  @Test
  void aTrainingOnALogFarLongerThanItsModelsDerivesEachCheckpointOnce() {
    EventLog log = groups(8000);
    TemporalGraph graph = graph(log);
    FactorCache cache = FactorCache.forTraining(log.size());
    FactorSource source = cache.source(() -> {});
    long derived =
        new Random(1)
            .ints(300, 0, log.size())
            .mapToObj(event -> source.at(graph, log.cutoffAt(event)))
            .distinct()
            .count();
    assertThat((int) derived).isBetween(FactorCache.CHECKPOINTS, FactorCache.TRAINING);
    assertThat(cache.exactFor(graph)).isNotSameAs(cache);
  }

  @Test
  void callsAboutThePastNeverEvictTheNewestFactors() {
    EventLog log = groups(1000);
    TemporalGraph graph = graph(log);
    FactorCache cache = FactorCache.forServing();
    Factors newest = cache.keepNewest(graph).get(graph, () -> {});
    IntStream.range(1, 9)
        .forEach(past -> cache.source(() -> {}).at(graph, log.cutoffAt(100 * past)));
    assertThat(cache.source(() -> {}).at(graph, log.cutoff(Moment.of(1000L)))).isSameAs(newest);
    assertThat(cache.size()).isEqualTo(1 + FactorCache.PAST);
  }
}
