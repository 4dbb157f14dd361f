package tawrmac.model.sampling;

import java.util.List;
import tawrmac.model.events.Probe;

/** Pairs over their distinct probes, so that a node's work at one time is done once. */
public record PairBatch(List<Probe> probes, int[] sources, int[] targets) {

  public static PairBatch of(Pairs pairs) {
    Numbering<Probe> probes = new Numbering<>();
    int[] sources = new int[pairs.size()];
    int[] targets = new int[pairs.size()];
    for (int pair = 0; pair < pairs.size(); pair++) {
      sources[pair] = probes.of(new Probe(pairs.source(pair), pairs.cut(pair)));
      targets[pair] = probes.of(new Probe(pairs.target(pair), pairs.cut(pair)));
    }
    return new PairBatch(probes.values(), sources, targets);
  }

  public int size() {
    return sources.length;
  }

  /** The probe of a side: side {@code 2 * pair} is the source and the next the target. */
  public int probeOf(int side) {
    return side % 2 == 0 ? sources[side / 2] : targets[side / 2];
  }
}
