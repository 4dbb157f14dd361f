package tawrmac.model.events;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.stream.IntStream;

/** A node at a time. */
public record NodeAtTime(int node, Cutoff cutoff) {
  /** The same in the context of its log, which must have one. */
  public NodeAtTime inContext() {
    return new NodeAtTime(node, requireNonNull(cutoff.context()));
  }

  /** The nodes, all at one time. */
  public static List<NodeAtTime> all(int[] nodes, Cutoff cutoff) {
    return IntStream.of(nodes).mapToObj(node -> new NodeAtTime(node, cutoff)).toList();
  }
}
