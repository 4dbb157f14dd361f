package tawrmac.model.features;

import org.jspecify.annotations.Nullable;
import tawrmac.model.events.Link;

/**
 * The events of a pair in one direction, of which there is at least one.
 *
 * @param last the source's entry for the latest of them
 */
public record PairHistory(NodeHistory source, NodeHistory target, Link link, int last) {
  /** The events from the source to the target if {@code out}, else back; null if there are none. */
  static @Nullable PairHistory of(NodeHistory source, NodeHistory target, boolean out) {
    Link link = source.own.link(target.node, out, source.degree);
    return link == null ? null : new PairHistory(source, target, link, link.latest(1));
  }

  int size() {
    return link.size();
  }

  /** The source's entry for the k-th latest event, or -1. */
  int latest(int k) {
    return link.latest(k);
  }

  int countWithin(Window window) {
    return last < source.start(window) ? 0 : link.size() - link.before(source.start(window));
  }

  /** How much an end has done since the latest event, that event and its ties included. */
  int eventsSince(NodeHistory who) {
    return who.degree - who.own.before(source.own.tieStart(last, source.graph.log()));
  }
}
