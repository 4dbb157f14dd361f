package tawrmac.model.sampling;

import it.unimi.dsi.fastutil.floats.FloatArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Scales;
import tawrmac.model.events.TemporalGraph;

/**
 * The messages of one memory batch. A node gets one, made of its last event and its last feature
 * update in the batch, whether it was source or target.
 *
 * @param partners the other end of the event, or -1 if the node only had an update
 * @param gaps the time since the node's last event or update before the batch
 * @param details the direction, the event's features, and the update's flag and features
 */
public record Messages(int[] nodes, int[] partners, float[] gaps, float[] details) {

  public static int detailWidth(Scales scales) {
    return 1
        + scales.events().width()
        + (scales.updates().width() > 0 ? 1 + scales.updates().width() : 0);
  }

  /** The nodes that a batch sends messages to. */
  public static int[] receivers(TemporalGraph graph, int batch) {
    EventLog log = graph.log();
    IntLinkedOpenHashSet nodes = new IntLinkedOpenHashSet(512);
    for (int event = graph.batchStart(batch); event < graph.batchEnd(batch); event++) {
      nodes.add(log.source(event));
      nodes.add(log.target(event));
    }
    int end = updatesThrough(log, graph.batchEnd(batch));
    for (int update = updatesThrough(log, graph.batchStart(batch)); update < end; update++) {
      nodes.add(log.updates().node(update));
    }
    return nodes.toIntArray();
  }

  /** The batch's messages for those of the nodes that get one, in the nodes' order. */
  public static Messages of(FeatureContext featureContext, int batch, int[] candidates) {
    TemporalGraph graph = featureContext.graph();
    EventLog log = graph.log();
    Scales scales = featureContext.scales();
    int start = graph.batchStart(batch);
    int end = graph.batchEnd(batch);
    int firstUpdate = updatesThrough(log, start);
    int endUpdate = updatesThrough(log, end);
    int width = detailWidth(scales);
    IntArrayList nodes = new IntArrayList();
    IntArrayList partners = new IntArrayList();
    FloatArrayList gaps = new FloatArrayList();
    FloatArrayList details = new FloatArrayList();
    for (int node : candidates) {
      Adjacency adjacency = graph.adjacency(node);
      int entry = adjacency.before(end) - 1;
      int update = log.updates().latest(node, endUpdate);
      boolean hasEvent = entry >= 0 && adjacency.event(entry) >= start;
      if (!hasEvent && update < firstUpdate) {
        continue;
      }
      int at = details.size();
      details.size(at + width);
      if (hasEvent) {
        details.set(at, adjacency.isOutgoing(entry) ? 1 : -1);
        scales.events().apply(log.features(), adjacency.event(entry), details.elements(), at + 1);
      }
      if (update >= firstUpdate) {
        int flag = at + 1 + scales.events().width();
        details.set(flag, 1);
        scales.updates().apply(log.updates().features(), update, details.elements(), flag + 1);
      }
      double now = latestOffset(log, adjacency, entry, update);
      double then =
          latestOffset(
              log, adjacency, adjacency.before(start) - 1, log.updates().latest(node, firstUpdate));
      nodes.add(node);
      partners.add(hasEvent ? adjacency.partner(entry) : -1);
      gaps.add(
          featureContext.encode(Double.isInfinite(then) ? 0 : (now - then) / graph.scale().unit()));
    }
    return new Messages(
        nodes.toIntArray(), partners.toIntArray(), gaps.toFloatArray(), details.toFloatArray());
  }

  private static double latestOffset(EventLog log, Adjacency adjacency, int entry, int update) {
    return Math.max(
        entry < 0 ? Double.NEGATIVE_INFINITY : log.offset(adjacency.event(entry)),
        update < 0 ? Double.NEGATIVE_INFINITY : log.offset(log.updates().time(update)));
  }

  private static int updatesThrough(EventLog log, int events) {
    return events == 0 ? 0 : log.updates().through(log.time(events - 1));
  }
}
