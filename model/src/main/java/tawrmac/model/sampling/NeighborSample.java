package tawrmac.model.sampling;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import tawrmac.model.SeededRandom;
import tawrmac.model.config.Architecture;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;

/**
 * The neighbourhoods that the attention layers read.
 *
 * @param nodes the nodes whose memory is the first layer's input, a row each
 * @param features those rows' own features
 * @param layers first layer first; the last has a row for each node
 */
public record NeighborSample(int[] nodes, float[] features, List<Layer> layers) {

  /**
   * One layer's rows, each with a slot per neighbour. Row numbers refer to the layer below.
   *
   * @param details per slot, the direction and the event's features
   * @param present per slot, 1 for a neighbour and 0 for padding
   */
  public record Layer(
      int[] self, int[] neighbors, float[] gaps, float[] details, float[] present) {}

  @FunctionalInterface
  private interface RowOf {
    int row(int node, Cutoff cutoff);
  }

  static NeighborSample of(
      FeatureContext featureContext,
      Architecture.MemoryShape memory,
      List<NodeAtTime> nodesAtTime) {
    List<Layer> layers = new ArrayList<>();
    List<NodeAtTime> frontier = nodesAtTime;
    for (int layer = memory.layers(); layer > 1; layer--) {
      Numbering<NodeAtTime> below = new Numbering<>();
      layers.add(
          0,
          layer(
              featureContext,
              memory,
              frontier,
              (node, cutoff) -> below.of(new NodeAtTime(node, cutoff))));
      frontier = below.values();
    }
    // The first layer's input varies with time only through a node's latest feature update.
    EventLog log = featureContext.graph().log();
    Long2IntOpenHashMap rows = new Long2IntOpenHashMap(4 * frontier.size());
    IntArrayList nodes = new IntArrayList();
    IntArrayList updates = new IntArrayList();
    RowOf inputRow =
        (node, cutoff) -> {
          int update = log.updates().latest(node, cutoff.updates());
          long key = (update + 1L) << 32 | node;
          int row = rows.getOrDefault(key, -1);
          if (row < 0) {
            row = nodes.size();
            rows.put(key, row);
            nodes.add(node);
            updates.add(update);
          }
          return row;
        };
    layers.add(0, layer(featureContext, memory, frontier, inputRow));
    int width = featureContext.scales().nodeWidth();
    float[] features = new float[nodes.size() * width];
    for (int row = 0; row < nodes.size(); row++) {
      featureContext
          .scales()
          .nodeFeatures(log, nodes.getInt(row), updates.getInt(row), features, row * width);
    }
    return new NeighborSample(nodes.toIntArray(), features, layers);
  }

  private static Layer layer(
      FeatureContext featureContext,
      Architecture.MemoryShape memory,
      List<NodeAtTime> nodesAtTime,
      RowOf below) {
    TemporalGraph graph = featureContext.graph();
    int k = memory.neighbors();
    int slots = nodesAtTime.size() * k;
    int width = 1 + graph.log().features().width();
    Layer layer =
        new Layer(
            new int[nodesAtTime.size()],
            new int[slots],
            new float[slots],
            new float[slots * width],
            new float[slots]);
    for (int row = 0; row < nodesAtTime.size(); row++) {
      Cutoff cutoff = nodesAtTime.get(row).cutoff();
      Adjacency adjacency = graph.adjacency(nodesAtTime.get(row).node());
      int degree = adjacency.before(cutoff.events());
      SeededRandom random = FeatureContext.randomFor(~featureContext.seed(), adjacency, degree);
      layer.self[row] = below.row(nodesAtTime.get(row).node(), cutoff);
      for (int i = 0; i < Math.min(k, degree); i++) {
        int slot = row * k + i;
        int entry = memory.uniform() && degree > k ? random.nextInt(degree) : degree - 1 - i;
        layer.neighbors[slot] = below.row(adjacency.partner(entry), cutoff);
        layer.gaps[slot] = featureContext.encode(graph.gap(adjacency.event(entry), cutoff));
        layer.details[slot * width] = adjacency.isOutgoing(entry) ? 1 : -1;
        featureContext
            .scales()
            .events()
            .apply(graph.log().features(), adjacency.event(entry), layer.details, slot * width + 1);
        layer.present[slot] = 1;
      }
    }
    return layer;
  }
}
