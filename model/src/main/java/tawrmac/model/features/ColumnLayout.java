package tawrmac.model.features;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tawrmac.model.events.Category;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Standardizer;

/**
 * The feature columns that are more than numbers.
 *
 * @param targetTypes the event columns that mark the types to predict; empty if all events are
 *     predicted
 */
public record ColumnLayout(List<Integer> targetTypes, List<Category> categories) {
  public static final ColumnLayout PLAIN = new ColumnLayout(List.of(), List.of());

  /** The log as a model with this layout sees it. */
  public EventLog view(EventLog log) {
    return view(log, null, 0);
  }

  /** The same, given the view of a log whose first {@code shared} events are the same. */
  public EventLog view(EventLog log, @Nullable EventLog earlierView, int shared) {
    return targetTypes.isEmpty() ? log : log.withTargetTypes(targetTypes, earlierView, shared);
  }

  /**
   * A standardiser under which the categories' codes count for nothing, and that holds no trace of
   * them.
   */
  public Standardizer silence(Standardizer fitted, boolean onNodes) {
    Standardizer silent = new Standardizer(fitted.means().clone(), fitted.multipliers().clone());
    for (Category category : categories) {
      if (category.onNodes() == onNodes) {
        Arrays.fill(silent.means(), category.first(), category.first() + category.slots(), 0);
        Arrays.fill(silent.multipliers(), category.first(), category.first() + category.slots(), 0);
      }
    }
    return silent;
  }
}
