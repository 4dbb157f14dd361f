package tawrmac.model.format;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tawrmac.model.config.Architecture;
import tawrmac.model.config.Config;
import tawrmac.model.events.Category;
import tawrmac.model.events.Scales;
import tawrmac.model.features.ColumnLayout;
import tawrmac.model.features.Feature;
import tawrmac.model.features.FeatureSet;
import tawrmac.model.features.PairContext;
import tawrmac.model.format3.Format3;
import tawrmac.model.spec.ModelFormat;
import tawrmac.model.spec.ModelSpec;

/** A specification in a saved model from format 2 on: the names of its features, and its layout. */
final class SavedSpec {
  private SavedSpec() {}

  static void write(ModelSpec spec, Map<String, Object> root) {
    root.put("inputs", treeOf(spec.features()));
    FeatureSet context = spec.features().context();
    if (context != null) {
      root.put("contextInputs", treeOf(context));
    }
    root.put("goal", spec.layout().targetTypes());
    root.put(
        "categories",
        spec.layout().categories().stream()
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

  static ModelSpec read(Fields root, int version, Config config, Scales scales) {
    List<Long> targetTypes = root.list("goal", Long.class);
    if (targetTypes.stream().anyMatch(column -> column < 0 || column >= scales.events().width())) {
      throw Envelope.malformed("the field `goal`");
    }
    ColumnLayout layout =
        new ColumnLayout(
            targetTypes.stream().map(Long::intValue).toList(),
            root.list("categories", Object.class).stream()
                .map(saved -> category(Fields.of(saved, "categories"), scales))
                .toList());
    FeatureSet known = ModelSpec.knownFeatures(layout, Architecture.of(config).collaborative());
    FeatureSet others = known.context();
    FeatureSet context =
        others == null ? null : features(root.fields("contextInputs"), others, null);
    return new ModelSpec(
        version <= Format3.VERSION ? new Format3(version) : ModelFormat.CURRENT,
        Architecture.of(config),
        features(root.fields("inputs"), known, context),
        layout);
  }

  private static Category category(Fields saved, Scales scales) {
    boolean onNodes = saved.get("onNodes", Boolean.class);
    int width = (onNodes ? scales.nodes() : scales.events()).width();
    int first = saved.integer("first", 0, width - 1);
    return new Category(onNodes, first, saved.integer("slots", 1, width - first));
  }

  private static Map<String, Object> treeOf(FeatureSet features) {
    Map<String, Object> tree =
        new HashMap<>(
            Map.of(
                "ends",
                names(features.nodes()),
                "links",
                names(features.links()),
                "pairs",
                names(features.pairs()),
                "spread",
                names(features.spread())));
    features.collaborative().forEach((component, own) -> tree.put(component, names(own)));
    return tree;
  }

  private static List<String> names(List<? extends Feature<?>> features) {
    return features.stream().map(feature -> feature.name()).toList();
  }

  private static FeatureSet features(Fields saved, FeatureSet known, @Nullable FeatureSet context) {
    Map<String, List<Feature<PairContext>>> collaborative = new LinkedHashMap<>();
    known
        .collaborative()
        .forEach(
            (component, own) ->
                collaborative.put(
                    component, FeatureSet.select(own, saved.list(component, String.class))));
    return new FeatureSet(
        FeatureSet.select(known.nodes(), saved.list("ends", String.class)),
        FeatureSet.select(known.links(), saved.list("links", String.class)),
        FeatureSet.select(known.pairs(), saved.list("pairs", String.class)),
        FeatureSet.select(known.spread(), saved.list("spread", String.class)),
        collaborative,
        context);
  }
}
