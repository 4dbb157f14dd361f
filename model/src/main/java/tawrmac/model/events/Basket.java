package tawrmac.model.events;

import it.unimi.dsi.fastutil.longs.LongArrayList;

/**
 * A source just after it has chosen some targets, which are its <em>basket</em>. The choices are a
 * private tail of the log, so the features read them as they read any event, and no other graph has
 * them.
 *
 * @param graph the events before a cutoff, followed by the basket's
 * @param source its cutoff lies just after the basket
 */
public record Basket(TemporalGraph graph, NodeAtTime source) {
  /** In place of a source: a visitor of whom nothing else is known. */
  public static final int ANONYMOUS = -1;

  public static final int MOST_ITEMS = 1000;

  /** No stored node has a negative id. */
  private static final long ANONYMOUS_ID = -1;

  /** The origin of a basket's events. No reader gives one below -1. */
  public static final long ORIGIN = Integer.MIN_VALUE;

  /** The least time that a {@link Moment} can tell. */
  private static final double SHORTEST_STEP = 1e-9;

  /**
   * The items, oldest first, are chosen one after another within one time unit of the cutoff. Their
   * events have no features.
   */
  public static Basket of(TemporalGraph known, Cutoff cutoff, int source, int[] items) {
    long id = source == ANONYMOUS ? ANONYMOUS_ID : known.log().nodes().id(source);
    TemporalGraph graph =
        known.withNodes(LongArrayList.of(id), node -> known.log().nodes().features().absentRow());
    EventLog log = graph.log();
    int node = log.nodes().indexOf(id);
    if (items.length == 0) {
      return new Basket(graph, new NodeAtTime(node, cutoff));
    }
    int end = cutoff.events();
    double step = Math.max(SHORTEST_STEP, graph.scale().unit() / MOST_ITEMS);
    Moment time =
        end == 0
            ? Moment.of(0L)
            : log.time(end - 1).plus(Math.max(0, cutoff.offset() - log.offset(end - 1)));
    EventBuffer chosen = new EventBuffer(log.features().width());
    for (int item : items) {
      time = time.plus(step);
      chosen.add(id, log.nodes().id(item), time, log.features().absentRow(), 0, ORIGIN);
    }
    TemporalGraph later = graph.headWith(end, chosen);
    Cutoff after =
        new Cutoff(
            later.log().size(),
            cutoff.updates(),
            later.log().offset(time.plus(step)),
            cutoff.context());
    return new Basket(later, new NodeAtTime(node, after));
  }
}
