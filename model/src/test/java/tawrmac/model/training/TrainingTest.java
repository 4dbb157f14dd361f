package tawrmac.model.training;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tawrmac.model.Draws;
import tawrmac.model.Logs;
import tawrmac.model.Progress;
import tawrmac.model.config.Config;
import tawrmac.model.evaluation.Pools;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Timeline;
import tawrmac.model.inference.TrainedModel;
import tawrmac.model.network.Network;
import tawrmac.model.network.NodeMemory;
import tawrmac.model.network.Pass;
import tawrmac.model.sampling.PairBatch;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.sampling.Sampler;
import tawrmac.model.tensor.Backend;
import tawrmac.model.tensor.Dropout;
import tawrmac.model.tensor.Scope;

class TrainingTest {
  private static final EventLog LOG = Logs.random(9, 20, 1500);

  @Test
  void stepsLeaveNoTensorsBehindAndMakeFewTransfers() {
    Config config = Logs.config(Map.of());
    TrainingData data = TrainingData.of(LOG, config, Directedness.DIRECTED, null);
    TrainedModel model = Logs.untrained(LOG, config);
    int before = Backend.allLiveTensors();
    List<long[]> steps = new ArrayList<>();
    try (Learner learner =
        new Learner(new Network(model.design(), model.scales()), config, model.weights(), "cpu")) {
      Backend backend = learner.backend();
      Executor betweenSteps =
          work -> {
            steps.add(new long[] {backend.liveTensors(), backend.uploads(), backend.downloads()});
            work.run();
          };
      learner.epoch(
          model.sampler(data.training()),
          new Pools(data.training()),
          0,
          betweenSteps,
          // This also runs inside a step: a tensor from any other manager would be on the default
          // device.
          fraction ->
              assertThat(Backend.allLiveTensors() - before).isEqualTo(backend.liveTensors()));
    }
    assertThat(steps).hasSizeGreaterThan(80);
    for (int step = 4; step < steps.size(); step++) {
      assertThat(steps.get(step)[0]).isEqualTo(steps.get(3)[0]);
      assertThat(steps.get(step)[1] - steps.get(step - 1)[1]).isLessThanOrEqualTo(7);
      assertThat(steps.get(step)[2] - steps.get(step - 1)[2]).isEqualTo(2);
    }
    assertThat(Backend.allLiveTensors()).isEqualTo(before);
  }

  @Test
  void everyTensorOfAPassComesFromTheJobsDevice() {
    TrainedModel model = Logs.untrained(LOG, Logs.config(Map.of()));
    Network network = new Network(model.design(), model.scales());
    Sampler sampler = model.sampler(model.timelineOf(LOG));
    int before = Backend.allLiveTensors();
    try (Backend backend = new Backend("cpu");
        NodeMemory memory = new NodeMemory(backend, network.memoryCell());
        Scope scope = backend.gradientScope()) {
      Pass pass =
          new Pass(
              network.parameters().views(scope.floats(model.weights(), model.weights().length)),
              new Dropout(0.5, new Draws(1)));
      Sampler.Sample sample =
          sampler.sample(new Pairs().add(0, 1, LOG.cutAt(15)).add(0, 2, LOG.cutAt(15)));
      Learner.loss(
          scope,
          network.logits(
              pass,
              network.encode(pass, sampler, sample, memory.withNextBatch(sampler)).features()),
          1);
      assertThat(backend.liveTensors())
          .isGreaterThan(200)
          .isEqualTo(Backend.allLiveTensors() - before);
    }
  }

  @Test
  void samplingAheadOnAnotherThreadChangesNothing() {
    Config config = Logs.config(Map.of("batchSize", 100, "trainNegatives", "mixed"));
    TrainingData data = TrainingData.of(LOG, config, Directedness.DIRECTED, null);
    Function<Executor, float[]> weights =
        helper ->
            new Trainer(data, config, "cpu", helper, Progress.NONE).train(null).model().weights();
    assertThat(weights.apply(work -> new Thread(work).start()))
        .isEqualTo(weights.apply(Runnable::run));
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
    EventLog training = split.trainingLog(LOG, config);
    assertThat(Split.nodesOf(training, 0, training.size())).hasSize(15);
  }

  @Test
  void theHiddenShareIsOfTheLatestEventsNodes() {
    EventLog log = Logs.parse("EF1 GH2 IJ3 KL4 AB5 CD6 AB7 CD8 AB9 CD10 AB11 CD12 AB13 CD14");
    Config config = Logs.config(Map.of("newNodeFraction", 0.25, "latestEvents", 10));
    EventLog training = Split.of(log, config).trainingLog(log, config);
    // One of A to D goes, and its partner with it.
    assertThat(Split.nodesOf(training, 0, training.size())).hasSize(10);
  }

  @Test
  void negativesAreAlwaysTargets() {
    EventLog log =
        Logs.parse(
            IntStream.range(0, 200)
                .mapToObj(i -> List.of("XA", "AB", "BA", "YB").get(i % 4) + i)
                .collect(Collectors.joining(" ")));
    Config config = Logs.config(Map.of("partnerFraction", 0.9));
    Timeline timeline = TrainingData.of(log, config, Directedness.DIRECTED, null).training();
    Examples examples =
        new Examples(Logs.untrained(log, config).sampler(timeline), new Pools(timeline), config, 0);
    Set<Character> asked = new HashSet<>();
    for (Optional<Examples.Step> step = examples.next(); step.isPresent(); step = examples.next()) {
      PairBatch batch = step.get().sample().batch();
      IntStream.of(batch.targets())
          .forEach(probe -> asked.add((char) log.nodes().id(batch.probes().get(probe).node())));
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
    assertThat(Diagnosis.collapsed(new float[] {1, 2, 1, 2.0001f}, new float[] {1, 2})).isTrue();
    assertThat(Diagnosis.collapsed(new float[] {1, 1.9f, 1, 2.1f}, new float[] {1, 2})).isFalse();
  }
}
