package tawrmac.procedures.cypher;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;
import tawrmac.model.config.ModelKeys;
import tawrmac.procedures.jobs.NodeKeys;
import tawrmac.procedures.jobs.Sampling;
import tawrmac.procedures.jobs.Services;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.sources.EventKeys;

/** tawrmac.walks and tawrmac.cooccurrence: what the model samples, without a model. */
public class SamplingProcedures {

  public static final Signatures.Signature WALKS =
      new Signatures.Signature(
          List.of(
              NodeKeys.SOURCE_NODES,
              OpenModel.AS_OF,
              Sampling.WALKS_PER_NODE,
              Sampling.WALK_LENGTH,
              Sampling.RESTART_PROBABILITY,
              Sampling.TIME_DECAY,
              ModelKeys.RANDOM_SEED),
          List.of(EventKeys.REMEMBERED));
  public static final Signatures.Signature COOCCURRENCE =
      new Signatures.Signature(
          List.of(OpenModel.AS_OF, ModelKeys.COOCCURRENCE_NEIGHBORS),
          List.of(EventKeys.REMEMBERED));

  @Context public Services services;

  @NotThreadSafe
  @Procedure(name = "tawrmac.walks.stream", mode = Mode.READ)
  @Description(
      "Streams temporal walks with restart, backwards in time from each source, with their"
          + " anonymous position counts.")
  public Stream<Sampling.Walk> walks(
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    return new Sampling(services).walks(WALKS.parse(configuration));
  }

  @NotThreadSafe
  @Procedure(name = "tawrmac.cooccurrence.stream", mode = Mode.READ)
  @Description(
      "Streams each end's list, the node itself and then its latest neighbours, with how often each"
          + " is on both lists.")
  public Stream<Sampling.Count> cooccurrence(
      @Name("source") Object source,
      @Name("target") Object target,
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    return new Sampling(services).cooccurrence(source, target, COOCCURRENCE.parse(configuration));
  }
}
