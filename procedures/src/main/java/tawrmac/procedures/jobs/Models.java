package tawrmac.procedures.jobs;

import java.time.ZonedDateTime;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.format.Envelope;
import tawrmac.procedures.catalog.ModelCatalog;
import tawrmac.procedures.catalog.StoredModel;
import tawrmac.procedures.limits.Call;

/** Lists, drops and imports stored models. */
public final class Models {
  /** A model in the catalog. */
  public record Listed(
      String modelName,
      String modelType,
      Map<String, Object> modelInfo,
      Map<String, Object> trainConfig,
      @Nullable ZonedDateTime creationTime) {}

  private final Services services;
  private final Call call;

  public Models(Services services) {
    this.services = services;
    call = services.call();
  }

  public Stream<Listed> list(@Nullable Object modelName) {
    if (modelName != null && !(modelName instanceof String)) {
      throw UserError.of(
          "`modelName` must be a string, or null for all models, but is %s.", Key.show(modelName));
    }
    return services.catalog().names().stream()
        .filter(name -> modelName == null || name.equals(modelName))
        .map(this::describe);
  }

  public Stream<Listed> drop(String modelName, @Nullable Boolean failIfMissing) {
    ModelCatalog catalog = services.catalog();
    call.lockName(ModelCatalog.checkName(modelName));
    if (Boolean.FALSE.equals(failIfMissing) && !catalog.exists(modelName)) {
      return Stream.empty();
    }
    Listed dropped = describe(modelName);
    catalog.drop(modelName);
    services.cache().forget(call.database(), modelName);
    return Stream.of(dropped);
  }

  public Stream<Listed> store(String modelName, byte @Nullable [] data, Config config) {
    boolean overwrite = config.get(ModelCatalog.OVERWRITE);
    ModelCatalog catalog = services.catalog();
    catalog.requireFree(modelName, overwrite);
    byte[] bytes = data == null ? new byte[0] : data;
    services.limits().requireHeap(4L * bytes.length, "Importing this model", "Train a smaller one");
    StoredModel.read(Envelope.open(bytes)).source().checkQueries(call.tx());
    catalog.save(modelName, bytes, overwrite);
    return Stream.of(describe(modelName));
  }

  /**
   * A link model that was stored before there was a pre-trained one does not say that it is none.
   */
  private static Map<String, Object> infoOf(StoredModel model) {
    Map<String, Object> info = new LinkedHashMap<>(model.saved().info());
    if (model.saved().classifier() == null) {
      info.putIfAbsent("pretrained", false);
    }
    return info;
  }

  /** A damaged model is listed with its fault, so that it can be found and dropped. */
  private Listed describe(String name) {
    ModelCatalog catalog = services.catalog();
    try {
      StoredModel model = catalog.read(name);
      return new Listed(
          name, model.type(), infoOf(model), model.trainConfig(), catalog.creationTime(name));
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
