package tawrmac.procedures.jobs;

import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Node;
import tawrmac.model.UserError;
import tawrmac.model.classification.Classifier;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.NodeAtTime;
import tawrmac.procedures.catalog.StoredModel;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.values.Nodes;
import tawrmac.procedures.write.BatchWriter;

/** Each node's class. */
public final class Classifying extends NodeJob<Classifying.Guess> {
  private static final int CHUNK = 1024;

  public static final Key<List<Object>> NODES =
      Nodes.key(
          "nodes",
          "The nodes. By default, the side of a bipartite graph that had the labels in training, or"
              + " else all sources and targets.");

  public static final Key<String> PROBABILITY_PROPERTY =
      Key.text(
          "predictedProbabilityProperty",
          "Also writes the probabilities, in the order of `modelInfo.classes`, to this property.");

  /** The likeliest class, and the probabilities of all. */
  public record Guess(Object label, double[] probabilities) {}

  public Classifying(Services services, String modelName, Config config) {
    super(services, modelName, config, List.of(NodeKeys.NODES));
  }

  public <T> Stream<T> stream(BiFunction<Node, Guess, T> row) {
    return streamRows(model -> (node, guess) -> Stream.of(row.apply(node, guess)));
  }

  public Outcome write(GraphDatabaseService database) {
    String property = config.get(NodeKeys.WRITE_PROPERTY);
    String probabilityProperty = config.find(PROBABILITY_PROPERTY);
    if (property.equals(probabilityProperty)) {
      throw new UserError(
          "`writeProperty` and `predictedProbabilityProperty` are the same. Give them different"
              + " names.");
    }
    classifierOf(services.catalog().read(modelName), modelName);
    Stream.concat(Stream.of(property), Stream.ofNullable(probabilityProperty))
        .forEach(guard()::checkProperty);
    return writeResults(
        "classify.write",
        database,
        model ->
            (node, guess) ->
                BatchWriter.Write.of(
                    node,
                    probabilityProperty == null
                        ? Map.of(property, guess.label())
                        : Map.of(
                            property, guess.label(), probabilityProperty, guess.probabilities())));
  }

  @Override
  OpenModel.Use use() {
    return OpenModel.Use.NODES;
  }

  @Override
  Plan<Guess> plan(OpenModel model) {
    Classifier classifier = classifierOf(model.stored(), modelName);
    Cutoff cutoff = model.cutoff();
    return new Plan<>(
        named
            .ids(NODES)
            .map(model::indexesOf)
            .orElseGet(() -> ClassifiedNodes.read(model.stored().saved().info()).in(model, cutoff)),
        CHUNK,
        Integer.MAX_VALUE,
        chunk ->
            Stream.of(
                    model.compute(
                        () ->
                            classifier.probabilities(
                                model.predictor(),
                                model.graph(),
                                NodeAtTime.all(chunk, cutoff),
                                services.call().guard())))
                .map(
                    probabilities ->
                        new Guess(
                            classifier.classes().get(Classifier.likeliest(probabilities)),
                            probabilities))
                .toList());
  }

  private static Classifier classifierOf(StoredModel model, String name) {
    Classifier classifier = model.saved().classifier();
    if (classifier == null) {
      throw UserError.of(
          "`%s` is a link model. Train a classifier on it with tawrmac.classify.train and"
              + " baseModel: '%s'.",
          name, name);
    }
    return classifier;
  }
}
