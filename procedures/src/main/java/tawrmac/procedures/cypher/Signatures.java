package tawrmac.procedures.cypher;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.tensor.TensorEngine;
import tawrmac.procedures.limits.CommonKeys;
import tawrmac.procedures.sources.EventKeys;

/**
 * How procedures declare their configuration keys. Parsing and the reference page both read these.
 */
public final class Signatures {

  private Signatures() {}

  /** A procedure's own keys, and the shared groups that it accepts besides the common keys. */
  public record Signature(List<Key<?>> own, List<List<Key<?>>> groups) {
    List<Key<?>> keys() {
      return Stream.concat(Stream.of(own, CommonKeys.ALL), groups.stream())
          .flatMap(List::stream)
          .toList();
    }

    List<String> names() {
      return keys().stream().map(Key::name).toList();
    }

    Signature plus(Key<?>... more) {
      return new Signature(Stream.concat(own.stream(), Stream.of(more)).toList(), groups);
    }

    Config parse(@Nullable Map<String, Object> configuration) {
      return Config.parse(configuration, keys(), name -> ProcedureKeys.adviceOnUnknown(name, this));
    }
  }

  /** The signature of a procedure that uses a model, and so may override its event keys. */
  static Signature usingModel(Key<?>... own) {
    return usingModel(List.of(), own);
  }

  /** The same, with some keys that another procedure has too. They are listed after its own. */
  static Signature usingModel(List<Key<?>> shared, Key<?>... own) {
    return new Signature(
        Stream.of(List.of(own), shared, List.of(TensorEngine.DEVICE))
            .<Key<?>>flatMap(List::stream)
            .toList(),
        List.of(EventKeys.REMEMBERED));
  }
}
