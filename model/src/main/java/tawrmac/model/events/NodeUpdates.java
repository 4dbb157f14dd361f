package tawrmac.model.events;

import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;

/** The paper's node-feature update events, sorted by time. */
public final class NodeUpdates {
  private final Moment[] times;
  private final int[] nodes;
  private final FeatureTable features;
  private final Int2ObjectOpenHashMap<IntArrayList> byNode;

  NodeUpdates(EventBuffer buffer, NodeTable table) {
    int[] order = buffer.order();
    byNode = new Int2ObjectOpenHashMap<>();

    times = new Moment[order.length];
    nodes = new int[order.length];
    FeatureTable.Builder rows = FeatureTable.empty(buffer.featureWidth).keeping(0);
    for (int update = 0; update < order.length; update++) {
      times[update] = buffer.time(order[update]);
      nodes[update] = table.indexOf(buffer.sources.getLong(order[update]));
      rows.add(buffer.features.elements(), order[update] * buffer.featureWidth);
      byNode.computeIfAbsent(nodes[update], (int node) -> new IntArrayList(2)).add(update);
    }
    features = rows.build();
  }

  private NodeUpdates(NodeUpdates other, Moment[] times) {
    this.times = times;
    nodes = other.nodes;

    features = other.features;
    byNode = other.byNode;
  }

  /** The same updates in the same order, none later than the time. */
  NodeUpdates clampedTo(Moment newest) {
    if (through(newest) == size()) {
      return this;
    }
    Moment[] clamped = times.clone();
    Arrays.fill(clamped, through(newest), size(), newest);
    return new NodeUpdates(this, clamped);
  }

  public int size() {
    return times.length;
  }

  public int node(int update) {
    return nodes[update];
  }

  public Moment time(int update) {
    return times[update];
  }

  /** How many updates lie strictly before the time. */
  public int before(Moment time) {
    return Bisect.first(0, times.length, update -> times[update].compareTo(time) >= 0);
  }

  /** How many updates lie at or before the time. */
  public int through(Moment time) {
    return Bisect.first(0, times.length, update -> times[update].compareTo(time) > 0);
  }

  /** The node's latest update among the first {@code limit}, or -1. */
  public int latest(int node, int limit) {
    IntArrayList own = limit == 0 ? null : byNode.get(node);
    if (own == null) {
      return -1;
    }
    int count = Bisect.first(0, own.size(), i -> own.getInt(i) >= limit);
    return count == 0 ? -1 : own.getInt(count - 1);
  }

  /** A row for each update. */
  public FeatureTable features() {
    return features;
  }
}
