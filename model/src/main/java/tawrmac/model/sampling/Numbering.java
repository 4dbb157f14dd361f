package tawrmac.model.sampling;

import it.unimi.dsi.fastutil.objects.Object2IntOpenHashMap;
import java.util.ArrayList;
import java.util.List;

/** Numbers distinct values in the order in which they are met. */
public final class Numbering<T> {
  private final List<T> values = new ArrayList<>();
  private final Object2IntOpenHashMap<T> numbers = new Object2IntOpenHashMap<>();

  public int of(T value) {
    int number = numbers.getOrDefault(value, -1);
    if (number < 0) {
      number = values.size();
      numbers.put(value, number);
      values.add(value);
    }
    return number;
  }

  public List<T> values() {
    return values;
  }
}
