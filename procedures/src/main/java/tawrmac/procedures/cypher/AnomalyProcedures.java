package tawrmac.procedures.cypher;

import java.util.Map;
import java.util.stream.Stream;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;
import tawrmac.procedures.jobs.Anomalies;
import tawrmac.procedures.jobs.Evaluating;
import tawrmac.procedures.jobs.EventSelection;
import tawrmac.procedures.jobs.NodeKeys;
import tawrmac.procedures.jobs.Services;

/** tawrmac.anomaly. */
public class AnomalyProcedures {
  public static final Signatures.Signature STREAM =
      Signatures.usingModel(
          Evaluating.FROM,
          Evaluating.UNTIL,
          EventSelection.EVENTS,
          NodeKeys.SOURCE_NODES,
          Anomalies.THRESHOLD,
          Anomalies.TOP_N);

  @Context public Services services;

  @NotThreadSafe
  @Procedure(name = "tawrmac.anomaly.stream", mode = Mode.READ)
  @Description(
      "Streams how strange each event is, judged from the events before its time. `percentile` is"
          + " the share of held-out events that were less surprising.")
  public Stream<Anomalies.Anomaly> stream(
      @Name("modelName") String modelName,
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    return new Anomalies(services, modelName, STREAM.parse(configuration)).stream();
  }
}
