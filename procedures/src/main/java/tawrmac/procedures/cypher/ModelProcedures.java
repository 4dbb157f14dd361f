package tawrmac.procedures.cypher;

import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;
import tawrmac.model.UserError;
import tawrmac.model.config.Key;
import tawrmac.model.format.Envelope;
import tawrmac.procedures.catalog.ModelCatalog;
import tawrmac.procedures.catalog.StoredModel;
import tawrmac.procedures.limits.Call;

/** tawrmac.model. */
public class ModelProcedures {
  public static final Signatures.Signature IMPORT =
      new Signatures.Signature(List.of(ModelCatalog.OVERWRITE), List.of());

  @Context public Call call;

  /** A model in the catalog. */
  public record Listed(
      String modelName,
      String modelType,
      Map<String, Object> modelInfo,
      Map<String, Object> trainConfig,
      @Nullable ZonedDateTime creationTime) {}

  /** Whether a model exists. */
  public record Exists(String modelName, boolean exists) {}

  /** A model's bytes. */
  public record Exported(byte[] data) {}

  @Procedure(name = "tawrmac.model.list", mode = Mode.READ)
  @Description("Lists the stored models, or the one with the given name.")
  public Stream<Listed> list(@Name(value = "modelName", defaultValue = "null") Object modelName) {
    // Not a String parameter: Neo4j would read that one's default as the text 'null'.
    if (modelName != null && !(modelName instanceof String)) {
      throw UserError.of(
          "`modelName` must be a string, or null for all models, but is %s.", Key.show(modelName));
    }
    return new ModelCatalog(call)
        .names().stream()
            .filter(name -> modelName == null || name.equals(modelName))
            .map(this::describe);
  }

  @Procedure(name = "tawrmac.model.exists", mode = Mode.READ)
  @Description("Says whether a model with the given name is stored.")
  public Stream<Exists> exists(@Name("modelName") String modelName) {
    return Stream.of(new Exists(modelName, new ModelCatalog(call).exists(modelName)));
  }

  @Procedure(name = "tawrmac.model.drop", mode = Mode.WRITE)
  @Description("Deletes a model. What it has written stays.")
  public Stream<Listed> drop(
      @Name("modelName") String modelName,
      @Name(value = "failIfMissing", defaultValue = "true") Boolean failIfMissing) {
    ModelCatalog catalog = new ModelCatalog(call);
    call.lockName(ModelCatalog.checkName(modelName));
    if (Boolean.FALSE.equals(failIfMissing) && !catalog.exists(modelName)) {
      return Stream.empty();
    }
    Listed dropped = describe(modelName);
    catalog.drop(modelName);
    return Stream.of(dropped);
  }

  @Procedure(name = "tawrmac.model.export", mode = Mode.READ)
  @Description(
      "Returns a model as bytes for tawrmac.model.import. They hold no nodes and no events.")
  public Stream<Exported> export(@Name("modelName") String modelName) {
    return Stream.of(new Exported(new ModelCatalog(call).bytes(modelName).data()));
  }

  @Procedure(name = "tawrmac.model.import", mode = Mode.WRITE)
  @Description("Checks the bytes of an exported model and stores them under the given name.")
  public Stream<Listed> importModel(
      @Name("modelName") String modelName,
      @Name("data") byte[] data,
      @Name(value = "configuration", defaultValue = "{}") Map<String, Object> configuration) {
    boolean overwrite = IMPORT.parse(configuration).get(ModelCatalog.OVERWRITE);
    ModelCatalog catalog = new ModelCatalog(call);
    catalog.requireFree(modelName, overwrite);
    byte[] bytes = data == null ? new byte[0] : data;
    call.plugin()
        .limits()
        .requireHeap(4L * bytes.length, "Importing this model", "Train a smaller one");
    StoredModel.read(Envelope.open(bytes)).source().checkQueries(call.tx());
    catalog.save(modelName, bytes, overwrite);
    return Stream.of(describe(modelName));
  }

  /** A damaged model is listed with its fault, so that it can be found and dropped. */
  private Listed describe(String name) {
    ModelCatalog catalog = new ModelCatalog(call);
    try {
      StoredModel model = catalog.read(name);
      return new Listed(
          name,
          model.type(),
          model.saved().info(),
          model.trainConfig(),
          catalog.creationTime(name));
    } catch (UserError e) {
      return new Listed(
          name,
          "unreadable",
          Map.of("error", String.valueOf(e.getMessage())),
          Map.of(),
          catalog.creationTime(name));
    }
  }
}
