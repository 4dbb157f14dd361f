package tawrmac.procedures.cypher;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.neo4j.graphdb.Node;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.events.Cut;
import tawrmac.model.events.Timeline;
import tawrmac.model.inference.Explanation;
import tawrmac.procedures.jobs.Evidence;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.values.Nodes;

/** tawrmac.explain. */
public class ExplainProcedures {
  static final Key<Integer> LIMIT = Key.integer("limit", 20, 1, 10_000, "Most items in each list.");
  public static final Signatures.Signature EXPLAIN = Signatures.usingModel(OpenModel.AS_OF, LIMIT);

  @Context public Call call;

  /** The evidence for one pair. */
  public record Explained(
      double probability,
      @Nullable Double restartProbability,
      Map<String, Object> contributions,
      List<Object> pastInteractions,
      List<Node> sharedNeighbors,
      List<Object> meetingWalks,
      List<Object> spreadPaths) {}

  @Procedure(name = "tawrmac.explain", mode = Mode.READ)
  @Description(
      "Shows why a pair gets its score: its past events, shared neighbours, meeting walks, the"
          + " paths of its spread and each component's share.")
  public Stream<Explained> explain(
      @Name("modelName") String modelName,
      @Name("source") Object source,
      @Name("target") Object target,
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    Config config = EXPLAIN.parse(configuration);
    LongArrayList ids =
        LongArrayList.of(
            Nodes.id(Nodes.resolve(call.tx(), source, "`source`")),
            Nodes.id(Nodes.resolve(call.tx(), target, "`target`")));
    int limit = config.get(LIMIT);
    try (OpenModel model = call.plugin().cache().open(call, modelName, config)) {
      int[] ends = model.include(ids);
      Cut cut = model.cut();
      Timeline timeline = model.timeline();
      Explanation explanation =
          model.compute(
              () ->
                  Explanation.of(
                      model.predictor(), timeline, ends[0], ends[1], cut, limit, call.guard()));
      Evidence evidence = new Evidence(model);
      return Stream.of(
          new Explained(
              explanation.probability(),
              explanation.restartProbability(),
              new LinkedHashMap<>(explanation.contributions()),
              evidence.events(Explanation.pastEvents(timeline, ends[0], ends[1], cut), limit),
              IntStream.of(Explanation.sharedNeighbors(timeline, ends[0], ends[1], cut, limit))
                  .mapToObj(model::node)
                  .flatMap(Optional::stream)
                  .toList(),
              explanation.meetingWalks().stream().map(evidence::route).toList(),
              explanation.spreadPaths().stream().map(evidence::route).toList()));
    }
  }
}
