package tawrmac.model.inference;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.Progress;
import tawrmac.model.collaborative.SpreadPaths;
import tawrmac.model.config.Architecture;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.features.FeatureExtractor;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.sampling.Walks;

/**
 * Why a pair gets its score.
 *
 * @param restartProbability the source's, or null if the model has no walks
 * @param contributions per component, the probability minus what it is when that component's output
 *     is replaced by its mean
 * @param meetingWalks the model's walks from the two ends, joined where they meet
 * @param spreadPaths the paths that carried most of the source's spread to the target, heaviest
 *     first
 * @param reasons those that raise the score, by how far the log-odds fall when their inputs are
 *     replaced by the means; the strongest first
 * @param evidence for each collaborative component, the nodes that it rests on
 */
public record Explanation(
    double probability,
    @Nullable Double restartProbability,
    Map<String, Double> contributions,
    List<Route> meetingWalks,
    List<Route> spreadPaths,
    List<Reason> reasons,
    Map<String, int[]> evidence) {

  /** A reason must add this much to the log-odds to count. */
  private static final double NOTABLE_GAIN = 0.05;

  /** The most nodes that one reason names. */
  public static final int NAMED_NODES = 3;

  /** Nodes from the source to the target, and the events between them. */
  public record Route(IntArrayList nodes, IntArrayList events) {
    static Route along(EventLog log, int source, IntArrayList events) {
      IntArrayList nodes = IntArrayList.of(source);
      events.forEach((int event) -> nodes.add(log.otherEnd(event, nodes.topInt())));
      return new Route(nodes, events);
    }
  }

  public static Explanation of(
      Predictor predictor,
      TemporalGraph graph,
      int source,
      int target,
      Cutoff cutoff,
      int limit,
      Progress progress) {
    TrainedModel model = predictor.model();
    Pairs asked = new Pairs().add(source, target, cutoff);
    Pairs pairs = SymmetrizedPairs.of(model.spec(), graph, asked).pairs();
    Predictor.Inspection inspection = predictor.inspect(graph, pairs, progress);
    double logit = logit(predictor, graph, asked, inspection.features());
    double probability = Predictor.probability(logit);
    Map<String, Double> contributions = new LinkedHashMap<>();
    double historyGain = 0;
    int at = 0;
    for (Map.Entry<String, Integer> component : predictor.network().widths().entrySet()) {
      float[] without = inspection.features().clone();
      for (int row = 0; row < pairs.size(); row++) {
        System.arraycopy(
            model.headMeans(),
            at,
            without,
            row * model.headMeans().length + at,
            component.getValue());
      }
      if (model.config().get(ModelKeys.COMPONENTS).contains(component.getKey())) {
        double logitWithout = logit(predictor, graph, asked, without);
        contributions.put(component.getKey(), probability - Predictor.probability(logitWithout));
        historyGain += component.getKey().equals("history") ? logit - logitWithout : 0;
      }
      at += component.getValue();
    }
    List<Route> spreadPaths =
        spreadPaths(model, graph, new NodeAtTime(source, cutoff), target, limit);
    List<Reason> reasons =
        reasons(predictor, graph, asked, pairs, inspection.features(), historyGain);
    Map<String, int[]> evidence = new LinkedHashMap<>();
    try (FeatureExtractor extractor = predictor.featureContext(graph).extractor()) {
      for (String component : model.spec().features().collaborative().keySet()) {
        evidence.put(
            component,
            extractor
                .scores()
                .of(component, new NodeAtTime(pairs.source(0), cutoff))
                .evidence(pairs.target(0), Math.min(limit, NAMED_NODES)));
      }
    }
    Architecture.WalkShape shape = model.architecture().walks();
    if (shape == null) {
      return new Explanation(
          probability, null, contributions, List.of(), spreadPaths, reasons, evidence);
    }
    float[] restarts = inspection.restartProbabilities();
    int sourceAt = pairs.source(0) == source ? 0 : 1;
    Walks fromSource =
        new Walks(
            graph,
            new NodeAtTime(source, cutoff),
            shape.count(),
            shape.length(),
            restarts[sourceAt],
            model.seed());
    Walks fromTarget =
        new Walks(
            graph,
            new NodeAtTime(target, cutoff),
            shape.count(),
            shape.length(),
            restarts[restarts.length - 1 - sourceAt],
            model.seed());
    return new Explanation(
        probability,
        (double) restarts[sourceAt],
        contributions,
        meetings(fromSource, fromTarget, limit),
        spreadPaths,
        reasons,
        evidence);
  }

  /** The heaviest paths of a source's spread over a graph to a target. */
  public static List<Route> spreadPaths(
      TrainedModel model, TemporalGraph graph, NodeAtTime source, int target, int limit) {
    return model.architecture().hasSpread()
        ? new SpreadPaths(graph, source)
            .heaviestTo(target, limit).stream()
                .map(events -> Route.along(graph.log(), source.node(), events))
                .toList()
        : List.of();
  }

  /** The pair's events in both directions, latest first. */
  public static IntStream pastEvents(TemporalGraph graph, int source, int target, Cutoff cutoff) {
    Adjacency own = graph.adjacency(source);
    int degree = own.before(cutoff.events());
    return IntStream.range(0, degree)
        .map(age -> degree - 1 - age)
        .filter(entry -> own.partner(entry) == target)
        .map(own::event);
  }

  /** The nodes that both have had an event with, by the source's latest. */
  public static int[] sharedNeighbors(
      TemporalGraph graph, int source, int target, Cutoff cutoff, int limit) {
    Adjacency own = graph.adjacency(source);
    int degree = own.before(cutoff.events());
    return IntStream.range(0, degree)
        .map(age -> own.partner(degree - 1 - age))
        .filter(
            node ->
                node != source
                    && node != target
                    && graph.adjacency(target).latestWith(node, cutoff.events()) >= 0)
        .distinct()
        .limit(limit)
        .toArray();
  }

  private static double logit(
      Predictor predictor, TemporalGraph graph, Pairs pair, float[] features) {
    float[] orders = predictor.head(features);
    double[] logit = {((double) orders[0] + orders[orders.length - 1]) / 2};
    LinkChances.apply(predictor, graph, pair, logit);
    return logit[0];
  }

  private static List<Reason> reasons(
      Predictor predictor,
      TemporalGraph graph,
      Pairs asked,
      Pairs rows,
      float[] features,
      double historyGain) {
    boolean haveMet = graph.areLinked(asked.source(0), asked.target(0), asked.cutoff(0));
    List<@Nullable Reason> ofInputs = new ArrayList<>();
    for (int row = 0; row < rows.size(); row++) {
      ofInputs.addAll(Reason.ofInputs(predictor, rows.source(row) != asked.source(0), haveMet));
    }
    float[] means = predictor.model().headMeans();
    double logit = logit(predictor, graph, asked, features);
    Map<Reason, Double> gains = new LinkedHashMap<>();
    for (Reason reason : ofInputs) {
      if (reason != null && !gains.containsKey(reason)) {
        float[] without = features.clone();
        IntStream.range(0, without.length)
            .filter(input -> reason.equals(ofInputs.get(input)))
            .forEach(input -> without[input] = means[input % means.length]);
        gains.put(reason, logit - logit(predictor, graph, asked, without));
      }
    }
    // The ranker reads the pair's events against its source's, so their own inputs tell only part.
    // They get whatever history adds beyond its other reasons.
    double others =
        gains.entrySet().stream()
            .filter(
                gain ->
                    gain.getKey().topic() == Reason.Topic.TARGET_EVENTS
                        || gain.getKey().topic() == Reason.Topic.CATEGORY)
            .mapToDouble(gain -> Math.max(0, gain.getValue()))
            .sum();
    gains.merge(new Reason(Reason.Topic.PAIR_EVENTS, 0), historyGain - others, Math::max);
    return gains.entrySet().stream()
        .filter(gain -> gain.getValue() > NOTABLE_GAIN)
        .sorted(Map.Entry.<Reason, Double>comparingByValue().reversed())
        .map(Map.Entry::getKey)
        .toList();
  }

  private static List<Route> meetings(Walks fromSource, Walks fromTarget, int limit) {
    Map<Integer, Route> backwards = shortestRoutes(fromTarget);
    List<Route> routes = new ArrayList<>();
    shortestRoutes(fromSource)
        .forEach(
            (node, forwards) -> {
              Route back = backwards.get(node);
              if (back != null) {
                Route joined = new Route(forwards.nodes().clone(), forwards.events().clone());
                for (int step = back.events().size() - 1; step >= 0; step--) {
                  joined.events().add(back.events().getInt(step));
                  joined.nodes().add(back.nodes().getInt(step));
                }
                routes.add(joined);
              }
            });
    return routes.stream()
        .filter(
            route ->
                !route.events().isEmpty()
                    && route.nodes().intStream().distinct().count() == route.nodes().size())
        .distinct()
        .sorted(Comparator.comparingInt(route -> route.events().size()))
        .limit(limit)
        .toList();
  }

  /** For each node met, the shortest stretch of a walk from the root to it. */
  private static Map<Integer, Route> shortestRoutes(Walks walks) {
    Map<Integer, Route> routes = new LinkedHashMap<>();
    for (int walk = 0; walk < walks.count(); walk++) {
      IntArrayList nodes = new IntArrayList();
      IntArrayList events = new IntArrayList();
      for (int position = 0; position < walks.size(walk); position++) {
        if (walks.event(walk, position) == Walks.AT_ROOT) {
          nodes.clear();
          events.clear();
        } else {
          events.add(walks.event(walk, position));
        }
        nodes.add(walks.node(walk, position));
        routes.merge(
            nodes.topInt(),
            new Route(nodes.clone(), events.clone()),
            (a, b) -> b.events().size() < a.events().size() ? b : a);
      }
    }
    return routes;
  }
}
