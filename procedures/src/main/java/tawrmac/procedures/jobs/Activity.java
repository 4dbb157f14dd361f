package tawrmac.procedures.jobs;

import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Node;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.inference.TrainedModel;
import tawrmac.procedures.catalog.StoredModel;
import tawrmac.procedures.serving.OpenModel;

/** Each source's chance of acting within the model's horizon. */
public final class Activity extends NodeJob<Double> {
  private static final int CHUNK = 4096;

  public Activity(Services services, String modelName, Config config) {
    super(services, modelName, config, List.of(NodeKeys.SOURCE_NODES));
  }

  @Override
  void check(StoredModel stored) {
    TrainedModel model = stored.saved().link();
    if (model.activity() == null) {
      throw UserError.of(
          "`%s` cannot predict whether a source will act, as it %s. Train a new model with a"
              + " `horizon`, such as horizon: duration({days: 28}), and without `initialModel`.",
          modelName,
          model.horizon() == null ? "was trained without a horizon" : "is of an earlier format");
    }
  }

  public <T> Stream<T> stream(BiFunction<Node, Double, T> row) {
    return streamRows(model -> (node, probability) -> Stream.of(row.apply(node, probability)));
  }

  public Outcome write(GraphDatabaseService database) {
    return writeProperty("activity.write", database);
  }

  @Override
  OpenModel.Use use() {
    return OpenModel.Use.NODES;
  }

  @Override
  Plan<Double> plan(OpenModel model) {
    Cutoff cutoff = model.cutoff();
    named
        .ids(NodeKeys.SOURCE_NODES)
        .ifPresent(ids -> NamedNodes.requireSources(model, ids, "sourceNodes", "Give sources."));
    return new Plan<>(
        named
            .ids(NodeKeys.SOURCE_NODES)
            .map(model::indexesOf)
            .orElseGet(() -> model.sources(cutoff).all()),
        CHUNK,
        Integer.MAX_VALUE,
        chunk ->
            DoubleStream.of(
                    model.compute(
                        () ->
                            model
                                .predictor()
                                .activity(model.graph(), NodeAtTime.all(chunk, cutoff))))
                .boxed()
                .toList());
  }
}
