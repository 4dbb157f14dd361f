package tawrmac.model.inference;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tawrmac.model.collaborative.Channel;
import tawrmac.model.config.Components;
import tawrmac.model.config.ModelKeys;

/**
 * A group of the link head's inputs that one sentence can describe. It is mostly a component, but
 * history has three: the pair's own events, the target's, and each category.
 *
 * @param category for {@link Topic#CATEGORY}, its place among the layout's categories
 */
public record Reason(Topic topic, int category) {
  private static final Pattern CATEGORY = Pattern.compile("pair\\.category(\\d+)\\..*");

  /** What the inputs are about. */
  public enum Topic {
    PAIR_EVENTS,
    TARGET_EVENTS,
    CATEGORY,
    SPREAD,
    SIMILAR_SOURCES,
    TRANSITIONS,
    FACTORS,
    MEMORY,
    COOCCURRENCE,
    WALKS
  }

  /**
   * The reason that each of the head's inputs belongs to, or null.
   *
   * @param swapped whether the row has the pair's target as its source
   * @param haveMet whether the pair has had an event
   */
  static List<@Nullable Reason> ofInputs(Predictor predictor, boolean swapped, boolean haveMet) {
    TrainedModel model = predictor.model();
    List<String> components = model.config().get(ModelKeys.COMPONENTS);
    List<String> inputs = new ArrayList<>();
    predictor
        .network()
        .widths()
        .forEach((component, width) -> inputs.addAll(Collections.nCopies(width, component)));
    // A ranker's features are the last inputs.
    List<String> names =
        model.spec().hasRanker() ? model.spec().features().columns(model.scales()) : List.of();
    int first = inputs.size() - names.size();
    List<@Nullable Reason> reasons = new ArrayList<>();
    for (int input = 0; input < inputs.size(); input++) {
      String component = inputs.get(input);
      String name = input < first ? "" : names.get(input - first).replace("context.", "");
      Matcher category = CATEGORY.matcher(name);
      Topic topic =
          switch (component) {
            case "history" ->
                name.isEmpty() || name.startsWith("link")
                    ? Topic.PAIR_EVENTS
                    : name.startsWith(swapped ? "source." : "target.")
                        ? Topic.TARGET_EVENTS
                        : category.matches() ? Topic.CATEGORY : null;
            // A walk of one hop is the pair's own link.
            case "spread" ->
                name.equals("spread." + Channel.HABIT.featureName)
                    ? Topic.PAIR_EVENTS
                    : Topic.SPREAD;
            case Components.SIMILAR_SOURCES -> Topic.SIMILAR_SOURCES;
            case Components.TRANSITIONS -> Topic.TRANSITIONS;
            case Components.FACTORS -> Topic.FACTORS;
            // Without history, this is where a model sees that the two have met.
            case "cooccurrence" ->
                haveMet && !components.contains("history") ? Topic.PAIR_EVENTS : Topic.COOCCURRENCE;
            case "walks" -> Topic.WALKS;
            case "memory" -> Topic.MEMORY;
            default -> null;
          };
      reasons.add(
          topic == null || !components.contains(component)
              ? null
              : new Reason(
                  topic, topic == Topic.CATEGORY ? Integer.parseInt(category.group(1)) : 0));
    }
    return reasons;
  }
}
