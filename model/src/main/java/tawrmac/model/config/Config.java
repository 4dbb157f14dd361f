package tawrmac.model.config;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import tawrmac.model.UserError;

/** Checked configuration values. Immutable. */
public final class Config {
  public static final Config EMPTY = new Config(Map.of());

  private final Map<String, Object> values;

  private Config(Map<String, Object> values) {
    this.values = values;
  }

  /** Checks every entry. Keys match in any case, and null means absent. */
  public static Config parse(@Nullable Map<String, ?> given, List<Key<?>> keys) {
    return parse(
        given, keys, name -> Spelling.suggest(name, keys.stream().map(Key::name).toList()));
  }

  /**
   * The same, where {@code advice} gives the sentences that follow the error for an unknown key.
   */
  public static Config parse(
      @Nullable Map<String, ?> given, List<Key<?>> keys, UnaryOperator<String> advice) {
    Map<String, Key<?>> known = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    keys.forEach(key -> known.put(key.name(), key));
    Map<String, Object> values = new HashMap<>();
    if (given != null) {
      given.forEach(
          (name, value) -> {
            Key<?> key = known.get(name);
            if (key == null) {
              throw UserError.of("Unknown configuration key `%s`.%s", name, advice.apply(name));
            }
            if (value != null && values.put(key.name(), key.parse(value)) != null) {
              throw UserError.of("`%s` is given twice, in different cases. Keep one.", key.name());
            }
          });
    }
    return new Config(values);
  }

  /** Whether the key was given. */
  public boolean has(Key<?> key) {
    return values.containsKey(key.name());
  }

  /** The given value, else the default, else null. */
  @SuppressWarnings("unchecked") // Only a key's own parser puts a value under its name.
  public <T> @Nullable T find(Key<T> key) {
    return has(key) ? (T) values.get(key.name()) : key.fallback();
  }

  /** The given value, else the default; fails if there is neither. */
  public <T> T get(Key<T> key) {
    T value = find(key);
    if (value == null) {
      throw UserError.of("`%s` is required. %s", key.name(), key.description());
    }
    return value;
  }

  /** These values, and the base's where these are silent. */
  public Config over(Config base) {
    Map<String, Object> merged = new HashMap<>(base.values);
    merged.putAll(values);
    return new Config(merged);
  }

  /** Only the values given for these keys. */
  public Config only(List<Key<?>> keys) {
    Map<String, Object> kept = new HashMap<>(values);
    kept.keySet().retainAll(keys.stream().map(Key::name).toList());
    return new Config(kept);
  }

  public Config without(List<Key<?>> keys) {
    Map<String, Object> kept = new HashMap<>(values);
    keys.forEach(key -> kept.remove(key.name()));
    return new Config(kept);
  }

  /** The effective values of the keys, defaults included, as Cypher's types. */
  public Map<String, Object> toMap(List<Key<?>> keys) {
    Map<String, Object> map = new LinkedHashMap<>();
    for (Key<?> key : keys) {
      Object value = find(key);
      if (value != null) {
        map.put(key.name(), value instanceof Integer number ? Long.valueOf(number) : value);
      }
    }
    return map;
  }
}
