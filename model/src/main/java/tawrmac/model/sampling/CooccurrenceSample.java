package tawrmac.model.sampling;

import it.unimi.dsi.fastutil.floats.FloatArrayList;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.List;
import tawrmac.model.events.TemporalGraph;

/**
 * The co-occurrence matrices of a batch. Few distinct rows occur, so each is encoded once.
 *
 * @param counts the distinct rows, encoded: the count on the side's own list, then on the other's
 * @param rows for each pair, side and place on the list, the number of its row; padding is row 0
 */
public record CooccurrenceSample(float[] counts, int[] rows) {

  static CooccurrenceSample of(FeatureContext featureContext, PairBatch batch, int neighbors) {
    TemporalGraph graph = featureContext.graph();
    List<Cooccurrence> lists =
        batch.nodesAtTime().stream()
            .map(nodeAtTime -> new Cooccurrence(graph, nodeAtTime, neighbors))
            .toList();
    int places = neighbors + 1;
    Int2IntOpenHashMap numbers = new Int2IntOpenHashMap(256);
    FloatArrayList counts = FloatArrayList.of(0, 0);
    int[] rows = new int[2 * batch.size() * places];
    for (int side = 0; side < 2 * batch.size(); side++) {
      Cooccurrence own = lists.get(batch.nodeOf(side));
      Cooccurrence other = lists.get(batch.nodeOf(side ^ 1));
      for (int place = 0; place < own.size(); place++) {
        int here = own.count(own.node(place));
        int there = other.count(own.node(place));
        int key = here * (places + 1) + there;
        int row = numbers.get(key);
        if (row == 0) {
          row = counts.size() / 2;
          numbers.put(key, row);
          counts.add(featureContext.encode(here));
          counts.add(featureContext.encode(there));
        }
        rows[side * places + place] = row;
      }
    }
    return new CooccurrenceSample(counts.toFloatArray(), rows);
  }
}
