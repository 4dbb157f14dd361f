package tawrmac.model.training;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.model.Prefetcher;
import tawrmac.model.Progress;
import tawrmac.model.evaluation.Evaluation;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.inference.Predictor;
import tawrmac.model.metrics.Metrics;
import tawrmac.model.metrics.RankMetrics;
import tawrmac.model.ranking.Depths;
import tawrmac.model.ranking.LinkFilter;
import tawrmac.model.ranking.ListDirection;
import tawrmac.model.ranking.Query;
import tawrmac.model.ranking.RankedNode;
import tawrmac.model.ranking.RankingPipeline;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.sampling.Scorer;

/**
 * Where the true targets of a sample of events stand in the lists that a default prediction would
 * give their sources, and in the baselines' order of the same candidates.
 */
final class NextEventRanks {
  static final String MODEL = "model";

  /**
   * Events ranked at first: all of a period that has up to twice as many. A model without a ranker
   * scores every candidate in full, and gets fewer.
   */
  private static final int EVENTS = 200;

  private static final int EVENTS_WITHOUT_RANKER = 50;
  private static final int CLOSELY = 4;

  /** Further down, a rank among candidates says little of the rank among all, and counts 0. */
  private static final int DEEPEST = Depths.DEFAULT_CANDIDATES / 2;

  private NextEventRanks() {}

  /**
   * The metrics of the model, under {@link #MODEL}, and of each baseline. With {@code closely}, a
   * ranker is measured on {@link #CLOSELY} times as many events.
   */
  static Map<String, RankMetrics> measure(
      Predictor predictor,
      TrainingData data,
      Evaluation evaluation,
      Map<String, Scorer> baselines,
      boolean closely,
      Prefetcher prefetcher,
      Progress progress) {
    TemporalGraph graph = data.whole();
    EventLog log = graph.log();
    int[] events =
        sample(
                evaluation,
                !data.spec().hasRanker()
                    ? EVENTS_WITHOUT_RANKER
                    : closely ? CLOSELY * EVENTS : EVENTS)
            .filter(
                event ->
                    LinkFilter.ALL_LINKS.allows(
                        graph, log.source(event), log.target(event), log.cutoffAt(event)))
            .toArray();
    List<Query> queries =
        IntStream.of(events)
            .mapToObj(
                event ->
                    new Query(
                        log.source(event),
                        log.cutoffAt(event),
                        data.targets(log.cutoffAt(event)),
                        LinkFilter.ALL_LINKS))
            .toList();
    Depths topTen = Depths.of(10, Depths.DEFAULT_CANDIDATES);
    List<List<RankedNode>> lists =
        RankingPipeline.of(
                predictor,
                graph,
                ListDirection.PER_SOURCE,
                new Depths(topTen.candidates(), topTen.rescored(), topTen.candidates()))
            .rank(queries, prefetcher, progress);
    Map<String, RankMetrics> metrics = new LinkedHashMap<>();
    Stream.concat(Stream.of(MODEL), baselines.keySet().stream())
        .forEach(name -> metrics.put(name, new RankMetrics()));
    BiConsumer<String, Double> count =
        (name, rank) ->
            requireNonNull(metrics.get(name))
                .add(rank <= DEEPEST ? rank : Double.POSITIVE_INFINITY);
    for (int i = 0; i < events.length; i++) {
      Query query = queries.get(i);
      int target = log.target(events[i]);
      count.accept(
          MODEL,
          lists.get(i).stream()
              .filter(ranked -> ranked.node() == target)
              .mapToDouble(RankedNode::rank)
              .findFirst()
              .orElse(Double.POSITIVE_INFINITY));
      // A baseline has no candidates of its own, so it is not blamed for a target that ours miss.
      Pairs pairs = new Pairs().add(query.node(), target, query.cutoff());
      lists.get(i).stream()
          .filter(ranked -> ranked.node() != target)
          .forEach(ranked -> pairs.add(query.node(), ranked.node(), query.cutoff()));
      baselines.forEach(
          (name, baseline) ->
              count.accept(
                  name,
                  query.eligible().contains(target)
                      ? Metrics.rankOfFirst(baseline.score(pairs))
                      : Double.POSITIVE_INFINITY));
    }
    return metrics;
  }

  /** Whether measuring closely would rank more events. */
  static boolean hasMore(TrainingData data, Evaluation evaluation) {
    return data.spec().hasRanker() && evaluation.events().length > 2 * EVENTS;
  }

  private static IntStream sample(Evaluation evaluation, int most) {
    int[] events = evaluation.events();
    return events.length <= 2 * most
        ? IntStream.of(events)
        : IntStream.range(0, most).map(i -> events[(int) ((long) i * events.length / most)]);
  }
}
