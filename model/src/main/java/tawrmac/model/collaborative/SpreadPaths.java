package tawrmac.model.collaborative;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;

/** Listens to one {@link Spread}, to tell which paths carried it to a node. */
public final class SpreadPaths {
  private final TemporalGraph graph;
  private final NodeAtTime source;
  private final Spread spread;
  private final List<Hop> hops = new ArrayList<>();

  /**
   * @param events from the source on; or only the last, for a third hop that all walks through its
   *     middle node share
   */
  private record Hop(int node, Channel channel, float weight, IntArrayList events) {}

  public SpreadPaths(TemporalGraph graph, NodeAtTime source) {
    this.graph = graph;
    this.source = source;
    spread = new Spread(new Degrees(), this::landed);
    spread.use(Set.copyOf(Channel.ALL));
    spread.hold(graph, source);
  }

  private void landed(int node, Channel channel, float weight, int first, int second, int last) {
    hops.add(
        new Hop(
            node,
            channel,
            weight,
            IntArrayList.toList(IntStream.of(first, second, last).filter(event -> event >= 0))));
  }

  /**
   * The events of each path to the target, by its part in the target's {@link SparseScores#shares}.
   */
  public List<IntArrayList> heaviestTo(int target, int limit) {
    Map<IntArrayList, Double> weights = new LinkedHashMap<>();
    for (Hop hop : hopsTo(target)) {
      double weight =
          hop.weight() * hop.channel().reachWeight / spread.total(spread.column(hop.channel()));
      if (hop.events().size() > 1) {
        weights.merge(hop.events(), weight, Double::sum);
        continue;
      }
      int last = hop.events().getInt(0);
      int middle = graph.log().otherEnd(last, target);
      Channel feeder = hop.channel() == Channel.THREE_LATELY ? Channel.TWO_LATELY : Channel.TWO;
      for (Hop earlier : hopsTo(middle)) {
        if (earlier.channel() == feeder) {
          IntArrayList path = earlier.events().clone();
          path.add(last);
          weights.merge(
              path,
              weight * earlier.weight() / spread.weight(spread.slotOf(middle), feeder),
              Double::sum);
        }
      }
    }
    // A walk that goes through the target and comes back to it says only that they have met.
    return weights.entrySet().stream()
        .filter(path -> graph.log().otherEnd(path.getKey().getInt(0), source.node()) != target)
        .sorted(Map.Entry.<IntArrayList, Double>comparingByValue().reversed())
        .limit(limit)
        .map(Map.Entry::getKey)
        .toList();
  }

  private List<Hop> hopsTo(int node) {
    return hops.stream()
        .filter(hop -> hop.node() == node && hop.channel().reachWeight > 0)
        .toList();
  }
}
