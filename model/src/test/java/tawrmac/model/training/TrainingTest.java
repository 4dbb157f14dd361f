package tawrmac.model.training;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tawrmac.model.Logs;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.SeededRandom;
import tawrmac.model.config.Config;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.inference.TrainedModel;
import tawrmac.model.network.Network;
import tawrmac.model.network.NodeMemory;
import tawrmac.model.network.Pass;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.sampling.PairBatch;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.tensor.Backend;
import tawrmac.model.tensor.Dropout;
import tawrmac.model.tensor.Scope;

class TrainingTest {
  private static final EventLog LOG = Logs.random(9, 20, 1500);

  /** The first has a ranker, and the second trains as the paper does. */
  static Stream<List<String>> components() {
    return Stream.of(
        List.of("memory", "cooccurrence", "walks", "history", "spread"),
        List.of("memory", "cooccurrence", "walks"));
  }

  @ParameterizedTest
  @MethodSource("components")
  void stepsLeaveNoTensorsBehindAndMakeFewTransfers(List<String> components) {
    Config config = Logs.config(Map.of("components", components));
    TrainingData data = TrainingData.of(LOG, config, Directedness.DIRECTED, StartingPoint.RANDOM);
    TrainedModel model = Logs.untrained(LOG, config);
    int before = Backend.allLiveTensors();
    Network network = new Network(model.spec(), model.scales());
    FeatureContext featureContext = model.featureContext(data.training());
    Pairs pairs = new Pairs().add(0, 1, LOG.cutoffAt(0)).add(0, 2, LOG.cutoffAt(0));
    Learner.Loss loss =
        (scope, logits) ->
            RankingEpochs.backward(
                scope, logits, new RankingLoss(logits.toArray()[0], new float[] {1, -1}));
    List<long[]> steps = new ArrayList<>();
    try (Learner learner = new Learner(network, config, model.weights(), 1, "cpu")) {
      Backend backend = learner.backend();
      learner.forget();
      for (int step = 0; step < 20; step++) {
        if (model.spec().hasRanker()) {
          learner.rankerStep(featureContext.features(pairs), loss);
        }
        // Progress runs inside a step: a tensor from any other manager would be on the default
        // device.
        learner.step(
            featureContext,
            featureContext.sample(pairs),
            step,
            loss,
            (task, done) ->
                assertThat(Backend.allLiveTensors() - before).isEqualTo(backend.liveTensors()));
        steps.add(new long[] {backend.liveTensors(), backend.uploads(), backend.downloads()});
      }
    }
    int ranker = model.spec().hasRanker() ? 1 : 0;
    for (int step = 4; step < steps.size(); step++) {
      assertThat(steps.get(step)[0]).isEqualTo(steps.get(3)[0]);
      assertThat(steps.get(step)[1] - steps.get(step - 1)[1]).isLessThanOrEqualTo(7 + 2 * ranker);
      assertThat(steps.get(step)[2] - steps.get(step - 1)[2]).isEqualTo(2 + ranker);
    }
    assertThat(Backend.allLiveTensors()).isEqualTo(before);
  }

  @Test
  void everyTensorOfAPassComesFromTheJobsDevice() {
    TrainedModel model = Logs.untrained(LOG, Logs.config(Map.of()));
    Network network = new Network(model.spec(), model.scales());
    FeatureContext featureContext = model.featureContext(model.graphOf(LOG));
    int before = Backend.allLiveTensors();
    try (Backend backend = new Backend("cpu");
        NodeMemory memory = new NodeMemory(backend, network.memoryCell());
        Scope scope = backend.gradientScope()) {
      Pass pass =
          new Pass(
              network.parameters().views(scope.floats(model.weights(), model.weights().length)),
              new Dropout(0.5, new SeededRandom(1)));
      FeatureContext.Sample sample =
          featureContext.sample(
              new Pairs().add(0, 1, LOG.cutoffAt(15)).add(0, 2, LOG.cutoffAt(15)));
      PairTask.loss(
          scope,
          network.logits(
              pass,
              network
                  .encode(pass, featureContext, sample, memory.withNextBatch(featureContext))
                  .features()),
          1);
      assertThat(backend.liveTensors())
          .isGreaterThan(200)
          .isEqualTo(Backend.allLiveTensors() - before);
    }
  }

  @ParameterizedTest
  @MethodSource("components")
  void samplingOnOtherThreadsChangesNothing(List<String> components) {
    Config config =
        Logs.config(
            Map.of(
                "batchSize",
                100,
                "trainNegatives",
                "mixed",
                "components",
                components,
                "questionsPerEpoch",
                300));
    TrainingData data = TrainingData.of(LOG, config, Directedness.DIRECTED, StartingPoint.RANDOM);
    Function<Prefetcher, float[]> weights =
        prefetcher ->
            new Trainer(data, config, "cpu", prefetcher, Progress.NONE).train().model().weights();
    assertThat(weights.apply(new Prefetcher(work -> new Thread(work).start(), 3)))
        .isEqualTo(weights.apply(Prefetcher.NONE));
  }

  @Test
  void theSplitGivesTiesToTheEarlierPart() {
    assertThat(
            Split.of(
                Logs.parse("AB1 AB2 AB3 AB4 AB5 AB6 AB7 AB7 AB7 AB8 AB9"),
                Logs.config(Map.of("validationFraction", 0.3, "testFraction", 0.1))))
        .isEqualTo(new Split(0, 9, 10, 11));
  }

  @Test
  void hiddenNodesHaveNoTrainingEvents() {
    Config config = Logs.config(Map.of("newNodeFraction", 0.25));
    Split split = Split.of(LOG, config);
    EventLog training = split.visibleLog(LOG, config, split.trainEnd());
    assertThat(training.nodesBetween(0, training.size())).hasSize(15);
  }

  @Test
  void theHiddenShareIsOfTheLatestEventsNodes() {
    EventLog log = Logs.parse("EF1 GH2 IJ3 KL4 AB5 CD6 AB7 CD8 AB9 CD10 AB11 CD12 AB13 CD14");
    Config config = Logs.config(Map.of("newNodeFraction", 0.25, "latestEvents", 10));
    EventLog training =
        Split.of(log, config).visibleLog(log, config, Split.of(log, config).trainEnd());
    // One of A to D goes, and its partner with it.
    assertThat(training.nodesBetween(0, training.size())).hasSize(10);
  }

  @Test
  void negativesAreAlwaysTargets() {
    EventLog log =
        Logs.parse(
            IntStream.range(0, 200)
                .mapToObj(i -> List.of("XA", "AB", "BA", "YB").get(i % 4) + i)
                .collect(Collectors.joining(" ")));
    Config config = Logs.config(Map.of("partnerFraction", 0.9));
    TemporalGraph graph =
        TrainingData.of(log, config, Directedness.DIRECTED, StartingPoint.RANDOM).training();
    PairSteps examples =
        new PairSteps(
            Logs.untrained(log, config).featureContext(graph), new NegativePool(graph, 0), config);
    Set<Character> asked = new HashSet<>();
    while (examples.hasNext()) {
      PairBatch batch = examples.next().get().sample().batch();
      IntStream.of(batch.targets())
          .forEach(
              nodeAtTime ->
                  asked.add((char) log.nodes().id(batch.nodesAtTime().get(nodeAtTime).node())));
    }
    assertThat(asked).containsOnly('A', 'B');
  }

  @Test
  void earlyStoppingKeepsTheBestEpochAndCountsOnlyRealGains() {
    EarlyStopping stopping = new EarlyStopping(2, 0.01);
    assertThat(Stream.of(0.5, 0.7, 0.705, 0.6).map(stopping::isBest))
        .containsExactly(true, true, true, false);
    assertThat(stopping.done()).isTrue();
    assertThat(stopping.bestEpoch()).isEqualTo(3);
  }

  @Test
  void collapseIsNoticed() {
    assertThat(TrainingReport.collapsed(new float[] {1, 2, 1, 2.0001f}, new float[] {1, 2}))
        .isTrue();
    assertThat(TrainingReport.collapsed(new float[] {1, 1.9f, 1, 2.1f}, new float[] {1, 2}))
        .isFalse();
  }
}
