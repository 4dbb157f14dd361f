package tawrmac.model.events;

/** What the two ends of an event mean. */
public enum Directedness {
  DIRECTED,
  /** The ends are interchangeable: each is a source and a target. */
  UNDIRECTED,
  /** Scores are symmetric, but sources and targets are different kinds of node. */
  TWO_SIDED;

  public boolean symmetric() {
    return this != DIRECTED;
  }
}
