package tawrmac.model.features;

import org.jspecify.annotations.Nullable;
import tawrmac.model.collaborative.Channel;
import tawrmac.model.collaborative.SourceScores;
import tawrmac.model.collaborative.SparseScores;
import tawrmac.model.collaborative.Spread;

/** The two ends of a pair, and its source's scores. */
public final class PairContext {
  private final NodeHistory source;
  private final NodeHistory target;
  final SourceScores scores;
  private @Nullable Spread spread;
  private int spreadSlot;
  private @Nullable Place inSimilarSources;
  private @Nullable Place inTransitions;
  private @Nullable Place inTies;

  /**
   * The target's slot among some of the source's scores, which is looked up once for all their
   * features.
   */
  record Place(SparseScores scores, int slot) {
    float score(int column) {
      return scores.score(slot, column);
    }
  }

  PairContext(NodeHistory source, NodeHistory target, SourceScores scores) {
    this.source = source;
    this.target = target;
    this.scores = scores;
  }

  public NodeHistory source() {
    return source;
  }

  public NodeHistory target() {
    return target;
  }

  Spread spread() {
    if (spread == null) {
      spread = scores.spread(source.atTime);
      spreadSlot = spread.slotOf(target.node);
    }
    return spread;
  }

  /** The weight of the source's spread on the target. */
  float spreadWeight(Channel channel) {
    return spread().weight(spreadSlot, channel);
  }

  Place inSimilarSources() {
    if (inSimilarSources == null) {
      inSimilarSources = placeIn(scores.similarSources(source.atTime));
    }
    return inSimilarSources;
  }

  Place inTransitions() {
    if (inTransitions == null) {
      inTransitions = placeIn(scores.transitions(source.atTime));
    }
    return inTransitions;
  }

  Place inTies() {
    if (inTies == null) {
      inTies = placeIn(scores.ties(source.atTime));
    }
    return inTies;
  }

  private Place placeIn(SparseScores own) {
    return new Place(own, own.slotOf(target.node));
  }
}
