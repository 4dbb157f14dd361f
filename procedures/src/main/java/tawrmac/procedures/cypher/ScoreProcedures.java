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
import tawrmac.procedures.jobs.Scoring;
import tawrmac.procedures.jobs.Services;
import tawrmac.procedures.serving.OpenModel;

/** tawrmac.score. */
public class ScoreProcedures {
  public static final Signatures.Signature STREAM = Signatures.usingModel(OpenModel.AS_OF);

  @Context public Services services;

  @NotThreadSafe
  @Procedure(name = "tawrmac.score.stream", mode = Mode.READ)
  @Description(
      "Scores pairs {source, target, time}, in input order. A pair's optional time acts as its"
          + " asOf.")
  public Stream<Scoring.Score> stream(
      @Name("modelName") String modelName,
      @Name("pairs") List<Map<String, Object>> pairs,
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    return new Scoring(services).score(modelName, pairs, STREAM.parse(configuration));
  }
}
