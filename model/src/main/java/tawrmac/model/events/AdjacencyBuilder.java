package tawrmac.model.events;

import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;

/**
 * Makes one node's {@link Adjacency} from its old one and its events after the ones that two logs
 * share. The steps are {@link #add} for each of those events, {@link #index}, and, once every node
 * has taken that step, {@link #hearFromPartners}.
 */
final class AdjacencyBuilder {
  /** A node with fewer entries is always sealed, as a tail would save nothing. */
  private static final int LEAST_SEALED = 128;

  /** A tail, and the sealed entries that it replaces, are at most one in this many of the rest. */
  private static final int TAIL_SHARE = 8;

  /** An event's weight goes by its source's events within this share of the training events. */
  private static final double LATELY = 0.05;

  final Adjacency built;
  private final int node;
  private final Adjacency old;

  /** The entries that stay as they were. */
  private final int same;

  private int filled;

  /**
   * What the end that chose knows of each new event, and the chosen end needs.
   *
   * @param first the first new event
   * @param ends 2 if each end of an event chooses the other, else 1
   */
  record Reports(EventLog log, int first, int ends, int[] places, char[] weights) {
    Reports(EventLog log, int first, int ends) {
      this(
          log,
          first,
          ends,
          new int[ends * (log.size() - first)],
          new char[ends * (log.size() - first)]);
    }

    int slot(int event, int chooser) {
      return ends * (event - first) + (ends == 2 && log.source(event) != chooser ? 1 : 0);
    }
  }

  /**
   * A tail is copied on each change and sealing costs the whole node, so it is sealed once the part
   * that would be copied passes the root of the node's size. It is also sealed where that frees
   * many replaced entries. Neither pays unless the index is {@code lasting}.
   */
  AdjacencyBuilder(
      int node, Adjacency old, int sharedEvents, int added, boolean undirected, boolean lasting) {
    this.node = node;
    this.old = old;
    same = old.before(sharedEvents);
    int size = same + added;
    int start = Math.min(same, old.start == 0 ? old.size : old.start);
    boolean seal =
        start < LEAST_SEALED
            || (lasting
                && (same - start > Math.sqrt(start)
                    || Math.max(size, old.sealed.size) - start > start / TAIL_SHARE));
    built = new Adjacency(old.sealed, seal ? 0 : start, size, undirected);
    for (int entry = built.start; entry < same; entry++) {
      for (int offset = 0; offset < Adjacency.STRIDE; offset++) {
        built.entries[filled++] = old.field(entry, offset);
      }
      built.entries[filled - 1] |= Adjacency.FAR;
    }
  }

  void add(int event, int tieStart, int partner, boolean outgoing) {
    int[] entries = built.entries;
    entries[filled] = event;
    entries[filled + Adjacency.PARTNER] = partner << 2 | (outgoing ? Adjacency.OUTGOING : 0);
    entries[filled + Adjacency.DISTANCES] =
        Math.min(event - tieStart, Adjacency.FAR) << 16 | Adjacency.FAR;
    filled += Adjacency.STRIDE;
  }

  /** Works out all that follows from the node's own events, and reports to those that it chose. */
  void index(TemporalGraph.Settings settings, WalkWeights walks, Reports reports) {
    sortByPartner();
    chain(settings, reports.log());
    listLinks();
    walks.sum(built, old, same);
    report(settings, reports);
  }

  /**
   * After a deletion most nodes have the same partners at other positions, and keep their order.
   */
  private void sortByPartner() {
    boolean unchanged = old.start == built.start && old.size == built.size;
    for (int entry = same; unchanged && entry < built.size; entry++) {
      unchanged = keyOf(old, entry) == keyOf(built, entry);
    }
    if (unchanged) {
      built.byPartner = old.byPartner;
      return;
    }
    long[] keys = new long[built.size - built.start];
    Arrays.setAll(keys, i -> (long) keyOf(built, built.start + i) << 32 | (built.start + i));
    Arrays.sort(keys);
    built.byPartner = new int[keys.length];
    Arrays.setAll(built.byPartner, i -> (int) keys[i]);
  }

  /** The same number for all entries of one link. */
  private static int keyOf(Adjacency own, int entry) {
    return own.field(entry, Adjacency.PARTNER) >> 1;
  }

  /** Joins each entry to the one before it in its link, which gives its strength. */
  private void chain(TemporalGraph.Settings settings, EventLog log) {
    LongArrayList continued = new LongArrayList(0);
    int previous = -1;
    for (int entry : built.byPartner) {
      if (previous >= 0 && keyOf(built, previous) == keyOf(built, entry)) {
        built.entries[at(previous) + Adjacency.DISTANCES] -=
            Adjacency.FAR - Math.min(Adjacency.FAR, entry - previous);
      } else {
        Link earlier =
            built.start == 0
                ? null
                : built.sealed.link(built.partner(entry), built.isOutgoing(entry), built.start);
        previous = earlier == null ? -1 : earlier.latest(1);
        if (earlier != null) {
          continued.add((long) previous << 32 | entry);
        }
      }
      if (entry >= same) {
        float strength = 1;
        if (previous < 0) {
          built.entries[at(entry) + Adjacency.PARTNER] |= Adjacency.FIRST_CONTACT;
        } else {
          double decay = settings.decay(built.tieStart(entry, log) - built.tieStart(previous, log));
          strength =
              (float) Math.sqrt(1 + decay * built.strength(previous) * built.strength(previous));
        }
        built.entries[at(entry) + Adjacency.STRENGTH] = Float.floatToRawIntBits(strength);
      }
      previous = entry;
    }
    if (!continued.isEmpty()) {
      built.continued = continued.longStream().sorted().toArray();
    }
  }

  private int at(int entry) {
    return Adjacency.STRIDE * (entry - built.start);
  }

  private void listLinks() {
    int count = built.size - built.start;
    int[] sent = new int[count + 1];
    int[] received = new int[count + 1];
    int targets = 0;
    int sources = 0;
    long outgoing = old.outgoingAmong(built.start);
    built.outgoing = new long[count / 32 + 1];
    built.outgoing[0] = outgoing << 32;
    for (int i = 0; i < count; i++) {
      int flags = built.entries[Adjacency.STRIDE * i + Adjacency.PARTNER];
      int out = flags >> 1 & 1;
      sent[targets] = built.start + i;
      received[sources] = built.start + i;
      targets += flags & out;
      sources += flags & (1 - out);
      outgoing += out;
      built.outgoing[i / 32] |= (long) out << (i % 32);
      if (i % 32 == 31) {
        built.outgoing[i / 32 + 1] = outgoing << 32;
      }
    }
    built.sealedTargets = old.linksAmong(built.start, true);
    built.sealedSources = old.linksAmong(built.start, false);
    if (targets > 0) {
      built.firstSent = Arrays.copyOf(sent, targets);
      built.targets = new int[targets];
      Arrays.setAll(built.targets, link -> built.partner(sent[link]));
    }
    if (sources > 0) {
      built.firstReceived = Arrays.copyOf(received, sources);
    }
  }

  /** An event weighs one, divided by its source's events from a while before it through its tie. */
  private void report(TemporalGraph.Settings settings, Reports reports) {
    EventLog log = reports.log();
    int lately = (int) Math.ceil(LATELY * settings.scale().events());
    int place = built.linksAmong(same, true);
    int windowStart = -1;
    for (int entry = same, end = same; entry < built.size; entry = end) {
      int tie = built.tieStart(entry, log);
      while (end < built.size && built.tieStart(end, log) == tie) {
        end++;
      }
      if (built.outgoingAmong(end) == built.outgoingAmong(entry)) {
        continue;
      }
      int firstEvent = log.tieStart(Math.max(0, tie - lately));
      windowStart = windowStart < 0 ? built.before(firstEvent) : windowStart;
      while (built.event(windowStart) < firstEvent) {
        windowStart++;
      }
      int sent = built.outgoingAmong(end) - built.outgoingAmong(windowStart);
      for (int tied = entry; tied < end; tied++) {
        if (built.isOutgoing(tied)) {
          int slot = reports.slot(built.event(tied), node);
          reports.weights()[slot] = (char) Math.max(1, Adjacency.WHOLE_WEIGHT / sent);
          reports.places()[slot] = built.isFirstContact(tied) ? place++ : 0;
        }
      }
    }
  }

  /** Takes in the weights and places of the entries in which this node was chosen. */
  void hearFromPartners(Reports reports) {
    boolean both = built.undirected;
    int sent = built.outgoingAmong(built.size) - built.outgoingAmong(built.start);
    int[] sums = new int[1 + (both ? sent : built.size - built.start - sent)];
    int[] places = new int[(both ? built.firstSent : built.firstReceived).length];
    int firstLink = both ? built.sealedTargets : built.sealedSources;
    sums[0] = old.weightBefore(built.start);
    for (int entry = built.start, chosen = 0, link = 0; entry < built.size; entry++) {
      if (built.isOutgoing(entry) == both) {
        int slot = entry < same ? -1 : reports.slot(built.event(entry), built.partner(entry));
        sums[chosen + 1] =
            slot < 0 ? old.weightBefore(entry + 1) : sums[chosen] + reports.weights()[slot];
        chosen++;
        if (built.isFirstContact(entry)) {
          places[link] = slot < 0 ? old.placeAtPartner(firstLink + link) : reports.places()[slot];
          link++;
        }
      }
    }
    built.weightSums = sums;
    built.places = places.length == 0 ? IntArrays.EMPTY_ARRAY : places;
  }

  /** The event in which the node was first a source, or the largest int. */
  int firstAsSource() {
    return built.linksAmong(built.size, true) == 0
        ? Integer.MAX_VALUE
        : built.event(built.firstContact(0, true));
  }

  /** The same as a target, which a self-loop makes it too. */
  int firstAsTarget() {
    if (built.undirected) {
      return firstAsSource();
    }
    Link loops = built.link(node, true, built.size);
    return Math.min(
        loops == null ? Integer.MAX_VALUE : built.event(loops.entry(0)),
        built.linksAmong(built.size, false) == 0
            ? Integer.MAX_VALUE
            : built.event(built.firstContact(0, false)));
  }
}
