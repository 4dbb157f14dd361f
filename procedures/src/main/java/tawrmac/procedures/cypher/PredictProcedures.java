package tawrmac.procedures.cypher;

import java.util.Map;
import java.util.stream.Stream;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Node;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;
import tawrmac.procedures.jobs.NodeKeys;
import tawrmac.procedures.jobs.Outcome;
import tawrmac.procedures.jobs.Predicting;
import tawrmac.procedures.jobs.Services;
import tawrmac.procedures.write.BatchWriter;

/** tawrmac.predict. */
public class PredictProcedures {

  public static final Signatures.Signature STREAM =
      Signatures.usingModel(
          Predicting.LIST_KEYS, NodeKeys.SOURCE_NODES, Predicting.TOP_K_PER, Predicting.TOP_N);
  public static final Signatures.Signature WRITE =
      STREAM.plus(Predicting.WRITE_PROPERTY, Predicting.WRITE_TYPE, BatchWriter.BATCH_SIZE);

  @Context public Services services;
  @Context public GraphDatabaseService database;

  /** A predicted link. */
  public record Prediction(Node source, Node target, double probability, long rank) {}

  /** The summary of a write. */
  public record WrittenPredictions(
      long nodePropertiesWritten,
      long relationshipsWritten,
      long computeMillis,
      long writeMillis,
      Map<String, Object> configuration) {}

  @NotThreadSafe
  @Procedure(name = "tawrmac.predict.stream", mode = Mode.READ)
  @Description(
      "Streams the likeliest next targets of each source, or sources of each target, best first.")
  public Stream<Prediction> stream(
      @Name("modelName") String modelName,
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    return new Predicting(services, modelName, STREAM.parse(configuration)).stream(Prediction::new);
  }

  @Procedure(name = "tawrmac.predict.write", mode = Mode.WRITE)
  @Description(
      "Writes each source's likeliest next targets as properties or relationships, replacing the"
          + " model's earlier ones.")
  public Stream<WrittenPredictions> write(
      @Name("modelName") String modelName,
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    Outcome outcome =
        new Predicting(services, modelName, WRITE.parse(configuration)).write(database);
    BatchWriter.Summary summary = outcome.summary();
    return Stream.of(
        new WrittenPredictions(
            summary.counts().properties(),
            summary.counts().relationships(),
            summary.computeMillis(),
            summary.writeMillis(),
            outcome.config().toMap(WRITE.keys())));
  }
}
