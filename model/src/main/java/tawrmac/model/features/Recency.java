package tawrmac.model.features;

import java.util.Arrays;
import tawrmac.model.VectorMath;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.TemporalGraph;

/**
 * How features measure age. They do so in time and also in events, which stays meaningful when the
 * whole graph speeds up or slows down. Tied events have one age.
 */
final class Recency {

  private final TemporalGraph graph;
  private final double farthestTime;
  private final double farthestEvents;
  private final int[] windowStarts = new int[Window.ALL.size()];
  private int windowsEnd;

  Recency(TemporalGraph graph) {
    this.graph = graph;
    farthestTime = Math.log1p(8 * graph.scale().span() / graph.scale().unit());
    farthestEvents = Math.log1p(8.0 * graph.scale().events());
  }

  /** The first event of each {@link Window}, valid until another cutoff is asked about. */
  int[] windowStarts(Cutoff cutoff) {
    if (cutoff.events() != windowsEnd) {
      windowsEnd = cutoff.events();
      Arrays.setAll(windowStarts, window -> Window.ALL.get(window).start(graph, cutoff));
    }
    return windowStarts;
  }

  /** Falls with the log of the event's age, to 1 for the very old. */
  double closeInTime(int event, Cutoff cutoff) {
    return 1 + Math.max(0, farthestTime - Math.log(1 + graph.gap(event, cutoff)));
  }

  double closeInEvents(int tieStart, Cutoff cutoff) {
    return 1 + Math.max(0, farthestEvents - VectorMath.log1p(cutoff.events() - tieStart));
  }
}
