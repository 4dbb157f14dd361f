package tawrmac.model.training;

import it.unimi.dsi.fastutil.ints.Int2DoubleLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import tawrmac.model.SeededRandom;
import tawrmac.model.WithoutReplacement;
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
   * Up to so many of the wanted sources that act in the window. A forecast serves quiet sources as
   * much as busy ones, so an event is taken only if it is its source's first.
   */
  int[] sources(IntPredicate wanted, int most, SeededRandom random) {
    EventLog log = graph.log();
    int sides = graph.directedness() == Directedness.UNDIRECTED ? 2 : 1;
    WithoutReplacement ends = new WithoutReplacement(sides * cutoff.events(), sides * end, random);
    IntLinkedOpenHashSet sources = new IntLinkedOpenHashSet();
    for (long draws = 0;
        !ends.isEmpty() && sources.size() < most && draws < (long) SOURCE_DRAWS * most;
        draws++) {
      int drawn = ends.draw();
      int event = drawn / sides;
      int source = drawn % sides == 0 ? log.source(event) : log.target(event);
      Adjacency own = graph.adjacency(source);
      if (wanted.test(source)
          && own.outgoingAmong(own.before(event))
              == own.outgoingAmong(own.before(cutoff.events()))) {
        sources.add(source);
      }
    }
    return sources.toIntArray();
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
