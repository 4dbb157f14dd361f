package tawrmac.model.spec;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.UserError;
import tawrmac.model.config.Architecture;
import tawrmac.model.config.Components;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.features.CategoryFeatures;
import tawrmac.model.features.CollaborativeFeatures;
import tawrmac.model.features.ColumnLayout;
import tawrmac.model.features.Feature;
import tawrmac.model.features.FeatureSet;
import tawrmac.model.features.GraphStatistics;
import tawrmac.model.features.HistoryFeatures;
import tawrmac.model.features.PairContext;
import tawrmac.model.features.SpreadFeatures;
import tawrmac.model.times.TimeSpan;

/** What a model is, apart from what it has learned. */
public record ModelSpec(
    ModelFormat format, Architecture architecture, FeatureSet features, ColumnLayout layout) {

  /** Beside a ranker, node memory holds between this many batches and twice as many. */
  private static final int REMEMBERED_BATCHES = 16;

  public static ModelSpec of(Config config) {
    return of(config, ColumnLayout.PLAIN);
  }

  /** History is described even where the ranker does not read it, as a classifier does. */
  public static ModelSpec of(Config config, ColumnLayout layout) {
    Architecture architecture = Architecture.of(config);
    ModelSpec spec =
        new ModelSpec(ModelFormat.CURRENT, architecture, features(layout, architecture), layout);
    if (!architecture.hasHistory()
        && (!layout.equals(ColumnLayout.PLAIN) || config.has(ModelKeys.HORIZON))) {
      throw new UserError(
          "`horizon`, `targetRelationshipType` and categories need 'history' among the"
              + " `components`, which preset: 'paper' lacks. Add it, or leave them out.");
    }
    return spec;
  }

  private static FeatureSet features(ColumnLayout layout, Architecture architecture) {
    List<String> parts = architecture.collaborative();
    return features(
        layout,
        architecture.hasSpread()
            ? SpreadFeatures.of(
                parts.contains(Components.SIMILAR_SOURCES), parts.contains(Components.TRANSITIONS))
            : List.of(),
        architecture.hasSpread() ? SpreadFeatures.of(false, false) : List.of(),
        parts);
  }

  /** All the features that there are for a layout and these collaborative components. */
  public static FeatureSet knownFeatures(ColumnLayout layout, List<String> parts) {
    return features(
        layout, SpreadFeatures.of(false, false), SpreadFeatures.of(false, false), parts);
  }

  private static FeatureSet features(
      ColumnLayout layout,
      List<Feature<PairContext>> spread,
      List<Feature<PairContext>> contextSpread,
      List<String> parts) {

    List<Feature<PairContext>> similarity = CategoryFeatures.features(layout.categories());
    return new FeatureSet(
        HistoryFeatures.OF_NODES,
        HistoryFeatures.OF_LINKS,
        Stream.of(HistoryFeatures.OF_PAIRS, List.of(GraphStatistics.FEATURE), similarity)
            .flatMap(List::stream)
            .toList(),
        spread,
        CollaborativeFeatures.of(parts),
        layout.targetTypes().isEmpty()
            ? null
            : new FeatureSet(
                HistoryFeatures.OF_CONTEXT_NODES,
                HistoryFeatures.OF_CONTEXT_LINKS,
                similarity,
                contextSpread));
  }

  /** Whether the network reads any features. */
  public boolean readsFeatures() {
    return architecture.hasHistory() || architecture.scoresBySource();
  }

  public boolean hasRanker() {
    return format.hasRanker() && readsFeatures();
  }

  /**
   * Whether the model has a second ranker on the {@link FeatureSet#cheap} features, which
   * shortlists an audience.
   */
  public boolean hasShortlist() {
    return architecture.hasHistory()
        && architecture.hasFactors()
        && !features.collaborative().containsKey(Components.TIES);
  }

  /** Whether a training also makes a ranker for baskets. */
  public boolean learnsBaskets() {
    return format.hasBasketsAndAnomalies() && architecture.hasHistory();
  }

  /** What that ranker is. */
  public ModelSpec forBaskets() {
    return new ModelSpec(format, architecture.rankerAlone(), features.withTies(), layout);
  }

  /** Whether a training also fits an anomaly model. */
  public boolean findsAnomalies() {
    return format.hasBasketsAndAnomalies() && hasRanker();
  }

  /** The period that probabilities refer to; null without one. */
  public @Nullable TimeSpan horizon(Config config) {
    Object given = config.find(ModelKeys.HORIZON);
    return given == null ? null : format.horizon(given);
  }

  public boolean hasActivityModel() {
    return format.hasActivityModel() && architecture.hasHorizon();
  }

  /**
   * The first batch that node memory holds, once this many are complete. A ranker's features carry
   * the long past, so beside one memory is short, and an edit to old events costs no long replay.
   */
  public int firstRemembered(int batches) {
    return hasRanker() ? Math.max(0, batches / REMEMBERED_BATCHES - 1) * REMEMBERED_BATCHES : 0;
  }
}
