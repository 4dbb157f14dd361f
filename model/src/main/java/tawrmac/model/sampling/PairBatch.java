package tawrmac.model.sampling;

import java.util.List;
import tawrmac.model.events.NodeAtTime;

/** Pairs over their distinct nodes, so that a node's work at one time is done once. */
public record PairBatch(List<NodeAtTime> nodesAtTime, int[] sources, int[] targets) {

  public static PairBatch of(Pairs pairs) {
    Numbering<NodeAtTime> nodesAtTime = new Numbering<>();
    int[] sources = new int[pairs.size()];
    int[] targets = new int[pairs.size()];
    for (int pair = 0; pair < pairs.size(); pair++) {
      sources[pair] = nodesAtTime.of(new NodeAtTime(pairs.source(pair), pairs.cutoff(pair)));
      targets[pair] = nodesAtTime.of(new NodeAtTime(pairs.target(pair), pairs.cutoff(pair)));
    }
    return new PairBatch(nodesAtTime.values(), sources, targets);
  }

  public int size() {
    return sources.length;
  }

  /** The node of a side: side {@code 2 * pair} is the source and the next the target. */
  public int nodeOf(int side) {
    return side % 2 == 0 ? sources[side / 2] : targets[side / 2];
  }
}
