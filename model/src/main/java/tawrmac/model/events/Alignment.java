package tawrmac.model.events;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * The runs of events that two related logs have in common. A run holds whole ties only, so that
 * within it every age is the same in both.
 */
final class Alignment {
  /** Rows compared at once, so that no column is searched far beyond another's first difference. */
  private static final int BLOCK = 512;

  record Run(int oldStart, int newStart, int length) {
    int oldEnd() {
      return oldStart + length;
    }
  }

  private final List<Run> runs = new ArrayList<>();
  private final EventLog old;
  private final EventLog log;

  Alignment(EventLog old, EventLog log) {
    this.old = old;
    this.log = log;
    int here = 0;
    int there = 0;
    while (here < old.size() && there < log.size()) {
      int length = equalRows(here, there);
      if (length > 0) {
        addWholeTies(here, there, length);
        here += length;
        there += length;
      } else if (old.compare(
              here,
              log.time(there),
              log.nodes().id(log.source(there)),
              log.nodes().id(log.target(there)),
              log.features(),
              there)
          < 0) {
        here++;
      } else {
        there++;
      }
    }
  }

  private int equalRows(int here, int there) {
    int most = Math.min(old.size() - here, log.size() - there);
    if (here == there && old.columns().equals(log.columns())) {
      return most;
    }
    int length = 0;
    for (int equal = BLOCK; equal == BLOCK; length += equal) {
      equal =
          old.columns()
              .equalRows(
                  here + length, log.columns(), there + length, Math.min(BLOCK, most - length));
    }
    return length;
  }

  private void addWholeTies(int here, int there, int length) {
    int from = beginsTie(old, here) && beginsTie(log, there) ? 0 : old.tieEnd(here) - here;
    int to =
        beginsTie(old, here + length) && beginsTie(log, there + length)
            ? length
            : old.tieStart(here + length - 1) - here;
    if (from < to) {
      runs.add(new Run(here + from, there + from, to - from));
    }
  }

  private static boolean beginsTie(EventLog log, int event) {
    return event == log.size() || log.tieStart(event) == event;
  }

  List<Run> runs() {
    return runs;
  }

  /** How many leading events are the same in both. */
  int kept() {
    return !runs.isEmpty() && runs.get(0).oldStart() == 0 && runs.get(0).newStart() == 0
        ? runs.get(0).length()
        : 0;
  }

  /** The old log's events that lie in no run. */
  IntStream removed() {
    return outside(Run::oldStart, old.size());
  }

  /** The new log's events that lie in no run, in order. */
  IntStream inserted() {
    return outside(Run::newStart, log.size());
  }

  private IntStream outside(ToIntFunction<Run> start, int size) {
    return IntStream.rangeClosed(0, runs.size())
        .flatMap(
            run ->
                IntStream.range(
                    run == 0 ? 0 : start.applyAsInt(runs.get(run - 1)) + runs.get(run - 1).length(),
                    run == runs.size() ? size : start.applyAsInt(runs.get(run))));
  }

  /** The new positions of ascending old events; -1 for one that lies in no run. */
  int[] map(int[] events) {
    int[] mapped = new int[events.length];
    for (int i = 0; i < events.length; ) {
      int event = events[i];
      int found = Bisect.first(0, runs.size(), run -> runs.get(run).oldEnd() > event);
      if (found == runs.size() || runs.get(found).oldStart() > event) {
        mapped[i++] = -1;
        continue;
      }
      int end = runs.get(found).oldEnd();
      int shift = runs.get(found).newStart() - runs.get(found).oldStart();
      for (; i < events.length && events[i] < end; i++) {
        mapped[i] = events[i] + shift;
      }
    }
    return mapped;
  }
}
