package tawrmac.model.events;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.BitSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import tawrmac.model.Draws;

/**
 * A log as one model sees it: indexed by node, and divided into the batches that update node
 * memory.
 *
 * <p>A batch ends at the first change of time after {@code batchSize} events. So its end depends
 * only on earlier events, and tied events never straddle it.
 */
public final class Timeline {
  private static final AtomicLong STAMPS = new AtomicLong();

  /** A link's count decays to 1/e over this share of the training events. */
  private static final double LINK_LIFE = 0.25;

  /** A node's busyness looks back over this share of the training events. */
  private static final double BUSY_SHARE = 0.05;

  private final EventLog log;
  private final Rules rules;
  private final Adjacency[] adjacency;
  private final int[] batchEnds;
  private final long[] batchStamps;

  /** What a timeline needs to know of its model. */
  public record Rules(
      TimeScale scale, double timeDecay, int batchSize, Directedness directedness) {}

  private Timeline(
      EventLog log, Rules rules, Adjacency[] adjacency, int[] batchEnds, long[] batchStamps) {
    this.log = log;
    this.rules = rules;
    this.adjacency = adjacency;
    this.batchEnds = batchEnds;
    this.batchStamps = batchStamps;
  }

  public static Timeline of(EventLog log, Rules rules) {
    EventLog fresh = log.head(log.size(), new BitSet());
    return new Timeline(
            fresh.head(0, new BitSet()), rules, new Adjacency[0], new int[0], new long[0])
        .extend(fresh);
  }

  /** The timeline of a log made from this one's by a merge. Untouched nodes share their index. */
  public Timeline extend(EventLog merged) {
    int kept = merged.inherited();
    if (kept == merged.size() && kept == log.size()) {
      return new Timeline(merged, rules, adjacency, batchEnds, batchStamps);
    }
    IntArrayList ends = IntArrayList.wrap(Arrays.copyOf(batchEnds, batchesWithin(kept)));
    int end = ends.isEmpty() ? 0 : ends.topInt();
    while (merged.size() - end >= rules.batchSize()) {
      end = merged.tieEnd(end + rules.batchSize() - 1);
      ends.add(end);
    }
    long[] stamps = Arrays.copyOf(batchStamps, ends.size());
    Arrays.fill(stamps, batchesWithin(kept), stamps.length, STAMPS.incrementAndGet());
    Timeline next =
        new Timeline(
            merged,
            rules,
            Arrays.copyOf(adjacency, merged.nodes().size()),
            ends.toIntArray(),
            stamps);
    next.indexFrom(kept);
    return next;
  }

  /** The timeline of a log that is the beginning of this one's. It shares this index. */
  public Timeline head(EventLog beginning) {
    return new Timeline(
        beginning,
        rules,
        adjacency,
        Arrays.copyOf(batchEnds, batchesWithin(beginning.size())),
        batchStamps);
  }

  /** Groups the events from {@code start} by node with a counting sort, and extends those nodes. */
  private void indexFrom(int start) {
    int[] offsets = new int[adjacency.length + 1];
    for (int event = start; event < log.size(); event++) {
      offsets[log.source(event)]++;
      offsets[log.target(event)] += log.source(event) == log.target(event) ? 0 : 1;
    }
    for (int node = 1; node < offsets.length; node++) {
      offsets[node] = Math.addExact(offsets[node], offsets[node - 1]);
    }
    int[] grouped = new int[offsets[adjacency.length]];
    for (int event = log.size() - 1; event >= start; event--) {
      grouped[--offsets[log.source(event)]] = event;
      if (log.source(event) != log.target(event)) {
        grouped[--offsets[log.target(event)]] = event;
      }
    }
    for (int node = 0; node < adjacency.length; node++) {
      if (offsets[node] < offsets[node + 1]) {
        adjacency[node] =
            adjacency(node).extend(node, grouped, offsets[node], offsets[node + 1], this);
      }
    }
    for (int node = 0; node < adjacency.length; node++) {
      if (offsets[node] < offsets[node + 1]) {
        adjacency[node].countVotes(this);
      }
    }
  }

  /** Whether the other is known to have the same index and nodes. */
  @SuppressWarnings("ReferenceEquality") // Both are shared only while nothing is added.
  public boolean sameAs(Timeline other) {
    return adjacency == other.adjacency && log.nodes() == other.log.nodes();
  }

  public EventLog log() {
    return log;
  }

  public TimeScale scale() {
    return rules.scale();
  }

  public Directedness directedness() {
    return rules.directedness();
  }

  public Adjacency adjacency(int node) {
    Adjacency own = node < adjacency.length ? adjacency[node] : null;
    return own == null ? Adjacency.EMPTY : own;
  }

  /** The time from an event to a cut, in the model's units. */
  public double gap(int event, Cut cut) {
    return (cut.offset() - log.offset(event)) / scale().unit();
  }

  /** How many events a node has sent lately, up to the time of one of them and with its ties. */
  int busyness(int node, int event) {
    Adjacency own = adjacency(node);
    int tie = log.tieStart(event);
    int from = own.before(log.tieStart((int) Math.max(0, tie - BUSY_SHARE * scale().events())));
    int to = own.before(event + 1);
    if (own.isBefore(to, log.size()) && log.tieStart(own.event(to)) == tie) {
      to = Bisect.first(to, own.before(log.size()), entry -> log.tieStart(own.event(entry)) > tie);
    }
    return own.outgoingAmong(to) - own.outgoingAmong(from);
  }

  /** What is left of an event in a decayed count, this many events later. */
  public double decay(int age) {
    return Math.exp(-age / (LINK_LIFE * scale().events()));
  }

  /** How many complete batches lie within the first {@code events} events. */
  public int batchesWithin(int events) {
    int found = Arrays.binarySearch(batchEnds, events);
    return found >= 0 ? found + 1 : -found - 1;
  }

  /** Two timelines give the same stamp only if their first {@code batches} batches are the same. */
  public long stamp(int batches) {
    return batches == 0 ? 0 : batchStamps[batches - 1];
  }

  public int batchStart(int batch) {
    return batch == 0 ? 0 : batchEnds[batch - 1];
  }

  /** The end of a batch; for the last, incomplete one, the end of the log. */
  public int batchEnd(int batch) {
    return batch < batchEnds.length ? batchEnds[batch] : log.size();
  }

  /** Draws events, none before {@code first}, that see the same node memory as the given one. */
  public int[] drawFromBatchOf(int event, int first, int count, Draws draws) {
    int batch = batchesWithin(event);
    int from = Math.max(first, batchStart(batch));
    return IntStream.range(0, count)
        .map(i -> from + draws.nextInt(batchEnd(batch) - from))
        .toArray();
  }

  /** The nodes that pass a test on their index entry, in the order of the caller's ids. */
  public int[] nodesWhere(Predicate<Adjacency> test) {
    int[] nodes =
        IntStream.range(0, adjacency.length).filter(node -> test.test(adjacency(node))).toArray();
    IntArrays.mergeSort(nodes, (a, b) -> Long.compare(log.nodes().id(a), log.nodes().id(b)));
    return nodes;
  }

  /** The logarithm of the weight with which a walk takes an event. */
  double logWeight(int event) {
    return rules.timeDecay() * (log.offset(event) / scale().span());
  }
}
