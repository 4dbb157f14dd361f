package tawrmac.model.training;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.stream.IntStream;
import tawrmac.model.SeededRandom;
import tawrmac.model.WithoutReplacement;
import tawrmac.model.events.TemporalGraph;

/**
 * Draws events in small groups that share their node memory, which is then replayed once a group.
 */
final class EventSample {
  private EventSample() {}

  /**
   * About so many events of a range, in time order, or all if it has no more. The range is cut into
   * equal parts, and each part gives one group.
   */
  static int[] draw(
      TemporalGraph graph, int from, int to, int count, int groupSize, SeededRandom random) {
    if (count >= to - from) {
      return IntStream.range(from, to).toArray();
    }
    int parts = (count + groupSize - 1) / groupSize;
    IntArrayList events = new IntArrayList();
    for (long part = 0; part < parts; part++) {
      int start = from + (int) (part * (to - from) / parts);
      int end = from + (int) ((part + 1) * (to - from) / parts);
      int batch = graph.batchesWithin(start + random.nextInt(end - start));
      int first = Math.max(start, graph.batchStart(batch));
      IntStream.of(
              WithoutReplacement.sample(
                  Math.min(end, graph.batchEnd(batch)) - first, groupSize, random))
          .forEach(i -> events.add(first + i));
    }
    return events.toIntArray();
  }
}
