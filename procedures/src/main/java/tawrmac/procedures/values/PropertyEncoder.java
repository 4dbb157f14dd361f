package tawrmac.procedures.values;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.UserError;
import tawrmac.model.config.Key;
import tawrmac.model.events.Category;

/** Turns property values into feature columns. */
public final class PropertyEncoder {
  private static final Pattern DECIMAL = Pattern.compile("-?\\d*\\.\\d+");

  /** Of each category, so many values are tested for being numbers. */
  private static final int TESTED = 100;

  private final List<String> names;
  private final List<FeatureShape> shapes;
  private final long[] absent;
  private final long[] cutShort;
  private final int[] tested;
  private final int[] decimals;

  public PropertyEncoder(List<String> names, List<FeatureShape> shapes) {
    this.names = names;
    this.shapes = shapes;
    absent = new long[names.size()];
    cutShort = new long[names.size()];
    tested = new int[names.size()];
    decimals = new int[names.size()];
  }

  /** The name of the feature that fills each column. */
  public List<String> columnNames() {
    return IntStream.range(0, names.size())
        .boxed()
        .flatMap(i -> Collections.nCopies(shapes.get(i).width(), names.get(i)).stream())
        .toList();
  }

  /** A value as a list, whether or not it is one. */
  public static List<?> itemsOf(Object value) {
    List<?> items = Key.items(value);
    return items != null
        ? items
        : Objects.requireNonNullElse(Vectors.coordinates(value), List.of(value));
  }

  /** Writes one entity's features from {@code start}. An absent value becomes NaN. */
  public void write(
      IntFunction<@Nullable Object> valueOf, Supplier<String> entity, float[] out, int start) {
    int at = start;
    for (int feature = 0; feature < names.size(); feature++) {
      Object value = valueOf.apply(feature);
      int width = shapes.get(feature).width();
      if (value == null) {
        absent[feature]++;
        Arrays.fill(out, at, at + width, Float.NaN);
      } else if (shapes.get(feature).categorical()) {
        writeCodes(itemsOf(value), feature, entity, out, at);
      } else {
        List<?> items = itemsOf(value);
        List<Encoding> encodings = shapes.get(feature).items();
        if (items.size() != encodings.size()) {
          throw UserError.of(
              "`%s` of %s has length %d, but length %d elsewhere or in training. Give it one length"
                  + " everywhere.",
              names.get(feature), entity.get(), items.size(), encodings.size());
        }
        int column = at;
        for (int i = 0; i < items.size(); i++) {
          Encoding encoding = encodings.get(i);
          if (!encoding.write(items.get(i), out, column)) {
            throw unusable(items.get(i), encoding, names.get(feature), entity.get());
          }
          column += encoding.width();
        }
      }
      at += width;
    }
  }

  private void writeCodes(
      List<?> items, int feature, Supplier<String> entity, float[] out, int at) {
    int slots = shapes.get(feature).width();
    List<String> values =
        items.stream()
            .filter(Objects::nonNull)
            .map(PropertyEncoder::nameOf)
            .filter(name -> !name.isBlank())
            .distinct()
            .toList();
    if (slots == 1 && values.size() > 1) {
      throw UserError.of(
          "`%s` of %s is a list, but a single value elsewhere or in training. Make it a list"
              + " everywhere.",
          names.get(feature), entity.get());
    }
    cutShort[feature] += values.size() > slots ? 1 : 0;
    if (tested[feature] < TESTED && !values.isEmpty()) {
      tested[feature]++;
      decimals[feature] += DECIMAL.matcher(values.get(0)).matches() ? 1 : 0;
    }
    for (int slot = 0; slot < slots; slot++) {
      out[at + slot] = slot < values.size() ? Category.code(values.get(slot)) : Float.NaN;
    }
  }

  /** 7, 7.0 and '7' are one name. */
  private static String nameOf(Object item) {
    return item instanceof Double number && number == Math.rint(number)
        ? String.valueOf(number.longValue())
        : item.toString();
  }

  /**
   * Of categories that had more values than count, or that look like amounts and are not among
   * those declared.
   */
  public List<String> warnings(List<String> declared) {
    List<String> warnings = new ArrayList<>();
    for (int feature = 0; feature < names.size(); feature++) {
      String name = names.get(feature);
      if (cutShort[feature] > 0) {
        warnings.add(
            String.format(
                Locale.ROOT,
                "%d lists in `%s` have more than the %d values that count. Put the most telling"
                    + " first.",
                cutShort[feature],
                name,
                shapes.get(feature).width()));
      }
      if (2 * decimals[feature] > tested[feature] && !declared.contains(name)) {
        warnings.add(
            "`"
                + name
                + "` holds numbers written as text, which are read as a category. Convert them with"
                + " toFloat(), or name it in `categoricalProperties`.");
      }
    }
    return warnings;
  }

  /** How many entities lacked each feature, where any did. */
  public Map<String, Object> absentCounts() {
    Map<String, Object> counts = new TreeMap<>();
    IntStream.range(0, absent.length)
        .filter(i -> absent[i] > 0)
        .forEach(i -> counts.put(names.get(i), absent[i]));
    return counts;
  }

  private static UserError unusable(
      @Nullable Object item, Encoding expected, String name, String entity) {
    Quantity quantity = Quantity.of(item);
    if (quantity != null && !quantity.kind().equals(expected.kind())) {
      return UserError.of(
          "`%s` of %s holds %s, which is a %s, but a %s elsewhere or in training. Give it one type"
              + " everywhere.",
          name, entity, Key.show(item), quantity.kind(), expected.kind());
    }
    return UserError.of(
        "`%s` of %s holds %s, but a feature that is not a category must be a finite number, a"
            + " boolean, a date or time, a Duration, a Point or a list of these. Convert it with"
            + " toFloat(), name it in `categoricalProperties`, or remove it.",
        name, entity, Key.show(item));
  }
}
