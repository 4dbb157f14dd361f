package tawrmac.model.training;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.SeededRandom;
import tawrmac.model.WithoutReplacement;
import tawrmac.model.anomaly.AnomalyModel;
import tawrmac.model.anomaly.AnomalyPart;
import tawrmac.model.anomaly.EventEvidence;
import tawrmac.model.anomaly.NumberColumn;
import tawrmac.model.anomaly.SourceBehaviour;
import tawrmac.model.events.Bisect;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.inference.AnomalyScorer;
import tawrmac.model.inference.Predictor;
import tawrmac.model.inference.TrainedModel;

/**
 * Fits an {@link AnomalyModel} without labels. Its weights learn to tell the validation events from
 * {@link PlantedEvents}, and its percentiles are those of the test events. Where those are few, the
 * validation events count too.
 */
public final class AnomalyTrainer {
  /** The percentiles rest on one event for this many training events, within these bounds. */
  private static final int EVENTS_PER_SAMPLED = 60;

  private static final int FEWEST_SAMPLED = 2000;
  private static final int MOST_SAMPLED = 8000;

  /** The weights need only this many ordinary events. */
  private static final int NEGATIVES = 1000;

  /** Events are planted among at most this many, the last of the validation period. */
  private static final int PLANTED_AMONG = 30_000;

  /** So many first contacts give the usual log-odds. */
  private static final int FIRST_CONTACTS = 300;

  /** A planted number is between these powers of ten too large or, with this chance, too small. */
  private static final double LEAST_POWER = 1;

  private static final double MOST_POWER = 3;
  private static final double SMALLER_SHARE = 0.15;

  /**
   * Among this share of the events, the strangest, a source may have this many times its fair part,
   * or this many events. Without that bound, one burst or one fraud in the held-out time would set
   * the high percentiles alone.
   */
  private static final double STRANGEST_SHARE = 0.01;

  private static final int FAIR_MULTIPLE = 4;
  private static final int ALWAYS_FAIR = 3;

  /**
   * Under one ordinary event in a thousand has log-odds this high. Held-out events that do are
   * taken for frauds, and are left out of the percentiles, up to this share of all.
   */
  private static final double CLEARLY_STRANGE = 5;

  private static final double MOST_LEFT_OUT = 0.03;

  private final TrainingData data;
  private final TemporalGraph graph;
  private final Prefetcher prefetcher;
  private final Progress progress;

  public AnomalyTrainer(TrainingData data, Prefetcher prefetcher, Progress progress) {
    this.data = data;
    this.prefetcher = prefetcher;
    this.progress = (step, fraction) -> progress.report("Learning what is strange", 1);
    graph = data.whole();
  }

  /**
   * The model with an anomaly model, if its kind can have one.
   *
   * @param columns those of the events' features that hold numbers such as an amount
   */
  public TrainedModel addTo(TrainedModel model, int[] columns, String device) {
    if (!model.spec().findsAnomalies()) {
      return model;
    }
    try (Predictor predictor = new Predictor(model, device, data.exactFactors())) {
      return model.withAnomalies(
          fit(predictor, columns, new SeededRandom(SeededRandom.mix(model.seed(), "anomalies"))));
    }
  }

  private AnomalyModel fit(Predictor predictor, int[] indexes, SeededRandom random) {
    Split split = data.split();
    EventLog log = graph.log();
    int count =
        Math.max(FEWEST_SAMPLED, Math.min(MOST_SAMPLED, data.trainEvents() / EVENTS_PER_SAMPLED));
    boolean testSuffices = split.end() - split.validationEnd() >= NEGATIVES;
    int[] validation =
        sample(split.trainEnd(), split.validationEnd(), testSuffices ? NEGATIVES : count, random);
    int[] seen = sample(split.start(), split.validationEnd(), FEWEST_SAMPLED, random);
    List<NumberColumn> columns =
        IntStream.of(indexes).mapToObj(index -> NumberColumn.of(log, index, seen)).toList();
    double usualLogit =
        usualLogit(AnomalyScorer.of(predictor, graph, 0, columns, progress), validation);
    AnomalyScorer scorer = AnomalyScorer.of(predictor, graph, usualLogit, columns, progress);
    List<EventEvidence> ordinary = scorer.evidence(validation, prefetcher);

    int from = log.tieStart(Math.max(split.trainEnd(), split.validationEnd() - PLANTED_AMONG));
    PlantedEvents planted =
        PlantedEvents.in(graph, data.pools(), from, split.validationEnd(), random);
    AnomalyScorer plantedScorer =
        new AnomalyScorer(
            predictor,
            planted.graph(),
            event -> predictor.factors(graph, log.cutoff(planted.graph().log().time(event))),
            usualLogit,
            List.of(),
            progress);
    List<float[]> weights = new ArrayList<>();
    for (AnomalyPart part : AnomalyPart.ALL) {
      List<double[]> positives =
          switch (part) {
            case TARGETS ->
                plantedScorer.evidence(planted.strangers(), prefetcher).stream()
                    .filter(one -> one.source() == planted.graph().log().source(one.event()))
                    .map(EventEvidence::targets)
                    .toList();
            case RATE ->
                IntStream.of(planted.bursts())
                    .mapToObj(event -> new SourceBehaviour(planted.graph(), event).ofRate())
                    .toList();
            case NUMBERS -> multiplied(ordinary, random);
          };
      weights.add(part.fit(positives, rows(ordinary, part)));
    }

    List<EventEvidence> heldOut = new ArrayList<>(testSuffices ? List.of() : ordinary);
    heldOut.addAll(
        scorer.evidence(sample(split.validationEnd(), split.end(), count, random), prefetcher));
    AnomalyModel model = new AnomalyModel(usualLogit, columns, weights, new float[0]);
    return model.withOrdinary(ordinaryLogits(model, model.strangerEnds(heldOut)));
  }

  /**
   * The log-odds of the held-out events, less the clearly strange ones, and those by which one
   * source would crowd the top.
   */
  private double[] ordinaryLogits(AnomalyModel model, List<EventEvidence> heldOut) {
    double[] logits = heldOut.stream().mapToDouble(model::logit).toArray();
    int[] sources = heldOut.stream().mapToInt(EventEvidence::source).toArray();
    Int2IntOpenHashMap counts = new Int2IntOpenHashMap();
    IntStream.of(sources).forEach(source -> counts.addTo(source, 1));
    int[] order = IntStream.range(0, logits.length).toArray();
    IntArrays.mergeSort(order, (a, b) -> Double.compare(logits[b], logits[a]));
    Int2IntOpenHashMap taken = new Int2IntOpenHashMap();
    DoubleArrayList kept = new DoubleArrayList();
    int plain =
        Bisect.first(
            0,
            (int) (MOST_LEFT_OUT * logits.length),
            place -> logits[order[place]] < CLEARLY_STRANGE);
    for (int i : Arrays.copyOfRange(order, plain, order.length)) {
      double allowed =
          Math.max(ALWAYS_FAIR, FAIR_MULTIPLE * STRANGEST_SHARE * counts.get(sources[i]));
      if (kept.size() >= STRANGEST_SHARE * logits.length || taken.addTo(sources[i], 1) < allowed) {
        kept.add(logits[i]);
      }
    }
    return kept.toDoubleArray();
  }

  private static int[] sample(int from, int to, int count, SeededRandom random) {
    return IntStream.of(WithoutReplacement.sample(to - from, count, random))
        .map(place -> from + place)
        .toArray();
  }

  /** If the events have no first contact, the least likely of them stands in for one. */
  private double usualLogit(AnomalyScorer scorer, int[] events) {
    int[] firstContacts =
        IntStream.of(events)
            .filter(event -> SourceBehaviour.isFirstContact(graph, event))
            .toArray();
    int[] known = firstContacts.length == 0 ? events : firstContacts;
    int count = Math.min(known.length, FIRST_CONTACTS);
    double[] logits =
        scorer.roughLogits(
            IntStream.range(0, count).map(i -> known[i * known.length / count]).toArray());
    Arrays.sort(logits);
    return logits[firstContacts.length == 0 ? 0 : count / 2];
  }

  private static List<double[]> rows(List<EventEvidence> events, AnomalyPart part) {
    return events.stream().flatMap(event -> event.rows(part).stream()).toList();
  }

  private static List<double[]> multiplied(List<EventEvidence> events, SeededRandom random) {
    return events.stream()
        .flatMap(event -> event.numbers().stream())
        .filter(number -> number.value() != 0)
        .map(
            number -> {
              double power = LEAST_POWER + (MOST_POWER - LEAST_POWER) * random.nextDouble();
              return number
                  .times(Math.pow(10, random.nextDouble() < SMALLER_SHARE ? -power : power))
                  .features();
            })
        .toList();
  }
}
