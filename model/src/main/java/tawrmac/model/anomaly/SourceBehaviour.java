package tawrmac.model.anomaly;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.model.VectorMath;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;

/**
 * What the source of an event had sent before that event's time. The events are numbered by their
 * age, from 1 for the latest.
 */
public final class SourceBehaviour {
  /** So many of the latest events are the source's recent behaviour. */
  public static final int LATEST = 8;

  /** So many events are read to tell what is usual for it. */
  static final int READ = 128;

  /** What is left of a recent event's weight for each later one. */
  private static final double DECAY = 0.8;

  /** The windows in which a rate is measured, as shares of the training events' span. */
  private static final double SHORT_WINDOW = 1e-3;

  private static final double LONG_WINDOW = 1e-2;

  /**
   * A lull is measured over so many events of other sources, against the pace of so many of any.
   */
  private static final int LULL_EVENTS = 2;

  private static final int PACE_EVENTS = 1000;

  private final TemporalGraph graph;
  private final EventLog log;
  private final Adjacency own;
  private final int event;
  private final int source;
  private final int degree;
  private final int sent;

  /** The entries of the events that are read, and how long before the judged event each was. */
  private final int[] entries;

  private final double[] gaps;

  public SourceBehaviour(TemporalGraph graph, int event) {
    this(graph, event, graph.log().source(event));
  }

  /** On an undirected graph, either end of the event may be taken as its source. */
  SourceBehaviour(TemporalGraph graph, int event, int source) {
    this.graph = graph;
    this.event = event;
    this.source = source;
    log = graph.log();
    own = graph.adjacency(source);
    degree = own.before(log.tieStart(event));
    sent = own.outgoingAmong(degree);
    entries = own.latestEntries(degree, true, READ);
    double now = log.offset(event);
    gaps = IntStream.of(entries).mapToDouble(entry -> now - log.offset(own.event(entry))).toArray();
  }

  /** That of the event's source or, on an undirected graph, that of each of its ends. */
  public static Stream<SourceBehaviour> ofSources(TemporalGraph graph, int event) {
    EventLog log = graph.log();
    return Stream.of(log.source(event), log.target(event))
        .distinct()
        .filter(end -> graph.isSourceOf(end, event))
        .map(end -> new SourceBehaviour(graph, event, end));
  }

  public int event() {
    return event;
  }

  public int source() {
    return source;
  }

  /** Whether an event's ends had had no event with each other, in either direction. */
  public static boolean isFirstContact(TemporalGraph graph, int event) {
    EventLog log = graph.log();
    return graph.adjacency(log.source(event)).latestWith(log.target(event), log.tieStart(event))
        < 0;
  }

  /** How many earlier events have been read. */
  int size() {
    return entries.length;
  }

  double gap(int age) {
    return gaps[age - 1];
  }

  boolean wasFirstContact(int age) {
    int entry = entries[age - 1];
    return own.isFirstContact(entry)
        && own.latestWith(own.partner(entry), own.tieStart(entry, log)) < 0;
  }

  /** The positions in the log of the first contacts among the {@link #LATEST} events. */
  public int[] latestFirstContacts() {
    return IntStream.rangeClosed(1, Math.min(LATEST, size()))
        .filter(this::wasFirstContact)
        .map(age -> own.event(entries[age - 1]))
        .toArray();
  }

  /**
   * The share of first contacts among the events that are older than this age, drawn a little
   * towards a half.
   */
  double usualFirstContacts(int age) {
    long count =
        IntStream.rangeClosed(age + 1, size())
            .filter(older -> own.isFirstContact(entries[older - 1]))
            .count();
    return (count + 1.0) / (Math.max(0, size() - age) + 2);
  }

  /** The time from the source's first event of any direction until the judged one. */
  double lifetime() {
    return degree == 0 ? 0 : log.offset(event) - log.offset(own.event(0));
  }

  /** Whether all of the source's events lie within the long window of a rate. */
  boolean isNew() {
    return lifetime() <= LONG_WINDOW * graph.scale().span();
  }

  int sent() {
    return sent;
  }

  int targets() {
    return own.linksAmong(degree, true);
  }

  /**
   * The features of {@link AnomalyPart#TARGETS}.
   *
   * @param unlikely how far the event's log-odds lie below those of a usual first contact
   * @param unlikelyOf the same for one of the latest first contacts, by its position in the log
   */
  public double[] ofTargets(double unlikely, IntToDoubleFunction unlikelyOf) {
    double window = SHORT_WINDOW * graph.scale().span();
    double surprises = 0;
    double freshSurprises = 0;
    double firstContacts = 0;
    double freshFirstContacts = 0;
    double freshRepeats = 0;
    double weight = 1;
    for (int age = 1; age <= Math.min(LATEST, size()); age++) {
      double fresh = window / (window + gap(age));
      if (wasFirstContact(age)) {
        double surprise =
            VectorMath.softplus(1 + unlikelyOf.applyAsDouble(own.event(entries[age - 1])));
        surprises += weight * surprise;
        freshSurprises += fresh * surprise;
        firstContacts += weight;
        freshFirstContacts += fresh;
      } else {
        freshRepeats += fresh;
      }
      weight *= DECAY;
    }
    return new double[] {
      1,
      unlikely,
      isFirstContact(graph, event) ? 1 : 0,
      surprises,
      freshSurprises,
      Math.log1p(firstContacts),
      Math.log1p(freshFirstContacts),
      Math.log1p(freshRepeats),
      Math.log(usualFirstContacts(LATEST)),
      size() == 0 ? 0 : Math.log(0.01 + Math.min(1000, gap(1) / window)),
      Math.log1p(sent),
      lull()
    };
  }

  /**
   * The logarithm of the time that the latest events of other sources took, over what as many have
   * lately taken. It is high at night, say, when few people act.
   */
  private double lull() {
    int end = log.tieStart(event);
    int[] others =
        IntStream.rangeClosed(1, Math.min(end, READ))
            .map(age -> end - age)
            .filter(other -> !graph.isSourceOf(source, other))
            .limit(LULL_EVENTS)
            .toArray();
    if (others.length == 0) {
      return 0;
    }
    int count = Math.min(end, PACE_EVENTS);
    double usual = log.time(event).minus(log.time(end - count)) / count;
    return Math.log(
        0.05 + log.time(event).minus(log.time(others[others.length - 1])) / others.length / usual);
  }

  /** The features of {@link AnomalyPart#RATE}. */
  public double[] ofRate() {
    double[] row = new double[AnomalyPart.RATE.weights().size()];
    row[0] = 1;
    writeRate(SHORT_WINDOW * graph.scale().span(), row, 1);
    writeRate(LONG_WINDOW * graph.scale().span(), row, 4);
    return row;
  }

  private void writeRate(double window, double[] row, int at) {
    if (size() == 0 || gap(1) > window) {
      return;
    }
    int older =
        own.before(Math.min(log.tieStart(event), log.beforeOffset(log.offset(event) - window)));
    int earlier = own.outgoingAmong(older);
    double count = 1.0 + sent - earlier;
    double usual = earlier * window / Math.max(window, lifetime() - window);
    row[at] = Math.log(count);
    row[at + 1] = Math.max(0, Math.log(count / (1 + usual)));
    row[at + 2] = Math.max(0, Math.log(count / Math.max(1 + usual, busiest(older, window))));
  }

  /**
   * The most events within any such window, among the latest that the first {@code count} entries
   * have sent.
   */
  private int busiest(int count, double window) {
    double[] times =
        IntStream.of(own.latestEntries(count, true, READ))
            .mapToDouble(entry -> log.offset(own.event(entry)))
            .toArray();
    int most = 0;
    for (int oldest = 0, newest = 0; oldest < times.length; oldest++) {
      while (times[newest] - times[oldest] > window) {
        newest++;
      }
      most = Math.max(most, oldest - newest + 1);
    }
    return most;
  }
}
