package tawrmac.model.features;

import it.unimi.dsi.fastutil.ints.Int2FloatLinkedOpenHashMap;
import tawrmac.model.SeededRandom;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;

/**
 * How likely each node is to be the target of a recent event: one drawn from a short or from a long
 * window before the cutoff. On an undirected graph both ends are targets.
 */
public final class Trend {
  /** Windows are bounded so that listing them is cheap, and so that a small graph has a trend. */
  private static final int MOST_EVENTS = 10_000;

  private static final int FEWEST_EVENTS = 100;

  private final TemporalGraph graph;
  private final int end;
  private final int[] starts;
  private final boolean bothEnds;

  public Trend(TemporalGraph graph, Cutoff cutoff) {
    this.graph = graph;
    end = cutoff.events();
    bothEnds = graph.directedness() == Directedness.UNDIRECTED;
    int longest = Math.max(4 * FEWEST_EVENTS, Math.min(MOST_EVENTS, graph.scale().events() / 10));
    starts =
        end == 0
            ? new int[0]
            : new int[] {
              Math.max(0, end - Math.max(FEWEST_EVENTS, longest / 10)), Math.max(0, end - longest)
            };
  }

  /** A node drawn by {@link #chance}, or -1 for none. */
  public int draw(SeededRandom random) {
    if (end == 0) {
      return -1;
    }
    int start = starts[random.nextInt(starts.length)];
    int event = start + random.nextInt(end - start);
    if (graph.log().source(event) == graph.log().target(event) && !bothEnds) {
      return -1;
    }
    return bothEnds && random.nextInt(2) == 0
        ? graph.log().source(event)
        : graph.log().target(event);
  }

  /** Leaves out self-loops, which a node's index counts as outgoing. */
  public double chance(int node) {
    Adjacency own = graph.adjacency(node);
    int degree = own.before(end);
    double chance = 0;
    for (int start : starts) {
      int first = own.before(start);
      int sent = own.outgoingAmong(degree) - own.outgoingAmong(first);
      chance += (bothEnds ? sent : degree - first - sent) * weight(start);
    }
    return chance;
  }

  /** The nodes that have a chance, the latest target first. */
  public record Listing(int[] nodes, float[] chances) {}

  Listing listing() {
    EventLog log = graph.log();
    Int2FloatLinkedOpenHashMap chances = new Int2FloatLinkedOpenHashMap(1024);
    for (int start : starts) {
      float weight = (float) weight(start);
      for (int event = end - 1; event >= start; event--) {
        if (log.source(event) != log.target(event)) {
          chances.addTo(log.target(event), weight);
          if (bothEnds) {
            chances.addTo(log.source(event), weight);
          }
        }
      }
    }
    return new Listing(chances.keySet().toIntArray(), chances.values().toFloatArray());
  }

  private double weight(int start) {
    return 1.0 / starts.length / (end - start) / (bothEnds ? 2 : 1);
  }
}
