package tawrmac.procedures.catalog;

import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import tawrmac.model.UserError;
import tawrmac.model.config.Key;
import tawrmac.model.config.Spelling;
import tawrmac.model.format.Envelope;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.values.ModelNodes;

/** The models of one database, read and written in the caller's transaction. */
public final class ModelCatalog {

  public static final Key<Boolean> OVERWRITE =
      Key.flag(
          "overwrite",
          false,
          "Replaces a model of the same name. The old one serves until the new one commits.");

  private static final String NAME = "name";
  private static final String DATA = "data";
  private static final String CREATED = "creationTime";
  private static final int MAX_NAME_LENGTH = 200;

  /** Reads take no lock, so one that meets a committing overwrite can see torn bytes. */
  private static final int READ_ATTEMPTS = 4;

  private final Call call;

  /** A model's checked bytes. */
  public record Bytes(byte[] data, Envelope.Opened envelope) {}

  public ModelCatalog(Call call) {
    this.call = call;
  }

  public static String checkName(@Nullable String name) {
    if (name == null || name.isBlank() || name.length() > MAX_NAME_LENGTH) {
      throw UserError.of(
          "`modelName` must be a string of 1 to %d characters, but is %s.",
          MAX_NAME_LENGTH, Key.show(name));
    }
    return name;
  }

  /** Sorted. */
  public List<String> names() {
    return ModelNodes.all(call.tx()).stream()
        .map(ModelCatalog::nameOf)
        .flatMap(Optional::stream)
        .sorted()
        .toList();
  }

  public boolean exists(String name) {
    return find(name).isPresent();
  }

  /** Fails if the name is taken and may not be overwritten. */
  public void requireFree(String name, boolean overwrite) {
    if (exists(name) && !overwrite) {
      throw UserError.of(
          "A model named `%s` already exists. Choose another name, drop it, or set overwrite:"
              + " true.",
          name);
    }
  }

  public Bytes bytes(String name) {
    return bytes(name, List.of());
  }

  /** The same, but bytes that equal some already checked are not hashed again, which is slow. */
  public Bytes bytes(String name, List<Bytes> checked) {
    for (int attempt = 1; ; attempt++) {
      Node node = require(name);
      try {
        byte[] data = node.getProperty(DATA, null) instanceof byte[] stored ? stored : new byte[0];
        return checked.stream()
            .filter(known -> Arrays.equals(known.data(), data))
            .findFirst()
            .orElseGet(() -> new Bytes(data, Envelope.open(data)));
      } catch (RuntimeException e) {
        if (attempt == READ_ATTEMPTS) {
          throw e instanceof UserError
              ? new UserError(
                  "The stored model `" + name + "` cannot be opened. " + e.getMessage(), e)
              : e;
        }
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10L * attempt));
      }
    }
  }

  public StoredModel read(String name) {
    return StoredModel.read(bytes(name).envelope());
  }

  /** The model, unless it is damaged or has just been dropped. */
  public Optional<StoredModel> readIfSound(String name) {
    try {
      return Optional.of(read(name));
    } catch (UserError e) {
      return Optional.empty();
    }
  }

  public @Nullable ZonedDateTime creationTime(String name) {
    try {
      return find(name).map(node -> node.getProperty(CREATED, null)).orElse(null)
              instanceof ZonedDateTime time
          ? time
          : null;
    } catch (NotFoundException droppedMeanwhile) {
      return null;
    }
  }

  /**
   * Saves the bytes. The name stays locked until the transaction ends, so two savers cannot both
   * create it.
   */
  public void save(String name, byte[] data, boolean overwrite) {
    call.lockName(name);
    requireFree(name, overwrite);
    Node node = find(name).orElseGet(() -> call.tx().createNode(ModelNodes.LABEL));
    node.setProperty(NAME, name);
    node.setProperty(DATA, data);
    node.setProperty(CREATED, ZonedDateTime.now(ZoneOffset.UTC));
  }

  /** Deletes the model's node. */
  public void drop(String name) {
    call.lockName(name);
    Node node = require(name);
    if (node.hasRelationship()) {
      throw UserError.of(
          "The node of model `%s` has relationships, which the plugin did not make. Delete them"
              + " first.",
          name);
    }
    node.delete();
  }

  private Node require(String name) {
    return find(name)
        .orElseThrow(
            () ->
                UserError.of(
                    "There is no model named `%s`.%s tawrmac.model.list() shows all.",
                    name, Spelling.suggest(name, names())));
  }

  private Optional<Node> find(String name) {
    Optional<String> wanted = Optional.of(checkName(name));
    return ModelNodes.all(call.tx()).stream()
        .filter(node -> nameOf(node).equals(wanted))
        .findFirst();
  }

  private static Optional<String> nameOf(Node node) {
    try {
      return node.getProperty(NAME, null) instanceof String name
          ? Optional.of(name)
          : Optional.empty();
    } catch (NotFoundException droppedMeanwhile) {
      return Optional.empty();
    }
  }
}
