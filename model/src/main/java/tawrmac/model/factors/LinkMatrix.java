package tawrmac.model.factors;

import it.unimi.dsi.fastutil.floats.FloatArrayList;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.stream.IntStream;
import tawrmac.model.TopK;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.TemporalGraph;

/**
 * The decayed links among a log's latest events before a checkpoint: a row for each source and a
 * column for each target, each divided by the root of its degree. Where nodes are both, a row also
 * has the links towards its node.
 *
 * <p>Rows and columns are in order of appearance, as node indexes depend on what was cached.
 *
 * @param targets the node of each column
 * @param scales what each column was multiplied by
 */
record LinkMatrix(SparseMatrix matrix, int[] targets, float[] scales) {
  /** Added to a degree, so that a node with one link does not weigh as much as any other. */
  static final float SMOOTHING = 8;

  /** The age at which a link weighs half, as a share of the training events. */
  static final float HALF_AGE = 2;

  static LinkMatrix before(TemporalGraph graph, int end, Runnable checkRunning) {
    EventLog log = graph.log();
    int start = Math.max(0, end - Factors.MOST_EVENTS);
    int[] nodes = log.nodesBetween(start, end);
    int[] targets = busiestTargets(graph, nodes, start, end);
    Int2IntOpenHashMap columnOf =
        new Int2IntOpenHashMap(targets, IntStream.range(0, targets.length).toArray());
    columnOf.defaultReturnValue(-1);
    IntArrayList rows = new IntArrayList();
    IntArrayList columns = new IntArrayList();
    FloatArrayList values = new FloatArrayList();
    FloatArrayList rowSums = new FloatArrayList();
    float[] columnSums = new float[targets.length];
    float halfAge = HALF_AGE * graph.scale().events();
    for (int node : nodes) {
      checkRunning.run();
      Adjacency own = graph.adjacency(node);
      int degree = own.before(end);
      float sum = 0;
      for (int entry = degree - 1, first = own.before(start); entry >= first; entry--) {
        int column = own.isLatestOfLink(entry, degree) ? columnOf.get(own.partner(entry)) : -1;
        if (column >= 0 && own.partner(entry) != node) {
          float weight =
              Factors.weight(own.strength(entry), own.isOutgoing(entry))
                  * halfAge
                  / (halfAge + end - own.tieStart(entry, log));
          rows.add(rowSums.size());
          columns.add(column);
          values.add(weight);
          columnSums[column] += weight * weight;
          sum += weight * weight;
        }
      }
      if (sum > 0) {
        rowSums.add(sum);
      }
    }
    float[] rowScales = scales(rowSums.toFloatArray());
    float[] scales = scales(columnSums);
    float[] scaled = values.toFloatArray();
    for (int i = 0; i < scaled.length; i++) {
      scaled[i] *= rowScales[rows.getInt(i)] * scales[columns.getInt(i)];
    }
    return new LinkMatrix(
        new SparseMatrix(targets.length, rows.toIntArray(), columns.toIntArray(), scaled),
        targets,
        scales);
  }

  private static int[] busiestTargets(TemporalGraph graph, int[] nodes, int start, int end) {

    int[] targets = IntStream.of(nodes).filter(node -> graph.isTargetWithin(node, end)).toArray();
    if (targets.length <= Factors.MOST_TARGETS) {
      return targets;
    }
    TopK busiest = new TopK(Factors.MOST_TARGETS);
    for (int node : targets) {
      busiest.offer(node, graph.adjacency(node).before(end) - graph.adjacency(node).before(start));
    }
    return busiest.take();
  }

  private static float[] scales(float[] degrees) {
    float[] scales = new float[degrees.length];
    for (int i = 0; i < scales.length; i++) {
      scales[i] = (float) (1 / Math.sqrt(degrees[i] + SMOOTHING));
    }
    return scales;
  }
}
