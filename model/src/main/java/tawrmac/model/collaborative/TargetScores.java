package tawrmac.model.collaborative;

import tawrmac.model.events.Cutoff;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.events.TimeScale;

/**
 * Scores that one pass over a source's neighbourhood gives to all of its targets at once, in a few
 * columns. An instance is for one thread. It holds one source at a time, and reuses its buffers for
 * the next.
 */
public abstract class TargetScores {
  /** What the scores are held for. Without a source, they keep no events alive. */
  TemporalGraph graph = NO_EVENTS;

  int source = -1;

  /** The events before the cutoff. */
  int now;

  private final Degrees degrees;

  private static final TemporalGraph NO_EVENTS =
      TemporalGraph.empty(
          new TemporalGraph.Settings(new TimeScale(1, 1, 1), 0, 1, Directedness.DIRECTED));

  TargetScores(Degrees degrees) {
    this.degrees = degrees;
  }

  /** How many of the events before the cutoff the node has a part in. */
  final int degree(int node) {
    return degrees.of(graph, node, now);
  }

  /**
   * Makes these the scores of a source, unless they are. They depend on no event from its cutoff
   * on.
   */
  final void hold(TemporalGraph events, NodeAtTime wanted) {
    if (!graph.equals(events) || source != wanted.node() || now != wanted.cutoff().events()) {
      graph = events;
      source = wanted.node();
      now = wanted.cutoff().events();
      compute(wanted.cutoff());
    }
  }

  void forget() {
    graph = NO_EVENTS;
  }

  abstract void compute(Cutoff cutoff);

  /** The nodes that add most to a target's scores, strongest first. */
  public abstract int[] evidence(int target, int limit);

  /** A weight that is 1 at age 0, and a half at the age {@code half}. */
  static float fade(int age, float half) {
    return half / (half + age);
  }
}
