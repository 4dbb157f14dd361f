package tawrmac.procedures.values;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.model.config.Key;
import tawrmac.model.events.Category;

/** How many columns a feature takes, and whether they hold a category's codes. */
public record FeatureShape(int width, boolean categorical) {
  /**
   * The values of a category that count, on a node and in a list on an event. Further ones are left
   * out.
   */
  private static final int NODE_SLOTS = 16;

  private static final int EVENT_SLOTS = 4;

  /** The shape that a feature's first value has. */
  public static FeatureShape of(Object value, boolean declaredCategorical, boolean onNode) {
    List<?> items = Features.itemsOf(value);
    if (!declaredCategorical && !items.stream().allMatch(String.class::isInstance)) {
      return new FeatureShape(items.size(), false);
    }
    return new FeatureShape(Key.items(value) == null ? 1 : onNode ? NODE_SLOTS : EVENT_SLOTS, true);
  }

  public static int total(List<FeatureShape> shapes) {
    return shapes.stream().mapToInt(FeatureShape::width).sum();
  }

  /** The categories among features that lie side by side from a column on. */
  static Stream<Category> categories(List<FeatureShape> shapes, boolean onNodes, int first) {
    return IntStream.range(0, shapes.size())
        .filter(i -> shapes.get(i).categorical)
        .mapToObj(
            i -> new Category(onNodes, first + total(shapes.subList(0, i)), shapes.get(i).width));
  }
}
