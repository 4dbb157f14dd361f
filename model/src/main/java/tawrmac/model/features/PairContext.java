package tawrmac.model.features;

import org.jspecify.annotations.Nullable;
import tawrmac.model.collaborative.SourceScores;
import tawrmac.model.collaborative.Spread;

/** The two ends of a pair, and its source's scores. */
public final class PairContext {
  private final NodeHistory source;
  private final NodeHistory target;
  final SourceScores scores;
  private @Nullable Spread spread;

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
    }
    return spread;
  }

  /** The target's slot in the spread, or -1. */
  int spreadSlot() {
    return spread().slotOf(target.node);
  }
}
