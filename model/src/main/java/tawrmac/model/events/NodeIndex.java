package tawrmac.model.events;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import tawrmac.model.Prefetcher;

/**
 * The {@link Adjacency} of every node. Immutable. Nodes lie in pages, and a later index shares each
 * page in which no node has changed.
 *
 * <p>Ranking asks thousands of nodes for their degree, or whether they are targets. Those answers
 * lie side by side in a summary of 16 bytes a node, so that they cost no visit to the node.
 */
final class NodeIndex {
  static final NodeIndex EMPTY = new NodeIndex(new Adjacency[0][], new int[0][]);

  private static final int PAGE_BITS = 8;
  private static final int PAGE = 1 << PAGE_BITS;

  /** The ints of a node's summary. A first event is kept as its distance from the largest int. */
  private static final int DEGREE = 0;

  private static final int LAST_EVENT = 1;
  private static final int FIRST_AS_SOURCE = 2;
  private static final int FIRST_AS_TARGET = 3;
  private static final int STRIDE = 4;

  /** A thread indexes nodes in tasks of about this many entries, and checks between them. */
  private static final int ENTRIES_PER_TASK = 1 << 14;

  private final Adjacency[][] nodes;
  private final int[][] summaries;

  private NodeIndex(Adjacency[][] nodes, int[][] summaries) {
    this.nodes = nodes;
    this.summaries = summaries;
  }

  Adjacency of(int node) {
    int page = node >>> PAGE_BITS;
    return page < nodes.length ? nodes[page][node % PAGE] : Adjacency.EMPTY;
  }

  private int summary(int node, int offset) {
    int page = node >>> PAGE_BITS;
    return page < summaries.length ? summaries[page][STRIDE * (node & (PAGE - 1)) + offset] : 0;
  }

  /** Whether all of a node's events lie among the log's first {@code limit}. */
  boolean endsBefore(int node, int limit) {
    return summary(node, LAST_EVENT) < limit;
  }

  int degree(int node, int limit) {
    return endsBefore(node, limit) ? summary(node, DEGREE) : of(node).before(limit);
  }

  boolean isSource(int node, int limit) {
    return Integer.MAX_VALUE - summary(node, FIRST_AS_SOURCE) < limit;
  }

  boolean isTarget(int node, int limit) {
    return Integer.MAX_VALUE - summary(node, FIRST_AS_TARGET) < limit;
  }

  /**
   * The index of a log that shares its first events, in whole ties, with this index's. Only the
   * nodes that either log has later events for are built again. An index that is not {@code
   * lasting} serves one call, and is never updated.
   */
  NodeIndex updatedTo(
      EventLog log,
      EventLog old,
      int shared,
      boolean lasting,
      TemporalGraph.Settings settings,
      Prefetcher helpers,
      Runnable checkRunning) {
    boolean undirected = settings.directedness() == Directedness.UNDIRECTED;
    int changed = Math.max(log.size(), old.size()) - shared;
    NodeSlots slots = new NodeSlots();
    slots.clear(Math.max(log.nodes().size(), old.nodes().size()), changed);
    int[] added =
        new int[(int) Math.min(4L * changed, (long) log.nodes().size() + old.nodes().size())];
    forEachEnd(
        log, shared, checkRunning, (event, node, partner, isSource) -> added[slots.add(node)]++);
    forEachEnd(old, shared, checkRunning, (event, node, partner, isSource) -> slots.add(node));

    AdjacencyBuilder[] builders = new AdjacencyBuilder[slots.size()];
    Arrays.setAll(
        builders,
        slot ->
            new AdjacencyBuilder(
                slots.node(slot), of(slots.node(slot)), shared, added[slot], undirected, lasting));
    forEachEnd(
        log,
        shared,
        checkRunning,
        (event, node, partner, isSource) ->
            builders[slots.find(node)].add(
                event, log.tieStart(event), partner, isSource || undirected));

    AdjacencyBuilder.Reports reports =
        new AdjacencyBuilder.Reports(log, shared, undirected ? 2 : 1);
    WalkWeights walks = new WalkWeights(log, settings);
    forEach(builders, helpers, checkRunning, builder -> builder.index(settings, walks, reports));
    forEach(builders, helpers, checkRunning, builder -> builder.hearFromPartners(reports));
    return with(slots, builders);
  }

  /** Hears of one end of an event. A self-loop has only its source. */
  private interface EndVisitor {
    void visit(int event, int node, int partner, boolean isSource);
  }

  private static void forEachEnd(
      EventLog log, int from, Runnable checkRunning, EndVisitor visitor) {
    for (int event = from; event < log.size(); event++) {
      if (event % ENTRIES_PER_TASK == 0) {
        checkRunning.run();
      }
      int source = log.source(event);
      int target = log.target(event);
      visitor.visit(event, source, target, true);
      if (target != source) {
        visitor.visit(event, target, source, false);
      }
    }
  }

  private static void forEach(
      AdjacencyBuilder[] builders,
      Prefetcher helpers,
      Runnable checkRunning,
      Consumer<AdjacencyBuilder> step) {
    List<List<AdjacencyBuilder>> tasks = new ArrayList<>();
    for (int from = 0, to = 0; from < builders.length; from = to) {
      for (long entries = 0; to < builders.length && entries < ENTRIES_PER_TASK; to++) {
        entries += 1 + builders[to].built.size - builders[to].built.start;
      }
      tasks.add(Arrays.asList(builders).subList(from, to));
    }
    helpers.inOrder(
        tasks,
        some -> {
          some.forEach(step);
          return some;
        },
        done -> checkRunning.run());
  }

  private NodeIndex with(NodeSlots slots, AdjacencyBuilder[] builders) {
    int last = IntStream.range(0, slots.size()).map(slots::node).max().orElse(0);
    int pages = Math.max(nodes.length, (last >>> PAGE_BITS) + 1);
    NodeIndex next = new NodeIndex(Arrays.copyOf(nodes, pages), Arrays.copyOf(summaries, pages));
    for (int page = nodes.length; page < pages; page++) {
      next.nodes[page] = new Adjacency[PAGE];
      Arrays.fill(next.nodes[page], Adjacency.EMPTY);
      next.summaries[page] = new int[STRIDE * PAGE];
    }
    BitSet copied = new BitSet();
    for (int slot = 0; slot < builders.length; slot++) {
      int page = slots.node(slot) >>> PAGE_BITS;
      if (page < nodes.length && !copied.get(page)) {
        copied.set(page);
        next.nodes[page] = nodes[page].clone();
        next.summaries[page] = summaries[page].clone();
      }
      Adjacency built = builders[slot].built;
      next.nodes[page][slots.node(slot) % PAGE] = built;
      int at = STRIDE * (slots.node(slot) % PAGE);
      next.summaries[page][at + DEGREE] = built.size;
      next.summaries[page][at + LAST_EVENT] = built.size == 0 ? 0 : built.event(built.size - 1);
      next.summaries[page][at + FIRST_AS_SOURCE] =
          Integer.MAX_VALUE - builders[slot].firstAsSource();
      next.summaries[page][at + FIRST_AS_TARGET] =
          Integer.MAX_VALUE - builders[slot].firstAsTarget();
    }
    return next;
  }
}
