package tawrmac.model.spec;

import tawrmac.model.events.Definitions;
import tawrmac.model.features.ColumnLayout;
import tawrmac.model.features.FeatureCache;
import tawrmac.model.retrieval.MixtureRetriever;
import tawrmac.model.retrieval.Retriever;
import tawrmac.model.times.TimeSpan;

/** What differs between the versions of the saved format, beyond what a model stores. */
public interface ModelFormat {
  /** The format of a new model. */
  ModelFormat CURRENT = () -> 4;

  int version();

  /** Whether the features go through a ranker. */
  default boolean hasRanker() {
    return true;
  }

  /**
   * Whether a chance within a horizon is that of the source acting, times that of the link if it
   * does.
   */
  default boolean hasActivityModel() {
    return true;
  }

  /** Whether the activity model follows cycles, and stores what it reads. */
  default boolean hasActivitySpec() {
    return true;
  }

  /** How the model reads a period that the key {@code horizon} gives. */
  default TimeSpan horizon(Object period) {
    return TimeSpan.of(period);
  }

  /** The rules by which the model reads a graph. */
  default Definitions definitions() {
    return Definitions.CURRENT;
  }

  /** Whether a node with few events is embedded near the nodes that have its features. */
  default boolean embedsByFeatures() {
    return version() >= 4;
  }

  /** Whether a model with a ranker has a second one for baskets, and an anomaly model. */
  default boolean hasBasketsAndAnomalies() {
    return version() >= 4;
  }

  /** Finds a source's candidates at the cache's time. */
  default Retriever retriever(FeatureCache cache, ColumnLayout layout) {
    return new MixtureRetriever(cache, layout.categories());
  }

  /** What an embedding adds to a source's key, so that customer 7 differs from product 7. */
  default String sourceKeyPrefix() {
    return "side ";
  }
}
