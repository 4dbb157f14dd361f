package tawrmac.model.baselines;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.function.IntUnaryOperator;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Link;

/**
 * Counts of events, decayed with one half-life. Each count that is asked for is carried forward
 * from the last time, so asking in time order costs each event once, however long a history is. Not
 * thread-safe.
 */
final class DecayedCounts {
  private final BaselineHistory history;
  private final double halfLife;
  private final Int2ObjectMap<RunningCount> ofTargets = new Int2ObjectOpenHashMap<>();
  private final Long2ObjectOpenHashMap<RunningCount> ofPairs = new Long2ObjectOpenHashMap<>();

  /** A sum over the first {@code counted} events of some series, as of the last of them. */
  private final class RunningCount {
    private int counted;
    private int lastEvent;
    private double sum;

    /**
     * Takes in the series' events with the numbers from {@code first} to just before {@code end}.
     */
    double at(
        Cutoff cutoff, int first, int end, IntUnaryOperator eventOf, IntUnaryOperator amountOf) {
      if (counted == 0 || counted > end) {
        counted = Math.min(first, end);
        sum = 0;
      }
      for (; counted < end; counted++) {
        int event = eventOf.applyAsInt(counted);
        sum = decayed(history.graph.log().offset(event)) + amountOf.applyAsInt(event);
        lastEvent = event;
      }
      return decayed(cutoff.offset());
    }

    private double decayed(double offset) {
      return sum == 0 ? 0 : sum * history.weight(lastEvent, offset, halfLife);
    }
  }

  DecayedCounts(BaselineHistory history, double halfLife) {
    this.history = history;
    this.halfLife = halfLife;
  }

  /** A node's count as a target. */
  double ofTarget(int node, Cutoff cutoff) {
    return asTarget(
        ofTargets.computeIfAbsent(node, (int none) -> new RunningCount()), node, cutoff);
  }

  /** The same for a node that will not be asked about again. */
  double ofTargetOnce(int node, Cutoff cutoff) {
    return asTarget(new RunningCount(), node, cutoff);
  }

  private double asTarget(RunningCount count, int node, Cutoff cutoff) {
    EventLog log = history.graph.log();
    Adjacency own = history.graph.adjacency(node);
    return count.at(
        cutoff,
        own.before(history.first),
        own.before(cutoff.events()),
        own::event,
        event ->
            (log.target(event) == node ? 1 : 0)
                + (history.isUndirected() && log.source(event) == node ? 1 : 0));
  }

  /** The count of the events from a source to another node. */
  double ofPair(int source, int target, Cutoff cutoff) {
    Adjacency own = history.graph.adjacency(source);
    Link link = source == target ? null : own.link(target, true, own.before(cutoff.events()));
    return link == null
        ? 0
        : ofPairs
            .computeIfAbsent((long) source << 32 | target, (long none) -> new RunningCount())
            .at(
                cutoff,
                link.before(own.before(history.first)),
                link.size(),
                number -> own.event(link.entry(number)),
                event -> 1);
  }
}
