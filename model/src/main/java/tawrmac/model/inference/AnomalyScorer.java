package tawrmac.model.inference;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import tawrmac.model.Chunks;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.anomaly.AnomalyModel;
import tawrmac.model.anomaly.EventEvidence;
import tawrmac.model.anomaly.EventNumber;
import tawrmac.model.anomaly.NumberColumn;
import tawrmac.model.anomaly.SourceBehaviour;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.factors.Factors;
import tawrmac.model.sampling.FeatureContext;
import tawrmac.model.sampling.Pairs;

/**
 * Gathers the evidence on events of a graph, each from what came before its time. As in an
 * audience, the shortlist ranker looks at every pair, and the ranker only at those that matter:
 * here, the unlikely first contacts. Use it on threads that may do tensor work.
 *
 * @param factorsOf the factors that were the newest at an event's time
 * @param usualLogit see {@link AnomalyModel}
 * @param columns see {@link AnomalyModel}
 */
public record AnomalyScorer(
    Predictor predictor,
    TemporalGraph graph,
    IntFunction<Factors> factorsOf,
    double usualLogit,
    List<NumberColumn> columns,
    Progress progress) {
  /**
   * One thread takes this many events at a time. Neighbours in time share most of their sources'
   * earlier events.
   */
  private static final int EVENTS_AT_ONCE = 128;

  /**
   * So many pairs, each at its own time, take a few milliseconds for the ranker and for the
   * shortlist ranker.
   */
  private static final int PAIRS_PER_CHECK = 16;

  private static final int ROUGH_PAIRS_PER_CHECK = 128;

  public static AnomalyScorer of(
      Predictor predictor,
      TemporalGraph graph,
      double usualLogit,
      List<NumberColumn> columns,
      Progress progress) {
    return new AnomalyScorer(
        predictor,
        graph,
        event -> predictor.factors(graph, graph.log().cutoffAt(event)),
        usualLogit,
        columns,
        progress);
  }

  /**
   * The evidence on each of some events, which must be in time order. On an undirected graph, each
   * end gives its own.
   */
  public List<EventEvidence> evidence(int[] events, Prefetcher prefetcher) {
    List<EventEvidence> all = new ArrayList<>();
    prefetcher.inOrder(
        Chunks.of(events, EVENTS_AT_ONCE).toList(),
        some -> byFactors(some, this::evidence),
        all::addAll);
    return all;
  }

  /** The rough log-odds of each of some events, which must be in time order. */
  public double[] roughLogits(int[] events) {
    return byFactors(
            events,
            (some, factors) ->
                DoubleStream.of(logits(pairsOf(some), factors, true)).boxed().toList())
        .stream()
        .mapToDouble(logit -> logit)
        .toArray();
  }

  /** Does some work for each run of events that see the same factors. */
  @SuppressWarnings("ReferenceEquality") // A checkpoint's factors are one object.
  private <T> List<T> byFactors(int[] events, BiFunction<int[], Factors, List<T>> work) {
    List<T> results = new ArrayList<>();
    for (int from = 0, to = 1; from < events.length; from = to++) {
      Factors factors = factorsOf.apply(events[from]);
      while (to < events.length && factorsOf.apply(events[to]) == factors) {
        to++;
      }
      results.addAll(work.apply(Arrays.copyOfRange(events, from, to), factors));
    }
    return results;
  }

  /**
   * A source's earlier events are scored at their own times, but with the judged event's factors,
   * as deriving older ones would take far longer.
   */
  private List<EventEvidence> evidence(int[] distinct, Factors factors) {
    EventLog log = graph.log();
    List<SourceBehaviour> pasts =
        IntStream.of(distinct)
            .boxed()
            .flatMap(event -> SourceBehaviour.ofSources(graph, event))
            .toList();
    int[] events = pasts.stream().mapToInt(SourceBehaviour::event).toArray();
    Pairs pairs = new Pairs();
    // The place in the pairs of each event, as seen from one of its ends.
    Map<List<Integer>, Integer> places = new HashMap<>();
    for (SourceBehaviour past : pasts) {
      places.put(List.of(past.source(), past.event()), pairs.size());
      pairs.add(
          past.source(), log.otherEnd(past.event(), past.source()), log.cutoffAt(past.event()));
    }
    for (SourceBehaviour past : pasts) {
      int source = past.source();
      for (int earlier : past.latestFirstContacts()) {
        if (places.putIfAbsent(List.of(source, earlier), pairs.size()) == null) {
          pairs.add(source, log.otherEnd(earlier, source), log.cutoffAt(earlier));
        }
      }
    }
    double[] rough = logits(pairs, factors, true);
    double[] close = closely(events, pairs, rough, factors);
    List<EventEvidence> all = new ArrayList<>();
    for (int i = 0; i < events.length; i++) {
      int source = pasts.get(i).source();
      all.add(
          new EventEvidence(
              events[i],
              source,
              pasts
                  .get(i)
                  .ofTargets(
                      usualLogit - close[i],
                      earlier ->
                          usualLogit - rough[requireNonNull(places.get(List.of(source, earlier)))]),
              pasts.get(i).ofRate(),
              EventNumber.of(graph, events[i], source, columns)));
    }
    return all;
  }

  /** The ranker's log-odds take over gradually, so that rounding cannot make an answer jump. */
  private double[] closely(int[] events, Pairs pairs, double[] rough, Factors factors) {
    double[] logits = Arrays.copyOf(rough, events.length);
    int[] unlikely =
        IntStream.range(0, predictor.model().spec().hasShortlist() ? events.length : 0)
            .filter(i -> rough[i] < usualLogit && SourceBehaviour.isFirstContact(graph, events[i]))
            .toArray();
    double[] exact = logits(pairs.select(unlikely), factors, false);
    for (int i = 0; i < unlikely.length; i++) {
      double first = rough[unlikely[i]];
      logits[unlikely[i]] += Math.min(1, usualLogit - first) * (exact[i] - first);
    }
    return logits;
  }

  /**
   * The ranker's log-odds or, {@code roughly}, those of the shortlist ranker if the model has one.
   */
  private double[] logits(Pairs pairs, Factors factors, boolean roughly) {
    boolean shortlisted = roughly && predictor.model().spec().hasShortlist();
    FeatureContext featureContext = predictor.withFactors(factors).featureContext(graph);
    int most = Math.min(predictor.chunk(), shortlisted ? ROUGH_PAIRS_PER_CHECK : PAIRS_PER_CHECK);
    double[] logits = new double[pairs.size()];
    for (int[] members : Chunks.of(pairs.inTimeOrder(), most).toList()) {
      progress.report("Scoring", 0);
      Pairs some = pairs.select(members);
      float[] values =
          shortlisted
              ? predictor.shortlist(featureContext, some)
              : predictor.ranker(featureContext.features(some));
      for (int i = 0; i < members.length; i++) {
        logits[members[i]] = Predictor.checkFinite(values[i]);
      }
    }
    return logits;
  }

  private Pairs pairsOf(int[] events) {
    EventLog log = graph.log();
    Pairs pairs = new Pairs();
    IntStream.of(events)
        .forEach(event -> pairs.add(log.source(event), log.target(event), log.cutoffAt(event)));
    return pairs;
  }
}
