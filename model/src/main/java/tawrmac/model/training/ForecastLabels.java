package tawrmac.model.training;

import it.unimi.dsi.fastutil.ints.Int2DoubleLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import tawrmac.model.SeededRandom;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;

/**
 * The links in a window after a cutoff, from which a forecast takes its positives.
 *
 * @param end the first event after the window
 */
record ForecastLabels(TemporalGraph graph, Cutoff cutoff, int end) {
  /** Bounds on the search for a source, and for its targets. */
  private static final int SOURCE_DRAWS = 256;

  private static final int SCANNED_EVENTS = 2048;

  /**
   * One of the wanted sources that act in the window, or -1. A forecast serves quiet sources as
   * much as busy ones, so an event is taken only if it is its source's first.
   */
  int source(IntPredicate wanted, SeededRandom random) {
    EventLog log = graph.log();
    for (int attempt = 0; attempt < SOURCE_DRAWS; attempt++) {
      int event = cutoff.events() + random.nextInt(end - cutoff.events());
      int source =
          graph.directedness() == Directedness.UNDIRECTED && random.nextInt(2) == 0
              ? log.target(event)
              : log.source(event);
      Adjacency own = graph.adjacency(source);
      if (wanted.test(source)
          && own.outgoingAmong(own.before(event))
              == own.outgoingAmong(own.before(cutoff.events()))) {
        return source;
      }
    }
    return -1;
  }

  /**
   * Some of the source's distinct targets, each with the share that it stands for. New targets are
   * sampled apart, so that repeats do not crowd them out.
   */
  Int2DoubleLinkedOpenHashMap targets(int source, SeededRandom random) {
    Adjacency own = graph.adjacency(source);
    int last = own.before(end);
    IntLinkedOpenHashSet distinct = new IntLinkedOpenHashSet();
    int from = own.before(cutoff.events());
    for (int entry = from;
        entry < last && (entry - from < SCANNED_EVENTS || distinct.isEmpty());
        entry++) {
      if (own.isOutgoing(entry)) {
        distinct.add(own.partner(entry));
      }
    }
    Int2DoubleLinkedOpenHashMap labels = new Int2DoubleLinkedOpenHashMap();
    for (boolean isNew : new boolean[] {false, true}) {
      int[] targets =
          distinct
              .intStream()
              .filter(target -> graph.areLinked(source, target, cutoff) != isNew)
              .toArray();
      random.shuffle(targets);
      int count = Math.min(NextEventExamples.POSITIVES / 2, targets.length);
      IntStream.range(0, count)
          .forEach(i -> labels.put(targets[i], (double) targets.length / count / distinct.size()));
    }
    return labels;
  }
}
