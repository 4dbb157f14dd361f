package tawrmac.model.sampling;

import it.unimi.dsi.fastutil.ints.Int2FloatOpenHashMap;
import java.util.List;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Bisect;
import tawrmac.model.events.Cut;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Probe;
import tawrmac.model.events.Scales;
import tawrmac.model.events.Timeline;
import tawrmac.model.inputs.Circle;

/**
 * Our fourth component: numbers that describe the past of each end, of each direction of the pair,
 * and of the nodes around them. Counts and gaps are on log scales.
 *
 * <p>Activity is given as the gap to the k-th latest event and as counts in windows, because both
 * follow from a binary search, at any time and with no stored state. Gaps and windows are measured
 * in time and also in events, which stays meaningful when the whole graph speeds up or slows down.
 */
public final class PairHistory {
  private static final int[] NODE_DEPTHS = {1, 2, 4, 8, 16, 64};
  private static final int[] NODE_EVENT_DEPTHS = {1, 4, 16};
  private static final int[] PAIR_DEPTHS = {1, 2, 4, 8};

  /** Window lengths as shares of the training events. */
  private static final double[] WINDOWS = {0.002, 0.015, 0.07, 0.3};

  /** Latest events over which novelty and feature means are taken. */
  private static final int LATEST = 16;

  private static final int NODE_NUMBERS =
      10 + NODE_DEPTHS.length + NODE_EVENT_DEPTHS.length + 2 * WINDOWS.length;
  private static final int DIRECTION_NUMBERS = 6 + PAIR_DEPTHS.length + WINDOWS.length;
  private static final int SHARED_NUMBERS = 9;
  private static final float[] LOG1P = new float[4096];

  static {
    for (int count = 0; count < LOG1P.length; count++) {
      LOG1P[count] = (float) Math.log1p(count);
    }
  }

  private final Timeline timeline;
  private final EventLog log;
  private final Scales scales;
  private final double farthestTime;
  private final double farthestEvents;

  private PairHistory(Timeline timeline, Scales scales) {
    this.timeline = timeline;
    this.scales = scales;
    log = timeline.log();
    farthestTime = Math.log1p(8 * timeline.scale().span() / timeline.scale().unit());
    farthestEvents = Math.log1p(8.0 * timeline.scale().events());
  }

  /** The numbers per pair. Their order is part of the saved format. */
  public static int width(Scales scales) {
    return 2 * endWidth(scales)
        + 2 * (DIRECTION_NUMBERS + scales.events().width())
        + SHARED_NUMBERS;
  }

  private static int endWidth(Scales scales) {
    return NODE_NUMBERS + scales.events().width() + scales.nodeWidth();
  }

  /** A row for each pair, not yet standardised. */
  public static float[] sample(Timeline timeline, Scales scales, PairBatch batch) {
    PairHistory history = new PairHistory(timeline, scales);
    List<End> ends = batch.probes().stream().map(history::end).toList();
    Row row = new Row(batch.size() * width(scales));
    for (int pair = 0; pair < batch.size(); pair++) {
      End source = ends.get(batch.sources()[pair]);
      End target = ends.get(batch.targets()[pair]);
      row.putAll(source.numbers());
      row.putAll(target.numbers());
      history.direction(source, target, true, row);
      history.direction(source, target, false, row);
      shared(source, target, row);
    }
    return row.values;
  }

  /**
   * One end: its degree, its degree at the start of each window and of its latest tie, its numbers.
   */
  private record End(
      Probe probe,
      Adjacency adjacency,
      int degree,
      int[] windows,
      int latestTie,
      Circle circle,
      float[] numbers) {}

  private End end(Probe probe) {
    Cut cut = probe.cut();
    Adjacency own = timeline.adjacency(probe.node());
    int degree = own.before(cut.events());
    int out = own.outgoingAmong(degree);
    Row row = new Row(endWidth(scales));
    row.putCount(degree);
    row.putCount(out);
    row.putCount(degree - out);
    for (int depth : NODE_DEPTHS) {
      row.put(closeInTime(own, degree - depth, cut));
    }
    for (int depth : NODE_EVENT_DEPTHS) {
      row.put(closeInEvents(own, degree - depth, cut));
    }
    row.put(closeInTime(own, degree > 0 ? 0 : -1, cut));
    row.put(closeInTime(own, own.latest(degree, true), cut));
    row.put(closeInTime(own, own.latest(degree, false), cut));
    int[] windows = new int[WINDOWS.length];
    for (int window = 0; window < windows.length; window++) {
      int start = cut.events() - (int) Math.ceil(WINDOWS[window] * timeline.scale().events());
      windows[window] = start <= 0 ? 0 : own.before(log.tieStart(start));
      int sent = out - own.outgoingAmong(windows[window]);
      row.putCount(sent);
      row.putCount(degree - windows[window] - sent);
    }
    int latestTie = degree == 0 ? 0 : own.before(log.tieStart(own.event(degree - 1)));
    Circle circle = new Circle(timeline, probe);
    row.putCount(degree - latestTie);
    row.putCount(circle.size());
    row.put(degree == 0 ? 0 : own.isOutgoing(degree - 1) ? 1 : -1);
    latestEvents(own, degree, row);
    scales.nodeFeatures(
        log, probe.node(), log.updates().latest(probe.node(), cut.updates()), row.values, row.at);
    return new End(probe, own, degree, windows, latestTie, circle, row.values);
  }

  /** The share of the latest events that were first contacts, and their mean features. */
  private void latestEvents(Adjacency own, int degree, Row row) {
    int count = Math.min(degree, LATEST);
    int fresh = 0;
    float[] features = new float[log.featureWidth()];
    for (int entry = degree - count; entry < degree; entry++) {
      fresh += own.isFirstContact(entry) ? 1 : 0;
      scales.events().apply(log.features(), own.event(entry), features, 0);
      for (int column = 0; column < features.length; column++) {
        row.values[row.at + column] += features[column] / count;
      }
    }
    row.at += features.length;
    row.put((fresh + 1f) / (count + 1));
  }

  private void direction(End source, End target, boolean out, Row row) {
    Adjacency own = source.adjacency();
    Cut cut = source.probe().cut();
    int partner = target.probe().node();
    int end = own.pairEnd(partner, out, source.degree());
    int last = end == 0 ? -1 : own.pairEntry(end - 1);
    if (last < 0 || own.partner(last) != partner || own.isOutgoing(last) != out) {
      row.at += DIRECTION_NUMBERS + log.featureWidth();
      return;
    }
    int start = own.pairEnd(partner, out, 0);
    row.putCount(end - start);
    for (int depth : PAIR_DEPTHS) {
      row.put(closeInTime(own, end - depth >= start ? own.pairEntry(end - depth) : -1, cut));
    }
    row.put(closeInTime(own, own.pairEntry(start), cut));
    row.put(closeInEvents(own, last, cut));
    for (int window : source.windows()) {
      row.putCount(end - Bisect.first(start, end, place -> own.pairEntry(place) >= window));
    }
    // How much each end has done since, ties included, and whether this was the source's last act.
    int tie = log.tieStart(own.event(last));
    row.put(1 / log1p(source.degree() - own.before(tie)));
    row.put(1 / log1p(target.degree() - target.adjacency().before(tie)));
    row.put(last >= source.latestTie() ? 1 : 0);
    scales.events().apply(log.features(), own.event(last), row.values, row.at);
    row.at += log.featureWidth();
  }

  private static void shared(End source, End target, Row row) {
    Circle near = source.circle();
    Circle far = target.circle();
    row.put(source.probe().node() == target.probe().node() ? 1 : 0);
    standing(near, target.probe().node(), row);
    standing(far, source.probe().node(), row);
    Int2FloatOpenHashMap secondHop = near.secondHop();
    int common = 0;
    double cosine = 0;
    double threeHops = 0;
    for (int rank = 0; rank < far.size(); rank++) {
      int node = far.partner(rank);
      int nearRank = near.rankOf(node);
      if (nearRank >= 0) {
        common++;
        cosine += near.weight(nearRank) * far.weight(rank);
      }
      threeHops += secondHop.get(node) * far.weight(rank);
    }
    row.putCount(common);
    row.put(Math.sqrt(cosine));
    row.put(Math.log(1 + 10 * secondHop.get(target.probe().node())));
    row.put(Math.log(1 + 10 * threeHops));
  }

  private static void standing(Circle circle, int node, Row row) {
    int rank = circle.rankOf(node);
    row.put(rank < 0 ? 0 : 1 / log1p(rank + 1));
    row.put(rank < 0 ? 0 : circle.weight(rank));
  }

  /** Falls with the log of the entry's age, to 1 for the very old. No entry gives 0. */
  private double closeInTime(Adjacency own, int entry, Cut cut) {
    return entry < 0
        ? 0
        : 1 + Math.max(0, farthestTime - Math.log(1 + timeline.gap(own.event(entry), cut)));
  }

  private double closeInEvents(Adjacency own, int entry, Cut cut) {
    return entry < 0
        ? 0
        : 1 + Math.max(0, farthestEvents - log1p(cut.events() - log.tieStart(own.event(entry))));
  }

  private static float log1p(int count) {
    return count < LOG1P.length ? LOG1P[count] : (float) Math.log(1.0 + count);
  }

  private static final class Row {
    final float[] values;
    int at;

    Row(int size) {
      values = new float[size];
    }

    void put(double value) {
      values[at++] = (float) value;
    }

    void putCount(int count) {
      values[at++] = log1p(count);
    }

    void putAll(float[] more) {
      System.arraycopy(more, 0, values, at, more.length);
      at += more.length;
    }
  }
}
