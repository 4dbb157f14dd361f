package tawrmac.model.anomaly;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import tawrmac.model.VectorMath;
import tawrmac.model.events.Bisect;

/**
 * Weighs an event's evidence. Each part gives the odds that the event is strange in its way, as
 * learned from planted events, and the odds of all parts are added.
 *
 * @param usualLogit the median log-odds of an ordinary first contact
 * @param columns those of the events' features that are numbers such as an amount
 * @param weights for each of {@link AnomalyPart#ALL}
 * @param ordinary the log-odds of held-out events, strictly ascending
 */
public record AnomalyModel(
    double usualLogit, List<NumberColumn> columns, List<float[]> weights, float[] ordinary) {
  /**
   * Equal log-odds are spread upwards over at most this range, so that rounding cannot move a
   * percentile.
   */
  private static final double SPREAD_OF_EQUALS = 0.15;

  /** The same model with the percentiles of these log-odds, of which there must be at least one. */
  public AnomalyModel withOrdinary(double[] logits) {
    double[] sorted = DoubleStream.of(logits).sorted().toArray();
    float[] apart = new float[sorted.length];
    float below = Float.NEGATIVE_INFINITY;
    for (int i = 0; i < sorted.length; i++) {
      below =
          Math.max(
              (float) sorted[i], Math.nextUp((float) (below + SPREAD_OF_EQUALS / sorted.length)));
      apart[i] = below;
    }
    return new AnomalyModel(usualLogit, columns, weights, apart);
  }

  /** The log-odds that an event is strange in one way. Of several numbers, the strangest counts. */
  double logit(EventEvidence evidence, AnomalyPart part) {
    return evidence.rows(part).stream()
        .mapToDouble(row -> logit(row, part))
        .max()
        .orElse(Double.NEGATIVE_INFINITY);
  }

  double logit(double[] row, AnomalyPart part) {
    return LogisticRegression.logit(weights.get(AnomalyPart.ALL.indexOf(part)), row);
  }

  /** The log-odds that it is strange in any way. */
  public double logit(EventEvidence evidence) {
    return AnomalyPart.ALL.stream()
        .mapToDouble(part -> logit(evidence, part))
        .reduce((a, b) -> Math.max(a, b) + VectorMath.softplus(-Math.abs(a - b)))
        .orElseThrow();
  }

  /**
   * Keeps one piece of evidence for each event. On an undirected graph there is one for each end,
   * and the stranger counts.
   */
  public List<EventEvidence> strangerEnds(List<EventEvidence> all) {
    Map<Integer, EventEvidence> byEvent = new LinkedHashMap<>();
    for (EventEvidence evidence : all) {
      byEvent.merge(evidence.event(), evidence, (a, b) -> logit(b) > logit(a) ? b : a);
    }
    return List.copyOf(byEvent.values());
  }

  /** Minus the logarithm of the chance that an event with these log-odds is ordinary. */
  public static double surprise(double logit) {
    return VectorMath.softplus(logit);
  }

  /**
   * The share of ordinary events that have lower log-odds. Beyond those that were seen, the share
   * that is left shrinks as the odds grow.
   */
  public double percentile(double logit) {
    int count = ordinary.length;
    int below = Bisect.first(0, count, i -> ordinary[i] >= logit);
    double place =
        below == 0
            ? Math.exp(logit - ordinary[0])
            : below == count
                ? count + 1 - Math.exp(ordinary[count - 1] - logit)
                : below + (logit - ordinary[below - 1]) / (ordinary[below] - ordinary[below - 1]);
    return place / (count + 1);
  }
}
