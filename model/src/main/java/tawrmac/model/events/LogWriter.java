package tawrmac.model.events;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Writes the pages of a new log in time order. The full pages among the events that it keeps of an
 * older log are sealed: both logs share them. Only the rest, the tail, is written again.
 */
final class LogWriter {
  private final List<EventPage> pages;
  private final FeatureTable.Builder features;

  /** The page being filled, with its columns in the order of {@link EventPage}'s. */
  private final long[][] columns = new long[6][EventPage.SIZE];

  private int size;
  private long bytes;
  private long lastWhole;
  private int lastNanos = -1;
  private int tieStart;

  /** Begins with the first {@code kept} events of a log. */
  LogWriter(EventLog log, int kept) {
    int sealed = kept >>> EventPage.BITS;
    pages = new ArrayList<>(Arrays.asList(log.pages).subList(0, sealed));
    bytes = log.pageBytes;
    for (int page = sealed; page < log.pages.length; page++) {
      bytes -= log.pages[page].bytes();
    }
    size = sealed << EventPage.BITS;
    features = log.features().keeping(size);
    if (size > 0) {
      lastWhole = log.time(size - 1).whole();
      lastNanos = log.time(size - 1).nanos();
      tieStart = log.tieStart(size - 1);
    }
    for (int event = size; event < kept; event++) {
      add(log, event);
    }
  }

  /** Copies an event of a log with the same node indexes. */
  void add(EventLog log, int event) {
    EventPage page = log.pages[event >>> EventPage.BITS];
    int row = event & EventPage.MASK;
    features.add(log.features(), event);
    add(
        page.sources.get(row),
        page.targets.get(row),
        page.wholes.get(row),
        (int) page.nanos.get(row),
        page.origins.get(row));
  }

  void add(EventBuffer buffer, int entry, NodeTable nodes) {
    Moment time = buffer.time(entry);
    features.add(buffer.features.elements(), entry * buffer.featureWidth);
    add(
        nodes.indexOf(buffer.sources.getLong(entry)),
        nodes.indexOf(buffer.targets.getLong(entry)),
        time.whole(),
        time.nanos(),
        buffer.origins.getLong(entry));
  }

  private void add(long source, long target, long whole, int nanos, long origin) {
    tieStart = whole == lastWhole && nanos == lastNanos ? tieStart : size;
    lastWhole = whole;
    lastNanos = nanos;
    int row = size & EventPage.MASK;
    columns[0][row] = source;
    columns[1][row] = target;
    columns[2][row] = whole;
    columns[3][row] = nanos;
    columns[4][row] = origin;
    columns[5][row] = (long) size - tieStart;
    if ((++size & EventPage.MASK) == 0) {
      pack(EventPage.SIZE);
    }
  }

  private void pack(int rows) {
    EventPage page = new EventPage(columns, rows);
    pages.add(page);
    bytes += page.bytes();
  }

  /** Ends the writing, and gives a log that has nothing but these events. */
  /** A log's events less the removed ones, and with a buffer's, which come in the given order. */
  static EventLog merge(
      EventLog log, BitSet removed, EventBuffer added, int[] order, NodeTable allNodes) {
    int event =
        Math.min(
            removed.isEmpty() ? log.size() : removed.nextSetBit(0),
            order.length == 0 ? log.size() : placeOf(log, added, order[0], 0));
    LogWriter writer = new LogWriter(log, event);
    for (int next = 0; next <= order.length; next++) {
      int place = next == order.length ? log.size() : placeOf(log, added, order[next], event);
      for (; event < place; event++) {
        if (!removed.get(event)) {
          writer.add(log, event);
        }
      }
      if (next < order.length) {
        added.checkRunning(next);
        writer.add(added, order[next], allNodes);
      }
    }
    return writer.finish();
  }

  /** Where an entry of a buffer belongs in the log's order, which is {@link EventBuffer#order}. */
  private static int placeOf(EventLog log, EventBuffer buffer, int entry, int from) {
    return Bisect.first(from, log.size(), event -> compare(log, event, buffer, entry) > 0);
  }

  private static int compare(EventLog log, int event, EventBuffer buffer, int entry) {
    int order = log.time(event).compareTo(buffer.time(entry));
    if (order == 0) {
      order = Long.compare(log.nodes().id(log.source(event)), buffer.sources.getLong(entry));
    }
    if (order == 0) {
      order = Long.compare(log.nodes().id(log.target(event)), buffer.targets.getLong(entry));
    }
    FeatureTable features = log.features();
    return order != 0
        ? order
        : features.compare(event, buffer.features.elements(), entry * features.width());
  }

  EventLog finish() {
    if ((size & EventPage.MASK) != 0) {
      pack(size & EventPage.MASK);
    }
    return new EventLog(pages.toArray(EventPage[]::new), bytes, features.build(), size);
  }
}
