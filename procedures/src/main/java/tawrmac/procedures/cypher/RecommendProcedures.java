package tawrmac.procedures.cypher;

import java.util.Map;
import java.util.stream.Stream;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;
import tawrmac.procedures.jobs.Predicting;
import tawrmac.procedures.jobs.Recommending;
import tawrmac.procedures.jobs.Services;

/** tawrmac.recommend. */
public class RecommendProcedures {
  public static final Signatures.Signature STREAM =
      Signatures.usingModel(Predicting.LIST_KEYS, Recommending.SOURCE_NODE);

  @Context public Services services;

  @NotThreadSafe
  @Procedure(name = "tawrmac.recommend.stream", mode = Mode.READ)
  @Description(
      "Streams what a source that had just chosen the basket's targets, oldest first, would choose"
          + " next or with them.")
  public Stream<Recommending.Recommendation> stream(
      @Name("modelName") String modelName,
      @Name("basket") Object basket,
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    return new Recommending(services, modelName, basket, STREAM.parse(configuration)).stream();
  }
}
