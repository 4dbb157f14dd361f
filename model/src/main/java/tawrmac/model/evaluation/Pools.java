package tawrmac.model.evaluation;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Bisect;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Timeline;

/** The targets and the distinct pairs of a timeline, each in order of first appearance. */
public final class Pools {
  private final int[] targets;
  private final int[] targetEvents;
  private final int[] pairEvents;

  public Pools(Timeline timeline) {
    EventLog log = timeline.log();
    boolean bothEnds = timeline.directedness() == Directedness.UNDIRECTED;
    IntArrayList nodes = new IntArrayList();
    IntArrayList events = new IntArrayList();
    BitSet seen = new BitSet();
    for (int event = 0; event < log.size(); event++) {
      for (int end = bothEnds ? 0 : 1; end < 2; end++) {
        int node = end == 0 ? log.source(event) : log.target(event);
        if (!seen.get(node)) {
          seen.set(node);
          nodes.add(node);
          events.add(event);
        }
      }
    }
    targets = nodes.toIntArray();
    targetEvents = events.toIntArray();
    BitSet firsts = new BitSet();
    for (int node = 0; node < log.nodes().size(); node++) {
      Adjacency adjacency = timeline.adjacency(node);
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
    return Bisect.first(0, targets.length, i -> targetEvents[i] >= events);
  }

  public int target(int number) {
    return targets[number];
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
