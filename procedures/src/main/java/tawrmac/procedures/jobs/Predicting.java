package tawrmac.procedures.jobs;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Node;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.events.Cut;
import tawrmac.model.inference.Forecaster;
import tawrmac.model.inference.Targets;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.sources.EventSource;
import tawrmac.procedures.values.Nodes;
import tawrmac.procedures.write.BatchWriter;
import tawrmac.procedures.write.PredictionWriter;
import tawrmac.procedures.write.WriteGuard;

/** Each source's likeliest targets. */
public final class Predicting extends NodeJob<List<Forecaster.Link>> {
  private static final int MAX_TOP_K = 100_000;

  /** Most predictions computed ahead of their write, whatever the batch size. */
  private static final int MAX_LINKS_PER_BATCH = 100_000;

  public static final Key<List<Object>> TARGET_NODES =
      Nodes.key("targetNodes", "The possible targets. By default, all.");

  public static final Key<Integer> TOP_K =
      Key.integer("topK", 10, 1, MAX_TOP_K, "Most predictions per source.");

  public static final Key<Double> THRESHOLD =
      Key.number("threshold", 0.0, 0, 1, "Predictions with a lower probability are dropped.");

  public static final Key<Boolean> NEW_LINKS_ONLY =
      Key.flag("newLinksOnly", false, "Drops pairs that are already linked, in either direction.");

  public static final Key<Boolean> INCLUDE_SELF =
      Key.flag("includeSelf", false, "Lets a source be its own target.");

  public static final Key<Object> CANDIDATES =
      new Key<>(
          "candidates",
          "'all' or an integer from 1 to 1000000",
          (long) Forecaster.CANDIDATES,
          "Targets that the ranker scores per source, at least `topK`; the full network scores the"
              + " best of them again. 'all' is exact: the full network scores every target.",
          value ->
              value instanceof String
                  ? Key.option(value, List.of("all"))
                  : Key.wholeNumber(value, 1, 1_000_000) == null ? null : value);

  public static final Key<String> WRITE_PROPERTY =
      Key.text(
          "writeProperty",
          "Writes the targets' keys to this property of each source, and their probabilities to"
              + " `<writeProperty>Probabilities`.");

  public static final Key<String> WRITE_TYPE =
      Key.text(
          "writeRelationshipType",
          "Writes relationships of this type, with `probability`, `rank` and `model`.");

  /** Makes a row of a predicted link. */
  public interface Row<T> {
    T of(Node source, Node target, double probability, long rank);
  }

  public Predicting(Services services, String modelName, Config config) {
    super(services, modelName, config);
  }

  public <T> Stream<T> stream(Row<T> row) {
    return streamRows(
        model ->
            (source, links) ->
                links.stream()
                    .flatMap(
                        link ->
                            model
                                .node(link.target())
                                .map(
                                    target ->
                                        row.of(source, target, link.probability(), link.rank()))
                                .stream()));
  }

  public Outcome write(GraphDatabaseService database) {
    PredictionWriter writer = writer();
    return writeResults(
        "predict.write",
        database,
        model ->
            (source, links) -> {
              List<PredictionWriter.Target> targets =
                  links.stream()
                      .map(
                          link ->
                              new PredictionWriter.Target(
                                  model.id(link.target()), link.probability()))
                      .toList();
              return new BatchWriter.Write(source, (tx, node) -> writer.replace(tx, node, targets));
            });
  }

  private PredictionWriter writer() {
    if (!config.has(WRITE_PROPERTY) && !config.has(WRITE_TYPE)) {
      throw new UserError(
          "Say what to write: give `writeProperty`, `writeRelationshipType` or both.");
    }
    EventSource source = source();
    source.checkKeyProperty(services.call().tx());
    PredictionWriter writer =
        new PredictionWriter(
            modelName, source, config.find(WRITE_PROPERTY), config.find(WRITE_TYPE));
    WriteGuard guard = guard();
    Optional.ofNullable(writer.type()).ifPresent(guard::checkType);
    Optional.ofNullable(writer.property())
        .ifPresent(
            property ->
                List.of(property, writer.probabilitiesProperty()).forEach(guard::checkProperty));
    return writer;
  }

  @Override
  Plan<List<Forecaster.Link>> plan(OpenModel model) {
    Cut cut = model.cut();
    int[] sources = model.named(config, NodeKeys.SOURCE_NODES, () -> model.sources(cut));
    LongArrayList named = Nodes.ids(services.call().tx(), config, TARGET_NODES);
    Targets targets = named == null ? model.targets(cut) : model.targets(named);
    Forecaster.Options options =
        new Forecaster.Options(
            config.get(TOP_K),
            config.get(THRESHOLD),
            config.get(CANDIDATES) instanceof Number count
                ? count.intValue()
                : Forecaster.Options.ALL,
            config.get(NEW_LINKS_ONLY),
            config.get(INCLUDE_SELF));
    Forecaster forecaster =
        new Forecaster(model.predictor(), model.timeline(), cut, targets, options);
    return new Plan<>(
        sources,
        model.lanes() * forecaster.sourcesAtOnce(),
        MAX_LINKS_PER_BATCH / config.get(TOP_K),
        some -> model.sideBySide(some, piece -> forecaster.links(piece, services.call().guard())));
  }
}
