package tawrmac.model.events;

/**
 * Everything a model learns from its training data other than weights.
 *
 * @param maxDegree the largest degree in training, for the degree-based restart
 * @param features for a row of features
 * @param statistics what kind of graph the training events form; empty before format 4
 */
public record Scales(
    TimeScale time,
    int maxDegree,
    Standardizer events,
    Standardizer nodes,
    Standardizer updates,
    Standardizer features,
    float[] statistics) {

  /** The width of a node's own features: its properties, then those of its latest update. */
  public int nodeWidth() {
    return nodes.width() + updates.width();
  }

  /** Writes a node's own features at {@code at}; {@code update} is -1 if it has had none. */
  public void nodeFeatures(EventLog log, int node, int update, float[] out, int at) {
    nodes.apply(log.nodes().features(), node, out, at);
    if (update >= 0) {
      updates.apply(log.updates().features(), update, out, at + nodes.width());
    }
  }

  public Scales withFeatures(Standardizer fitted) {
    return new Scales(time, maxDegree, events, nodes, updates, fitted, statistics);
  }
}
