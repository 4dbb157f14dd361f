package tawrmac.model.features;

import static tawrmac.model.features.Feature.count;
import static tawrmac.model.features.Feature.number;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.model.VectorMath;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Scales;

/**
 * The features of the history component: the past of each end, and of each direction of the pair.
 *
 * <p>Activity is given as the age of the k-th latest event and as counts in windows, because both
 * follow from a binary search, at any time and with no stored state.
 */
public final class HistoryFeatures {
  private static final int LATEST = NodeHistory.LATEST;

  public static final List<Feature<NodeHistory>> OF_NODES = ofNodes();
  public static final List<Feature<PairHistory>> OF_LINKS = ofLinks();
  public static final List<Feature<PairContext>> OF_PAIRS =
      List.of(number("self", pair -> pair.source().node == pair.target().node ? 1 : 0));

  /**
   * What is asked of the events that are not predicted. A node's features would only be repeated.
   */
  public static final List<Feature<NodeHistory>> OF_CONTEXT_NODES =
      OF_NODES.stream().filter(feature -> !feature.name().equals("nodeFeatures")).toList();

  /** The means tell a pair's kinds of event apart, as each kind has a feature column. */
  public static final List<Feature<PairHistory>> OF_CONTEXT_LINKS =
      Stream.concat(
              OF_LINKS.stream(),
              Stream.of(
                  new Feature<PairHistory>(
                      "meanEventFeatures",
                      scales -> scales.events().width(),
                      HistoryFeatures::meanLinkFeatures)))
          .toList();

  private HistoryFeatures() {}

  private static List<Feature<NodeHistory>> ofNodes() {
    List<Feature<NodeHistory>> all = new ArrayList<>();
    all.add(count("events", end -> end.degree));
    all.add(count("sent", end -> end.sentFrom(0)));
    all.add(count("received", end -> end.receivedFrom(0)));
    for (int k : new int[] {1, 2, 4, 8, 16, 64}) {
      all.add(number("closeInTime." + k, end -> end.closeInTime(end.degree - k)));
    }
    for (int k : new int[] {1, 4, 16}) {
      all.add(number("closeInEvents." + k, end -> end.closeInEvents(end.degree - k)));
    }
    all.add(number("closeInTime.first", end -> end.closeInTime(end.degree > 0 ? 0 : -1)));
    all.add(number("closeInTime.sent", end -> end.closeInTime(end.own.latest(end.degree, true))));
    all.add(
        number("closeInTime.received", end -> end.closeInTime(end.own.latest(end.degree, false))));
    for (Window window : Window.OF_EVENTS) {
      all.add(count(window.of("sent"), end -> end.sentFrom(end.start(window))));
      all.add(count(window.of("received"), end -> end.receivedFrom(end.start(window))));
    }
    for (Window window : Window.ALL) {
      all.add(
          number(
              window.of("votes"),
              end -> Math.log(1 + 10 * end.own.weightedCount(end.start(window), end.degree))));
    }
    all.add(
        count(Window.SHORT_TIME.of("events"), end -> end.degree - end.start(Window.SHORT_TIME)));
    all.add(count(Window.LONG_TIME.of("events"), end -> end.degree - end.start(Window.LONG_TIME)));
    all.add(count("targets", end -> end.own.linksAmong(end.degree, true)));
    all.add(count("sources", end -> end.own.linksAmong(end.degree, false)));
    for (Window window : List.of(Window.SHORT, Window.MEDIUM, Window.LONG)) {
      all.add(count(window.of("newTargets"), end -> end.linksFrom(end.start(window), true)));
      all.add(count(window.of("newSources"), end -> end.linksFrom(end.start(window), false)));
    }
    all.add(count("latestTie", end -> end.degree - end.latestTie));
    all.add(
        number(
            "latestDirection",
            end -> end.degree == 0 ? 0 : end.own.isOutgoing(end.degree - 1) ? 1 : -1));
    all.add(
        new Feature<>(
            "eventFeatures", scales -> scales.events().width(), HistoryFeatures::meanFeatures));
    all.add(number("novelty", HistoryFeatures::novelty));
    all.add(new Feature<>("nodeFeatures", Scales::nodeWidth, HistoryFeatures::nodeFeatures));
    return List.copyOf(all);
  }

  private static List<Feature<PairHistory>> ofLinks() {
    List<Feature<PairHistory>> all = new ArrayList<>();
    all.add(count("events", link -> link.size()));
    for (int k : new int[] {1, 2, 4, 8}) {
      all.add(number("closeInTime." + k, link -> link.source().closeInTime(link.latest(k))));
    }
    all.add(
        number("closeInTime.first", link -> link.source().closeInTime(link.latest(link.size()))));
    all.add(number("closeInEvents.1", link -> link.source().closeInEvents(link.last())));
    for (Window window : Window.OF_EVENTS) {
      all.add(count(window.of("events"), link -> link.countWithin(window)));
    }
    all.add(number("strength", link -> Math.log(link.source().own.strength(link.last()))));
    all.add(
        number("freshForSource", link -> 1 / VectorMath.log1p(link.eventsSince(link.source()))));
    all.add(
        number("freshForTarget", link -> 1 / VectorMath.log1p(link.eventsSince(link.target()))));
    all.add(number("sourcesLatest", link -> link.last() >= link.source().latestTie ? 1 : 0));
    all.add(
        new Feature<>(
            "eventFeatures", scales -> scales.events().width(), HistoryFeatures::latestFeatures));
    return List.copyOf(all);
  }

  /** The share of the latest events that were first contacts. */
  private static double novelty(NodeHistory end) {
    int count = Math.min(end.degree, LATEST);
    int fresh = 0;
    for (int entry = end.degree - count; entry < end.degree; entry++) {
      fresh += end.own.isFirstContact(entry) ? 1 : 0;
    }
    return (fresh + 1f) / (count + 1);
  }

  private static void meanFeatures(NodeHistory end, float[] row, int at) {
    meanFeatures(
        end,
        IntStream.range(end.degree - Math.min(end.degree, LATEST), end.degree).toArray(),
        row,
        at);
  }

  private static void meanLinkFeatures(PairHistory link, float[] row, int at) {
    meanFeatures(
        link.source(),
        IntStream.rangeClosed(1, Math.min(link.size(), LATEST)).map(link::latest).toArray(),
        row,
        at);
  }

  private static void meanFeatures(NodeHistory end, int[] entries, float[] row, int at) {
    float[] features = new float[end.scales.events().width()];
    for (int entry : entries) {
      end.scales.events().apply(end.graph.log().features(), end.own.event(entry), features, 0);
      for (int column = 0; column < features.length; column++) {
        row[at + column] += features[column] / entries.length;
      }
    }
  }

  private static void nodeFeatures(NodeHistory end, float[] row, int at) {
    EventLog log = end.graph.log();
    end.scales.nodeFeatures(
        log, end.node, log.updates().latest(end.node, end.cutoff.updates()), row, at);
  }

  private static void latestFeatures(PairHistory link, float[] row, int at) {
    NodeHistory source = link.source();
    source
        .scales
        .events()
        .apply(source.graph.log().features(), source.own.event(link.last()), row, at);
  }
}
