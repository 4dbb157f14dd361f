package tawrmac.model.features;

import it.unimi.dsi.fastutil.ints.Int2FloatMap;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Category;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.Scales;
import tawrmac.model.events.TemporalGraph;

/** One end of a pair: a node's past before a cutoff, with what several features need of it. */
public final class NodeHistory {
  /** The latest events that stand for what a node has done of late. */
  static final int LATEST = 16;

  final TemporalGraph graph;
  final Scales scales;
  final Recency recency;
  final NodeAtTime atTime;
  final int node;
  final Cutoff cutoff;
  final Adjacency own;
  final int degree;

  /** The first of the entries that share the node's latest time. */
  final int latestTie;

  /** The partners of the {@link #LATEST} events, oldest first. */
  final int[] latestPartners;

  private final int[] windowStarts = new int[Window.ALL.size()];
  private @Nullable RecentNeighbors recentNeighbors;
  private volatile Map<List<Object>, Int2FloatMap> profile = Map.of();

  NodeHistory(TemporalGraph graph, Scales scales, Recency recency, NodeAtTime nodeAtTime) {
    this.graph = graph;
    this.scales = scales;
    this.recency = recency;
    atTime = nodeAtTime;
    node = nodeAtTime.node();
    cutoff = nodeAtTime.cutoff();
    own = graph.adjacency(node);
    degree = graph.degree(node, cutoff.events());
    latestPartners = new int[Math.min(degree, LATEST)];
    Arrays.setAll(latestPartners, i -> own.partner(degree - latestPartners.length + i));
    latestTie = degree == 0 ? 0 : own.before(own.tieStart(degree - 1, graph.log()));
    int[] firstEvents = recency.windowStarts(cutoff);
    Arrays.setAll(windowStarts, window -> own.before(firstEvents[window]));
  }

  public int node() {
    return node;
  }

  public RecentNeighbors recentNeighbors() {
    if (recentNeighbors == null) {
      recentNeighbors = new RecentNeighbors(graph, atTime);
    }
    return recentNeighbors;
  }

  /**
   * See {@link CategoryFeatures#profile}. Ends are shared among threads, which at worst each
   * compute them.
   */
  Int2FloatMap profile(Category category, int latest) {
    List<Object> key = List.of(category, latest);
    Int2FloatMap known = profile.get(key);
    if (known == null) {
      known = CategoryFeatures.profile(this, category, latest);
      Map<List<Object>, Int2FloatMap> more = new HashMap<>(profile);
      more.put(key, known);
      profile = more;
    }
    return known;
  }

  /** The node's first entry within a window. */
  @SuppressWarnings("EnumOrdinal") // An index that is never stored.
  int start(Window window) {
    return windowStarts[window.ordinal()];
  }

  /** The node's outgoing events from an entry on. */
  int sentFrom(int entry) {
    return own.outgoingAmong(degree) - own.outgoingAmong(entry);
  }

  int receivedFrom(int entry) {
    return degree - entry - sentFrom(entry);
  }

  /** The node's first contacts in a direction from an entry on. */
  int linksFrom(int entry, boolean out) {
    return own.linksAmong(degree, out) - own.linksAmong(entry, out);
  }

  /** A negative entry, which stands for none, gives 0. */
  double closeInTime(int entry) {
    return entry < 0 ? 0 : recency.closeInTime(own.event(entry), cutoff);
  }

  double closeInEvents(int entry) {
    return entry < 0 ? 0 : recency.closeInEvents(own.tieStart(entry, graph.log()), cutoff);
  }
}
