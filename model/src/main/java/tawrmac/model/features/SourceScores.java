package tawrmac.model.features;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tawrmac.model.config.Components;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.Timeline;
import tawrmac.model.factors.FactorSource;

/**
 * All that is computed once for a source and serves each of its targets. Nothing is computed until
 * it is asked for, and it holds until another source is asked about. For one thread.
 */
public final class SourceScores {
  private final Timeline timeline;
  private final FeatureSet features;
  private final FactorSource factors;
  private @Nullable Spread spread;
  private @Nullable SimilarSources similarSources;
  private @Nullable Transitions transitions;
  private @Nullable FactorScores factorScores;

  SourceScores(Timeline timeline, FeatureSet features, FactorSource factors) {
    this.timeline = timeline;
    this.features = features;
    this.factors = factors;
  }

  public Spread spread(NodeAtTime source) {
    if (spread == null) {
      spread = new Spread(timeline, SpreadFeatures.channelsOf(features.spread()));
    }
    return spread.from(source);
  }

  public TargetScores similarSources(NodeAtTime source) {
    if (similarSources == null) {
      similarSources = new SimilarSources(timeline);
    }
    return similarSources.from(source);
  }

  public TargetScores transitions(NodeAtTime source) {
    if (transitions == null) {
      transitions = new Transitions(timeline);
    }
    return transitions.from(source);
  }

  public FactorScores factors(NodeAtTime source) {
    if (factorScores == null) {
      factorScores = new FactorScores(timeline, factors);
    }
    return factorScores.from(source);
  }

  /**
   * Those of the similar sources and the transitions that the model has. They retrieve candidates
   * too.
   */
  public List<TargetScores> retrievers(NodeAtTime source) {
    List<TargetScores> retrievers = new ArrayList<>();
    if (features.collaborative().containsKey(Components.SIMILAR_SOURCES)) {
      retrievers.add(similarSources(source));
    }
    if (features.collaborative().containsKey(Components.TRANSITIONS)) {
      retrievers.add(transitions(source));
    }
    return retrievers;
  }

  /** The nodes that a collaborative component's score for a target rests on, strongest first. */
  public int[] evidence(String component, NodeAtTime source, int target, int limit) {
    return switch (component) {
      case Components.SIMILAR_SOURCES -> similarSources(source).evidence(source, target, limit);
      case Components.TRANSITIONS -> transitions(source).evidence(source, target, limit);
      default -> factors(source).evidence(source, target, limit);
    };
  }
}
