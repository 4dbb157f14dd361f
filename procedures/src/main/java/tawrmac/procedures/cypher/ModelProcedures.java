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
import tawrmac.procedures.catalog.ModelCatalog;
import tawrmac.procedures.jobs.Models;
import tawrmac.procedures.jobs.Services;

/** tawrmac.model. */
public class ModelProcedures {
  public static final Signatures.Signature IMPORT =
      new Signatures.Signature(List.of(ModelCatalog.OVERWRITE), List.of());

  @Context public Services services;

  /** Whether a model exists. */
  public record Exists(String modelName, boolean exists) {}

  /** A model's bytes. */
  public record Exported(byte[] data) {}

  @NotThreadSafe
  @Procedure(name = "tawrmac.model.list", mode = Mode.READ)
  @Description("Lists the stored models, or the one with the given name.")
  public Stream<Models.Listed> list(
      @Name(value = "modelName", defaultValue = "null") Object modelName) {
    // Not a String parameter: Neo4j would read that one's default as the text 'null'.
    return new Models(services).list(modelName);
  }

  @NotThreadSafe
  @Procedure(name = "tawrmac.model.exists", mode = Mode.READ)
  @Description("Says whether a model with the given name is stored.")
  public Stream<Exists> exists(@Name("modelName") String modelName) {
    return Stream.of(new Exists(modelName, services.catalog().exists(modelName)));
  }

  @Procedure(name = "tawrmac.model.drop", mode = Mode.WRITE)
  @Description("Deletes a model. What it has written stays.")
  public Stream<Models.Listed> drop(
      @Name("modelName") String modelName,
      @Name(value = "failIfMissing", defaultValue = "true") Boolean failIfMissing) {
    return new Models(services).drop(modelName, failIfMissing);
  }

  @NotThreadSafe
  @Procedure(name = "tawrmac.model.export", mode = Mode.READ)
  @Description(
      "Returns a model as bytes for tawrmac.model.import. They hold no nodes and no events.")
  public Stream<Exported> export(@Name("modelName") String modelName) {
    return Stream.of(new Exported(services.catalog().bytes(modelName).data()));
  }

  @Procedure(name = "tawrmac.model.import", mode = Mode.WRITE)
  @Description("Checks the bytes of an exported model and stores them under the given name.")
  public Stream<Models.Listed> importModel(
      @Name("modelName") String modelName,
      @Name("data") byte[] data,
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    return new Models(services).store(modelName, data, IMPORT.parse(configuration));
  }
}
