package tawrmac.model.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tawrmac.model.Logs;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Moment;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.NodeTable;
import tawrmac.model.events.Scales;
import tawrmac.model.events.Standardizer;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.factors.FactorCache;
import tawrmac.model.features.FeatureSet;
import tawrmac.model.format1.Format1;

class SamplingTest {
  private static final Standardizer NONE = Standardizer.ofWidth(0);

  private static FeatureContext featureContext(String events, int batchSize, Map<String, ?> keys) {
    TemporalGraph graph = Logs.graph(Logs.parse(events), batchSize);
    Map<String, Object> linear = new HashMap<>(keys);
    linear.put("inputScale", "linear");
    return new FeatureContext(
        graph,
        Format1.spec(Logs.config(linear)),
        new Scales(graph.scale(), 1, NONE, NONE, NONE, NONE, new float[0]),
        1,
        FactorCache.forServing().source(() -> {}));
  }

  private static NodeAtTime nodeAtTime(FeatureContext featureContext, char node, long time) {
    EventLog log = featureContext.graph().log();
    return new NodeAtTime(log.nodes().indexOf(node), log.cutoff(Moment.of(time)));
  }

  @Test
  void withTwoNeighboursKeptAQueryAtThreeSeesEventsOneAndTwo() {
    FeatureContext featureContext =
        featureContext("AB1 AC2 AD3 AE4 AF5", 10, Map.of("neighbors", 2));
    NeighborSample sample = featureContext.neighbors(List.of(nodeAtTime(featureContext, 'A', 3)));
    NeighborSample.Layer layer = sample.layers().get(0);
    assertThat(layer.gaps()).containsExactly(1, 2);
    assertThat(
            IntStream.of(layer.neighbors())
                .mapToObj(
                    row -> (char) featureContext.graph().log().nodes().id(sample.nodes()[row])))
        .containsExactly('C', 'B');
  }

  @Test
  void uniformNeighboursComeFromTheWholePastAndOnlyFromIt() {
    String events =
        IntStream.range(0, 200).mapToObj(time -> "AB" + time).collect(Collectors.joining(" "));
    FeatureContext featureContext =
        featureContext(events, 10, Map.of("neighbors", 50, "neighborSampling", "uniform"));
    float[] gaps =
        featureContext
            .neighbors(List.of(nodeAtTime(featureContext, 'A', 100)))
            .layers()
            .get(0)
            .gaps();
    assertThat(IntStream.range(0, gaps.length).mapToObj(i -> gaps[i]))
        .allMatch(gap -> gap >= 1 && gap <= 100)
        .anyMatch(gap -> gap > 75);
  }

  @Test
  void aNodesMessageIsItsLastEventWhicheverEndItWas() {
    FeatureContext featureContext = featureContext("BD-1 BD0 AB1 BC2", 2, Map.of());
    NodeTable nodes = featureContext.graph().log().nodes();
    Messages messages =
        Messages.of(featureContext, 1, new int[] {nodes.indexOf('B'), nodes.indexOf('D')});
    assertThat(messages.nodes()).containsExactly(nodes.indexOf('B'));
    assertThat(messages.partners()).containsExactly(nodes.indexOf('C'));
    assertThat(messages.gaps()).containsExactly(2);
  }

  @Test
  void aSelfLoopCountsOnce() {
    FeatureContext featureContext = featureContext("AA1", 1, Map.of());
    assertThat(featureContext.graph().adjacency(0).before(1)).isEqualTo(1);
    assertThat(Messages.receivers(featureContext.graph(), 0)).containsExactly(0);
  }

  @Test
  void pairHistoryMatchesAWorkedExample() {
    FeatureContext featureContext = featureContext("AB1 AB3 BA4 AC5 CB6 AB9", 10, Map.of());
    NodeAtTime a = nodeAtTime(featureContext, 'A', 8);
    float[] row =
        featureContext.rawFeatures(
            new Pairs().add(a.node(), nodeAtTime(featureContext, 'B', 8).node(), a.cutoff()),
            featureContext.spec().features());
    DoubleUnaryOperator close = gap -> 1 + Math.log(81) - Math.log1p(gap);
    Map<String, Double> expected = new HashMap<>();
    expected.put("source.events", Math.log(5)); // A has four events,
    expected.put("source.sent", Math.log(4)); // three of them outgoing.
    expected.put("source.closeInTime.1", close.applyAsDouble(3)); // Its latest was at 5,
    expected.put("source.closeInTime.4", close.applyAsDouble(7)); // its fourth latest at 1,
    expected.put("source.closeInTime.8", 0.0); // and there is no eighth.
    expected.put("source.closeInTime.received", close.applyAsDouble(4));
    expected.put("target.received", Math.log(4));
    expected.put("out.events", Math.log(3)); // A to B: twice,
    expected.put("out.closeInTime.1", close.applyAsDouble(5)); // last at 3.
    expected.put("back.events", Math.log(2));
    expected.put("pair.targetsRank", 1 / Math.log(3)); // B is A's second latest partner.
    expected.put("pair.commonPartners", Math.log(2)); // They share C.
    List<String> columns = columns(featureContext.spec().features());
    assertThat(columns).hasSize(row.length).doesNotHaveDuplicates();
    expected.forEach(
        (name, value) ->
            assertThat((double) row[columns.indexOf(name)])
                .as(name)
                .isCloseTo(value, within(1e-5)));
  }

  /** The name of each place in a row, for a log without features and a model without spread. */
  private static List<String> columns(FeatureSet features) {
    return Stream.of(
            Map.entry("source.", features.nodes()),
            Map.entry("target.", features.nodes()),
            Map.entry("out.", features.links()),
            Map.entry("back.", features.links()),
            Map.entry("pair.", features.pairs()))
        .flatMap(group -> group.getValue().stream().map(feature -> group.getKey() + feature.name()))
        .filter(name -> !name.endsWith("Features"))
        .toList();
  }
}
