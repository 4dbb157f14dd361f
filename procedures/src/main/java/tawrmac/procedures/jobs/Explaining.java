package tawrmac.procedures.jobs;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.neo4j.graphdb.Node;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.inference.Explanation;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.values.Nodes;

/** Gathers the evidence for one pair's score. */
public final class Explaining {
  public static final Key<Integer> LIMIT =
      Key.integer("limit", 20, 1, 10_000, "Most items in each list.");

  /** The evidence for one pair. */
  public record Explained(
      double probability,
      @Nullable Double restartProbability,
      Map<String, Object> contributions,
      List<Object> pastInteractions,
      List<Node> sharedNeighbors,
      List<Object> meetingWalks,
      List<Object> spreadPaths,
      List<String> reasons) {}

  private final Services services;
  private final Call call;

  public Explaining(Services services) {
    this.services = services;
    call = services.call();
  }

  public Stream<Explained> explain(String modelName, Object source, Object target, Config config) {
    LongArrayList ids =
        LongArrayList.of(
            Nodes.id(Nodes.resolve(call.tx(), source, "`source`")),
            Nodes.id(Nodes.resolve(call.tx(), target, "`target`")));
    int limit = config.get(LIMIT);
    try (OpenModel model = services.open(modelName, config, ids)) {
      int[] ends = model.indexesOf(ids);
      Cutoff cutoff = model.cutoff();
      TemporalGraph graph = model.graph();
      Explanation explanation =
          model.compute(
              () ->
                  Explanation.of(
                      model.predictor(), graph, ends[0], ends[1], cutoff, limit, call.guard()));
      Evidence evidence = new Evidence(call.tx(), model, graph.log());
      List<Object> past =
          new ArrayList<>(
              evidence.events(Explanation.pastEvents(graph, ends[0], ends[1], cutoff), limit));
      List<Object> paths =
          new ArrayList<>(explanation.spreadPaths().stream().map(evidence::route).toList());
      // The predicted types come first, and the others fill the lists up.
      if (graph.hasContext()) {
        TemporalGraph context = graph.context();
        NodeAtTime there = new NodeAtTime(ends[0], cutoff).inContext();
        Evidence others = new Evidence(call.tx(), model, context.log());
        past.addAll(
            others.events(
                Explanation.pastEvents(context, ends[0], ends[1], there.cutoff()),
                limit - past.size()));
        Explanation.spreadPaths(
                model.predictor().model(), context, there, ends[1], limit - paths.size())
            .forEach(route -> paths.add(others.route(route)));
      }
      return Stream.of(
          new Explained(
              explanation.probability(),
              explanation.restartProbability(),
              new LinkedHashMap<>(explanation.contributions()),
              past,
              IntStream.of(Explanation.sharedNeighbors(graph, ends[0], ends[1], cutoff, limit))
                  .mapToObj(model::node)
                  .flatMap(Optional::stream)
                  .toList(),
              explanation.meetingWalks().stream().map(evidence::route).toList(),
              paths,
              new Reasons(model, ends[0], ends[1], explanation).sentences()));
    }
  }
}
