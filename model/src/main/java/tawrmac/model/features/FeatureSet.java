package tawrmac.model.features;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.UserError;
import tawrmac.model.config.Components;
import tawrmac.model.events.Scales;

/**
 * The features that a model reads. A pair's row holds those of the source, of the target, of the
 * link from the source, of the link back, and of the pair; then the same of the context; and last
 * those of the spread, and of the context's spread, and the collaborative ones.
 *
 * @param collaborative by component, in the order of {@link Components#COLLABORATIVE}
 * @param context what is asked of the events that are not predicted, if there are any
 */
public record FeatureSet(
    List<Feature<NodeHistory>> nodes,
    List<Feature<PairHistory>> links,
    List<Feature<PairContext>> pairs,
    List<Feature<PairContext>> spread,
    Map<String, List<Feature<PairContext>>> collaborative,
    @Nullable FeatureSet context) {
  public FeatureSet(
      List<Feature<NodeHistory>> nodes,
      List<Feature<PairHistory>> links,
      List<Feature<PairContext>> pairs,
      List<Feature<PairContext>> spread) {
    this(nodes, links, pairs, spread, Map.of(), null);
  }

  /** Only the features of the history component. */
  public FeatureSet history() {
    return new FeatureSet(
        nodes, links, pairs, List.of(), Map.of(), context == null ? null : context.history());
  }

  /**
   * The features that need no pass over the source's neighbourhood: history's, which begin a row,
   * and the factors', which end it.
   */
  public FeatureSet cheap() {
    List<Feature<PairContext>> factors = collaborative.get(Components.FACTORS);
    return new FeatureSet(
        nodes,
        links,
        pairs,
        List.of(),
        factors == null ? Map.of() : Map.of(Components.FACTORS, factors),
        history().context());
  }

  public int width(Scales scales) {
    return 2 * width(nodes, scales)
        + 2 * width(links, scales)
        + width(pairs, scales)
        + width(spread, scales)
        + collaborative.values().stream().mapToInt(features -> width(features, scales)).sum()
        + (context == null ? 0 : context.width(scales));
  }

  /**
   * A name for each column of a row, by its subject and its feature, such as {@code source.events}
   * or {@code target.nodeFeatures[2]}. A name means the same in every model.
   */
  public List<String> columns(Scales scales) {
    List<String> names = new ArrayList<>();
    addHistory("", scales, names);
    if (context != null) {
      context.addHistory("context.", scales, names);
    }
    add("spread.", spread, scales, names);
    add("context.spread.", context == null ? List.of() : context.spread, scales, names);
    collaborative.forEach((component, features) -> add(component + ".", features, scales, names));
    return names;
  }

  private void addHistory(String prefix, Scales scales, List<String> names) {
    add(prefix + "source.", nodes, scales, names);
    add(prefix + "target.", nodes, scales, names);
    add(prefix + "link.", links, scales, names);
    add(prefix + "linkBack.", links, scales, names);
    add(prefix + "pair.", pairs, scales, names);
  }

  private static <T> void add(
      String prefix, List<Feature<T>> features, Scales scales, List<String> names) {
    for (Feature<T> feature : features) {
      int width = feature.width().applyAsInt(scales);
      IntStream.range(0, width)
          .forEach(i -> names.add(prefix + feature.name() + (width > 1 ? "[" + i + "]" : "")));
    }
  }

  /** The features of the ranker for baskets: these, followed by the ties'. */
  public FeatureSet withTies() {
    Map<String, List<Feature<PairContext>>> more = new LinkedHashMap<>(collaborative);
    more.put(Components.TIES, CollaborativeFeatures.OF_TIES);
    return new FeatureSet(nodes, links, pairs, spread, more, context);
  }

  /** The features without the collaborative ones, which end a row. */
  public FeatureSet withoutCollaborative() {
    return new FeatureSet(nodes, links, pairs, spread, Map.of(), context);
  }

  public static <T> int width(List<Feature<T>> features, Scales scales) {
    return features.stream().mapToInt(feature -> feature.width().applyAsInt(scales)).sum();
  }

  /** The known features with these names, in the names' order. Fails on an unknown name. */
  public static <T> List<Feature<T>> select(List<Feature<T>> known, List<String> names) {
    return names.stream()
        .map(
            name ->
                known.stream()
                    .filter(feature -> feature.name().equals(name))
                    .findFirst()
                    .orElseThrow(
                        () ->
                            UserError.of(
                                "The model reads a feature `%s` that this plugin does not have."
                                    + " Upgrade the plugin.",
                                name)))
        .toList();
  }
}
