package tawrmac.model.evaluation;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;
import tawrmac.model.SeededRandom;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Bisect;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;

/** The sources, targets and distinct pairs of a graph, each in order of first appearance. */
public final class SamplingPools {
  private final Firsts sources;
  private final Firsts targets;
  private final int[] pairEvents;

  /** Nodes, and the event at which each first appears. */
  private record Firsts(int[] nodes, int[] events) {
    static Firsts of(EventLog log, boolean asSource, boolean asTarget) {
      IntArrayList nodes = new IntArrayList();
      IntArrayList events = new IntArrayList();
      BitSet seen = new BitSet();
      for (int event = 0; event < log.size(); event++) {
        for (int end = asSource ? 0 : 1; end < (asTarget ? 2 : 1); end++) {
          int node = end == 0 ? log.source(event) : log.target(event);
          if (!seen.get(node)) {
            seen.set(node);
            nodes.add(node);
            events.add(event);
          }
        }
      }
      return new Firsts(nodes.toIntArray(), events.toIntArray());
    }

    int within(int limit) {
      return Bisect.first(0, events.length, i -> events[i] >= limit);
    }
  }

  public SamplingPools(TemporalGraph graph) {
    EventLog log = graph.log();
    boolean bothEnds = graph.directedness() == Directedness.UNDIRECTED;
    sources = Firsts.of(log, true, bothEnds);
    targets = Firsts.of(log, bothEnds, true);

    BitSet firsts = new BitSet();
    for (int node = 0; node < log.nodes().size(); node++) {
      Adjacency adjacency = graph.adjacency(node);
      for (int entry = adjacency.before(log.size()) - 1; entry >= 0; entry--) {
        if (adjacency.isFirstContact(entry)) {
          firsts.set(adjacency.event(entry));
        }
      }
    }
    pairEvents = firsts.stream().toArray();
  }

  /** How many targets appear in the first {@code events} events. */
  public int targetsWithin(int events) {
    return targets.within(events);
  }

  public int target(int number) {
    return targets.nodes()[number];
  }

  /** Any of the sources that appear in the first {@code events} events. */
  public int drawSource(int events, SeededRandom random) {
    return sources.nodes()[random.nextInt(sources.within(events))];
  }

  /** How many distinct pairs appear in the first {@code events} events. */
  public int pairsWithin(int events) {
    return Bisect.first(0, pairEvents.length, i -> pairEvents[i] >= events);
  }

  /** The first event of a distinct pair. */
  public int pairEvent(int number) {
    return pairEvents[number];
  }
}
