package tawrmac.model.anomaly;

import java.util.List;

/**
 * All that an event is judged by. It rests on the event itself and on earlier times alone.
 *
 * @param source the end whose behaviour is judged
 * @param targets the features of {@link AnomalyPart#TARGETS}
 * @param rate those of {@link AnomalyPart#RATE}
 */
public record EventEvidence(
    int event, int source, double[] targets, double[] rate, List<EventNumber> numbers) {
  /** How far the event's log-odds lie below those of a usual first contact. */
  double unlikely() {
    return targets[1];
  }

  /** The rows of features for a part. An event has one for each of its numbers. */
  public List<double[]> rows(AnomalyPart part) {
    return switch (part) {
      case TARGETS -> List.of(targets);
      case RATE -> List.of(rate);
      case NUMBERS -> numbers.stream().map(EventNumber::features).toList();
    };
  }
}
