package tawrmac.procedures.values;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.UserError;
import tawrmac.model.config.Key;
import tawrmac.model.events.Standardizer;

/** Turns property values into feature columns. */
public final class Features {
  private final List<String> names;
  private final List<Integer> widths;
  private final long[] absent;

  public Features(List<String> names, List<Integer> widths) {
    this.names = names;
    this.widths = widths;
    absent = new long[names.size()];
  }

  public static int total(List<Integer> widths) {
    return widths.stream().mapToInt(Integer::intValue).sum();
  }

  public static int widthOf(Object value) {
    List<?> items = Key.items(value);
    return items == null ? 1 : items.size();
  }

  /** Writes one entity's features from {@code start}. An absent value becomes NaN. */
  public void write(
      IntFunction<@Nullable Object> valueOf, Supplier<String> entity, float[] out, int start) {
    int at = start;
    for (int feature = 0; feature < names.size(); feature++) {
      Object value = valueOf.apply(feature);
      int width = widths.get(feature);
      if (value == null) {
        absent[feature]++;
        Arrays.fill(out, at, at + width, Float.NaN);
      } else {
        List<?> items = Objects.requireNonNullElse(Key.items(value), List.of(value));
        if (items.size() != width) {
          throw UserError.of(
              "`%s` of %s has length %d, but length %d elsewhere or in training. Give it one length"
                  + " everywhere.",
              names.get(feature), entity.get(), items.size(), width);
        }
        for (int i = 0; i < width; i++) {
          out[at + i] = number(items.get(i), feature, entity);
        }
      }
      at += width;
    }
  }

  /** How many entities lacked each feature, where any did. */
  public Map<String, Object> absentCounts() {
    Map<String, Object> counts = new TreeMap<>();
    IntStream.range(0, absent.length)
        .filter(i -> absent[i] > 0)
        .forEach(i -> counts.put(names.get(i), absent[i]));
    return counts;
  }

  private float number(@Nullable Object item, int feature, Supplier<String> entity) {
    if (item == null) {
      return Float.NaN;
    }
    if (item instanceof Boolean flag) {
      return flag ? Standardizer.compress(1) : 0;
    }
    if (item instanceof Number number && Double.isFinite(number.doubleValue())) {
      return Standardizer.compress(number.doubleValue());
    }
    throw UserError.of(
        "`%s` of %s holds %s, but a feature must be a finite number, a boolean or a list of"
            + " numbers. Convert it with toFloat(), or remove it.",
        names.get(feature), entity.get(), Key.show(item));
  }
}
