package tawrmac.model.format;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tawrmac.model.config.Architecture;
import tawrmac.model.config.Config;
import tawrmac.model.events.Category;
import tawrmac.model.events.Scales;
import tawrmac.model.inputs.Design;
import tawrmac.model.inputs.Input;
import tawrmac.model.inputs.Inputs;
import tawrmac.model.inputs.Layout;

/** A design in a saved model from format 2 on: the names of its inputs, and its layout. */
final class SavedDesign {
  private SavedDesign() {}

  static void write(Design design, Map<String, Object> root) {
    root.put("inputs", treeOf(design.inputs()));
    Inputs context = design.inputs().context();
    if (context != null) {
      root.put("contextInputs", treeOf(context));
    }
    root.put("goal", design.layout().goal());
    root.put(
        "categories",
        design.layout().categories().stream()
            .map(
                category ->
                    Map.of(
                        "onNodes",
                        category.onNodes(),
                        "first",
                        category.first(),
                        "slots",
                        category.slots()))
            .toList());
  }

  static Design read(Fields root, int version, Config config, Scales scales) {
    List<Long> goal = root.list("goal", Long.class);
    if (goal.stream().anyMatch(column -> column < 0 || column >= scales.events().width())) {
      throw Envelope.malformed("the field `goal`");
    }
    Layout layout =
        new Layout(
            goal.stream().map(Long::intValue).toList(),
            root.list("categories", Object.class).stream()
                .map(saved -> category(Fields.of(saved, "categories"), scales))
                .toList());
    Inputs known = Design.knownInputs(layout, true);
    Inputs others = known.context();
    Inputs context = others == null ? null : inputs(root.fields("contextInputs"), others, null);
    return new Design(
        version, Architecture.of(config), inputs(root.fields("inputs"), known, context), layout);
  }

  private static Category category(Fields saved, Scales scales) {
    boolean onNodes = saved.get("onNodes", Boolean.class);
    int width = (onNodes ? scales.nodes() : scales.events()).width();
    int first = saved.integer("first", 0, width - 1);
    return new Category(onNodes, first, saved.integer("slots", 1, width - first));
  }

  private static Map<String, Object> treeOf(Inputs inputs) {
    return Map.of(
        "ends",
        names(inputs.ends()),
        "links",
        names(inputs.links()),
        "pairs",
        names(inputs.pairs()),
        "spread",
        names(inputs.spread()));
  }

  private static List<String> names(List<? extends Input<?>> inputs) {
    return inputs.stream().map(input -> input.name()).toList();
  }

  private static Inputs inputs(Fields saved, Inputs known, @Nullable Inputs context) {
    return new Inputs(
        Inputs.select(known.ends(), saved.list("ends", String.class)),
        Inputs.select(known.links(), saved.list("links", String.class)),
        Inputs.select(known.pairs(), saved.list("pairs", String.class)),
        Inputs.select(known.spread(), saved.list("spread", String.class)),
        context);
  }
}
