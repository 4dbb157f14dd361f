package tawrmac.model.anomaly;

import java.util.List;

/**
 * The ways in which an event can be strange. The order of the parts and of their features belongs
 * to the saved format.
 */
public enum AnomalyPart {
  /**
   * Its target was unlikely, and perhaps the source's latest targets were too. See {@link
   * SourceBehaviour#ofTargets}.
   */
  TARGETS(
      List.of(
          Weight.free(-5.5), // the bias
          Weight.rising(1), // how unlikely the target was
          Weight.rising(3.3), // a first contact
          Weight.rising(0.15), // unlikely targets among the latest events
          Weight.rising(0.25), // the same, the more the fresher they are
          Weight.free(-0.3), // first contacts among the latest events
          Weight.free(0), // fresh first contacts
          Weight.free(-2), // fresh repeats
          Weight.free(-0.4), // the source's usual share of first contacts
          Weight.free(0.1), // its pause
          Weight.free(-0.2), // its events
          Weight.free(0.3))), // how quiet the rest of the graph has just been

  /** Its source is far busier than usual. See {@link SourceBehaviour#ofRate}. */
  RATE(
      List.of(
          Weight.free(-8), // the bias
          Weight.free(0.3), // events in the short window
          Weight.rising(0.5), // those over the usual number
          Weight.rising(0.7), // those over the most so far
          Weight.free(0), // the same three in the long window
          Weight.rising(0.2),
          Weight.rising(0.3))),

  /** One of its numbers, such as an amount, is unusual. See {@link EventNumber#features}. */
  NUMBERS(
      List.of(
          Weight.free(-6), // the bias
          Weight.free(-1), // below the source's usual
          Weight.rising(1.2), // its deviations from the source's usual
          Weight.rising(0.3), // the logarithm of its ratio to that
          Weight.rising(0.4), // the same two for the target
          Weight.rising(0.2),
          Weight.rising(0.3), // and for the link
          Weight.rising(0.1)));

  public static final List<AnomalyPart> ALL = List.of(values());

  /**
   * Real sources have harmless bursts too, so the fitted bias of a rate is lowered by this much.
   */
  private static final float RATE_SHIFT = -1.5f;

  @SuppressWarnings("ImmutableEnumChecker") // List.of gives an immutable list.
  private final List<Weight> weights;

  /**
   * What is known of a weight before any fit. A small graph keeps about these values.
   *
   * @param least a fit may not go below it
   */
  public record Weight(double prior, double least) {
    static Weight free(double prior) {
      return new Weight(prior, Double.NEGATIVE_INFINITY);
    }

    /** For a feature of which more is always stranger, whatever a fit has seen. */
    static Weight rising(double prior) {
      return new Weight(prior, prior / 4);
    }
  }

  AnomalyPart(List<Weight> weights) {
    this.weights = weights;
  }

  public List<Weight> weights() {
    return weights;
  }

  /** The weights that tell rows of planted events from those of ordinary ones. */
  public float[] fit(List<double[]> planted, List<double[]> ordinary) {
    float[] fitted = LogisticRegression.fit(weights, planted, ordinary);
    fitted[0] += this == RATE ? RATE_SHIFT : 0;
    return fitted;
  }
}
