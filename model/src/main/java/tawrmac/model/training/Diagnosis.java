package tawrmac.model.training;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import tawrmac.model.Draws;
import tawrmac.model.Progress;
import tawrmac.model.evaluation.Evaluation;
import tawrmac.model.evaluation.Metrics;
import tawrmac.model.evaluation.Urn;
import tawrmac.model.events.Cut;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Probe;
import tawrmac.model.events.Standardizer;
import tawrmac.model.events.Timeline;
import tawrmac.model.inference.Predictor;
import tawrmac.model.sampling.Pairs;

/** What a fitted model's typical values are, and what a user should be warned of. */
final class Diagnosis {
  private static final int SAMPLED_NODES = 1000;

  /** Below this share of validation events with both ends seen before, there is little to learn. */
  private static final double RECURRING_SHARE = 0.2;

  /** States whose spread is below this share of their size are all but one vector. */
  private static final double COLLAPSED_SPREAD = 1e-3;

  private final List<String> warnings = new ArrayList<>();
  private final float[] headMeans;
  private final float[] stateMeans;

  Diagnosis(Predictor predictor, TrainingData data, Evaluation validation, Progress progress) {
    Timeline timeline = data.whole();
    EventLog log = timeline.log();
    Cut cut = log.cutAt(data.split().trainEnd());
    Pairs questions = validation.questions(Evaluation.Negatives.RANDOM);
    Pairs pairs = new Pairs();
    for (int i = 0;
        i < Math.min(questions.size(), predictor.model().footprint().chunkPairs());
        i++) {
      pairs.add(questions.source(i), questions.target(i), cut);
    }
    float[] inputs = predictor.inspect(timeline, pairs, progress).features();
    headMeans =
        Standardizer.fit(inputs, predictor.network().headInputs(), IntStream.range(0, pairs.size()))
            .means();

    int[] nodes = Split.nodesOf(log, data.split().start(), cut.events());
    List<Probe> probes =
        IntStream.of(Urn.sample(nodes.length, SAMPLED_NODES, new Draws(validation.seed())))
            .mapToObj(i -> new Probe(nodes[i], cut))
            .toList();
    float[] states = predictor.states(timeline, probes, progress);
    stateMeans =
        Standardizer.fit(states, predictor.stateWidth(), IntStream.range(0, probes.size())).means();
    if (collapsed(states, stateMeans)) {
      warnings.add(
          "The learned embeddings have collapsed: all nodes get nearly the same vector. Lower"
              + " `learningRate`, or train on more events.");
    }
    checkRecurrence(validation);
  }

  static boolean collapsed(float[] states, float[] means) {
    double spread = 0;
    double size = 0;
    for (int i = 0; i < states.length; i++) {
      spread += Math.pow(states[i] - means[i % means.length], 2);
      size += Math.pow(states[i], 2);
    }
    return states.length > 0 && Math.sqrt(spread) <= COLLAPSED_SPREAD * Math.sqrt(size);
  }

  private void checkRecurrence(Evaluation validation) {
    Timeline timeline = validation.timeline();
    EventLog log = timeline.log();
    long recurring =
        IntStream.of(validation.events())
            .filter(
                event ->
                    timeline.adjacency(log.source(event)).before(log.tieStart(event)) > 0
                        && timeline.adjacency(log.target(event)).before(log.tieStart(event)) > 0)
            .count();
    if (recurring < RECURRING_SHARE * validation.events().length) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "Nodes hardly ever recur: only %d of %d validation events join two nodes seen before."
                  + " If one end is the event itself, such as an order, use `eventQuery` to join"
                  + " the lasting nodes around it.",
              recurring,
              validation.events().length));
    }
  }

  /** The model's figures beside the baselines'. Warns of each baseline that it does not beat. */
  Map<String, Object> report(String part, Evaluation evaluation, Metrics.Areas model) {
    Map<String, Object> report =
        new LinkedHashMap<>(
            Map.of(
                "ap", model.ap(), "auc", model.auc(), "events", (long) evaluation.events().length));
    Pairs questions = evaluation.questions(Evaluation.Negatives.RANDOM);
    evaluation
        .baselines()
        .forEach(
            (name, scorer) -> {
              Metrics.Areas areas = Evaluation.figures(scorer.score(questions)).perBatch();
              report.put(name, Map.of("ap", areas.ap(), "auc", areas.auc()));
              if (areas.ap() >= model.ap()) {
                warnings.add(
                    String.format(
                        Locale.ROOT,
                        "The model does not beat the %s baseline on the %s events: AP %.4f against"
                            + " %.4f. Train on more events or for more epochs, or use the simple"
                            + " rule.",
                        name,
                        part,
                        model.ap(),
                        areas.ap()));
              }
            });
    return report;
  }

  List<String> warnings() {
    return warnings;
  }

  float[] headMeans() {
    return headMeans;
  }

  float[] stateMeans() {
    return stateMeans;
  }
}
