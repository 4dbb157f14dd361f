package tawrmac.model.inputs;

import tawrmac.model.events.Probe;

/** The two ends of a question. */
public final class Pairing {
  private static final int UNKNOWN = -2;

  private final End source;
  private final End target;
  private final Spread reused;
  private int slot = UNKNOWN;

  Pairing(End source, End target, Spread reused) {
    this.source = source;
    this.target = target;
    this.reused = reused;
  }

  public End source() {
    return source;
  }

  public End target() {
    return target;
  }

  /** The source's spread, which is computed only if an input asks for it. */
  Spread spread() {
    if (slot == UNKNOWN) {
      slot = reused.from(new Probe(source.node, source.cut)).slotOf(target.node);
    }
    return reused;
  }

  /** What lands on the target in a channel. */
  float weight(Channel channel) {
    return spread().weight(slot, channel);
  }
}
