package tawrmac.model.collaborative;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import tawrmac.model.TopK;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.LatestLinks;

/**
 * Where short walks from a source are expected to land. A few random walks say little about one
 * candidate among thousands, so this adds up all walks within fixed budgets, once for all of the
 * source's candidates. The budgets bound its cost whatever the degrees.
 *
 * <p>Most hops follow <em>links</em>: a node's distinct partners in each direction, latest first. A
 * link weighs the square root of its decayed count, times a multiplier that fades with its age.
 */
public final class Spread extends SparseScores {
  /** Links of the source that count as habits, and the latest of those that walks start along. */
  static final int HABITS = 512;

  static final int FIRST_HOPS = 64;

  /** Links that the second hops may follow in all, and from one partner. */
  static final int SECOND_HOPS = 2048;

  static final int FAN_OUT = 256;

  /** The nodes most like the source that the third hops go through, and the links of each. */
  static final int MIDDLES = 96;

  static final int THIRD_HOPS = 80;
  static final int FIRST_CONTACTS = 12;

  /** Second hops whose shared event is looked around, from how many partners, and how far. */
  static final int ANCHORS = 448;

  static final int ANCHORED_PARTNERS = 32;
  static final int BESIDE = 5;

  /** The ages at which a link weighs half, as shares of the training events. */
  static final float SLOW_AGE = 0.2f;

  static final float FAST_AGE = 0.0075f;

  /**
   * How much recent similarity counts, beside lasting similarity, in the choice of middle nodes.
   */
  static final float LATELY_SHARE = 0.3f;

  /** No spread meets more nodes than this. */
  static final int MOST_NODES =
      HABITS
          + SECOND_HOPS
          + 2 * BESIDE * (FIRST_HOPS + ANCHORS)
          + MIDDLES * (THIRD_HOPS + 2 * FIRST_CONTACTS);

  private final @Nullable Listener listener;
  private final LatestLinks own = new LatestLinks(HABITS);
  private final LatestLinks links = new LatestLinks(Math.max(FAN_OUT, THIRD_HOPS));

  /** The channels in use, a column each, and by each channel's place its column. */
  private List<Channel> channels = List.of();

  private final int[] columnOf = new int[Channel.ALL.size()];
  private float slowAge;
  private float fastAge;

  /** The events of the hops that led to the one being taken, or -1. Only a listener reads them. */
  private int firstEvent = -1;

  private int secondEvent = -1;

  /** Hears of every hop beyond the first, with the events of its path; -1 stands for none. */
  interface Listener {
    void landed(int node, Channel channel, float weight, int first, int second, int last);
  }

  Spread(Degrees degrees, @Nullable Listener listener) {
    super(degrees);
    this.listener = listener;
  }

  /** From now on it takes only the hops that these channels need. */
  void use(Set<Channel> wanted) {
    channels = Channel.ALL.stream().filter(wanted::contains).toList();
    Arrays.setAll(columnOf, place -> channels.indexOf(Channel.ALL.get(place)));
  }

  @Override
  int columns() {
    return channels.size();
  }

  /** The column of a channel that is in use. */
  public int column(Channel channel) {
    return columnOf[channel.place];
  }

  public float weight(int slot, Channel channel) {
    return score(slot, column(channel));
  }

  @Override
  float retrievalWeight(int column) {
    return channels.get(column).reachWeight;
  }

  @Override
  void accumulate() {
    slowAge = SLOW_AGE * graph.scale().events();
    fastAge = FAST_AGE * graph.scale().events();
    firstHops();
    for (int slot : middles()) {
      thirdHops(slot);
    }
  }

  /** It names no nodes, as its evidence is whole paths: see {@link SpreadPaths}. */
  @Override
  public int[] evidence(int target, int limit) {
    return new int[0];
  }

  private void firstHops() {
    EventLog log = graph.log();
    int count = own.read(graph.adjacency(source), degree(source), HABITS);
    int walked = Math.min(count, FIRST_HOPS);
    float[] even = new float[walked];
    float[] recent = new float[walked];
    float evenTotal = 0;
    float recentTotal = 0;
    for (int rank = 0; rank < count; rank++) {
      // Ages count from the source's latest event, so that a quiet source keeps its preferences.
      int age = own.tieStart(0, log) - own.tieStart(rank, log);
      float strength = own.strength(rank);
      scores.add(
          scores.slot(own.partner(rank)),
          column(Channel.HABIT),
          strength * strength * fade(age, slowAge));
      if (rank < walked) {
        even[rank] = strength * fade(age, slowAge);
        recent[rank] = fade(age, fastAge) * fade(rank, 4);
        evenTotal += even[rank];
        recentTotal += recent[rank];
      }
    }
    for (int rank = 0; rank < walked; rank++) {
      int anchors =
          rank < ANCHORED_PARTNERS && column(Channel.THREE_AROUND) >= 0
              ? ANCHORS / Math.min(walked, ANCHORED_PARTNERS)
              : 0;
      if (own.partner(rank) != source) {
        secondHops(
            rank,
            even[rank] / evenTotal,
            recent[rank] / recentTotal,
            Math.min(FAN_OUT, SECOND_HOPS / walked),
            anchors);
      }
    }
  }

  /** Goes on from the source's link with the rank {@code first}. */
  private void secondHops(int first, float even, float recent, int most, int anchors) {
    int partner = own.partner(first);
    int count = links.read(graph.adjacency(partner), degree(partner), most);
    float damping = damping(partner);
    firstEvent = own.event(first);
    for (int rank = 0; rank < count; rank++) {
      int middle = links.partner(rank);
      if (middle == source || middle == partner) {
        continue;
      }
      int event = links.event(rank);
      int age = now - links.tieStart(rank, graph.log());
      float weight = even * damping * links.strength(rank) * fade(age, slowAge);
      int slot = scores.slot(middle);
      land(slot, Channel.TWO, weight, event);
      land(slot, Channel.TWO_LATELY, recent * damping * fade(age, fastAge), event);
      if (links.isOutgoing(rank)) {
        land(slot, Channel.TWO_ONWARD, weight, event);
      } else if (own.isOutgoing(first)) {
        land(slot, Channel.TWO_CO_SOURCE, weight, event);
      }
      if (rank < anchors) {
        secondEvent = event;
        beside(middle, event, partner, recent * damping * fade(age, slowAge), Channel.THREE_AROUND);
        secondEvent = -1;
      }
    }
    beside(partner, firstEvent, partner, recent, Channel.TWO_AROUND);
    firstEvent = -1;
  }

  /** Hops along a node's events on either side of one of them, the nearest weighing most. */
  private void beside(int node, int event, int partner, float weight, Channel channel) {
    Adjacency next = graph.adjacency(node);
    int anchor = next.before(event);
    for (int entry = Math.max(0, anchor - BESIDE);
        entry <= anchor + BESIDE && next.isBefore(entry, now);
        entry++) {
      int reached = next.partner(entry);
      if (reached != source && reached != partner && reached != node) {
        int slot = scores.slot(reached);
        float share = weight * fade(Math.abs(entry - anchor), 2);
        land(slot, channel, share, next.event(entry));
        if (entry > anchor
            && channel == Channel.THREE_AROUND
            && next.tieStart(entry, graph.log()) > event) {
          land(slot, Channel.THREE_AFTER, share, next.event(entry));
        }
      }
    }
  }

  /** The slots of the nodes most like the source, which the third hops go through. */
  private int[] middles() {
    float[] totals = scores.totals();
    float lately =
        LATELY_SHARE
            * totals[column(Channel.TWO)]
            / Math.max(Float.MIN_NORMAL, totals[column(Channel.TWO_LATELY)]);
    IntToDoubleFunction nearness =
        slot -> weight(slot, Channel.TWO) + lately * weight(slot, Channel.TWO_LATELY);
    TopK nearest = new TopK(2 * MIDDLES);
    for (int slot = 0; slot < size(); slot++) {
      if (weight(slot, Channel.TWO) > 0) {
        nearest.offer(slot, nearness.applyAsDouble(slot));
      }
    }
    // A hub is near everyone, and so says less about this source.
    TopK mostSimilar = new TopK(MIDDLES);
    for (int slot : nearest.take()) {
      mostSimilar.offer(
          slot, (float) (nearness.applyAsDouble(slot) * Math.sqrt(damping(node(slot)))));
    }
    return mostSimilar.take();
  }

  private void thirdHops(int middleSlot) {
    int middle = node(middleSlot);
    Adjacency next = graph.adjacency(middle);
    int degree = degree(middle);
    float damping = damping(middle);
    float similarity = damping * weight(middleSlot, Channel.TWO);
    float lately = damping * weight(middleSlot, Channel.TWO_LATELY);
    float coSource = damping * weight(middleSlot, Channel.TWO_CO_SOURCE);
    int count = column(Channel.THREE) < 0 ? 0 : links.read(next, degree, THIRD_HOPS);
    for (int rank = 0; rank < count; rank++) {
      int reached = links.partner(rank);
      if (reached == source || reached == middle) {
        continue;
      }
      int event = links.event(rank);
      int age = now - links.tieStart(rank, graph.log());
      float weight = links.strength(rank) * fade(age, slowAge);
      int slot = scores.slot(reached);
      land(slot, Channel.THREE, similarity * weight, event);
      land(slot, Channel.THREE_MOST_SIMILAR, similarity * similarity * weight, event);
      land(slot, Channel.THREE_LATELY, lately * fade(age, fastAge), event);
      land(slot, Channel.THREE_CO_SOURCE, links.isOutgoing(rank) ? coSource * weight : 0, event);
    }
    firstContacts(next, degree, middle, similarity, true);
    firstContacts(next, degree, middle, similarity, false);
  }

  private void firstContacts(
      Adjacency next, int degree, int middle, float similarity, boolean out) {
    int end = next.linksAmong(degree, out);
    for (int link = Math.max(0, end - FIRST_CONTACTS); link < end; link++) {
      int entry = next.firstContact(link, out);
      int reached = next.partner(entry);
      if (reached != source && reached != middle) {
        int age = now - next.tieStart(entry, graph.log());
        land(
            scores.slot(reached),
            Channel.THREE_FIRST,
            similarity * fade(age, slowAge / 4),
            next.event(entry));
      }
    }
  }

  private void land(int slot, Channel channel, float weight, int event) {
    scores.add(slot, column(channel), weight);
    if (listener != null) {
      listener.landed(node(slot), channel, weight, firstEvent, secondEvent, event);
    }
  }

  /** A node with many links says less about each. */
  private float damping(int node) {
    return 1 / (float) Math.sqrt(graph.adjacency(node).linksAmong(degree(node)));
  }
}
