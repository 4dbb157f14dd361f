package tawrmac.model.collaborative;

import tawrmac.model.events.Cutoff;

/** Scores that reach only some thousands of nodes, so that they can also retrieve candidates. */
public abstract class SparseScores extends TargetScores {

  final ScoreAccumulator scores = new ScoreAccumulator();
  private float[] totals = new float[0];
  private float[] logTotals = new float[0];

  SparseScores(Degrees degrees) {
    super(degrees);
  }

  /** The hops that one step of the search may take. */
  final int budget() {
    return graph.definitions().hopBudget(graph.scale());
  }

  abstract int columns();

  /** Adds up the scores, which begin at zero. */
  abstract void accumulate();

  /** A column's part in {@link #shares}. */
  float retrievalWeight(int column) {
    return 1;
  }

  @Override
  final void compute(Cutoff cutoff) {
    scores.clear(columns(), graph.log().nodes().size());
    accumulate();
    totals = scores.totals();
    logTotals = new float[columns()];
    for (int column = 0; column < totals.length; column++) {

      logTotals[column] = (float) Math.log(1e-6 + totals[column]);
    }
  }

  /** How many nodes have a score. Each has a slot below this. */
  public final int size() {
    return scores.size();
  }

  public final int node(int slot) {
    return scores.node(slot);
  }

  /** The node's slot, or -1 if it has no score. */
  public final int slotOf(int node) {
    return scores.find(node);
  }

  /** Slot -1 has zeros. */
  public final float score(int slot, int column) {
    return scores.sum(slot, column);
  }

  public final float total(int column) {
    return totals[column];
  }

  public final float logTotal(int column) {
    return logTotals[column];
  }

  /** A score's share of its column's total, on a log scale. */
  public final double logShare(float score, int column) {
    return ScoreAccumulator.logShare(score, totals[column]);
  }

  /** One figure for each slot, to retrieve by: the weighted sum of its shares in all columns. */
  public final float[] shares() {
    float[] multipliers = new float[totals.length];
    for (int column = 0; column < multipliers.length; column++) {
      multipliers[column] = totals[column] > 0 ? retrievalWeight(column) / totals[column] : 0;
    }
    return scores.weighted(multipliers);
  }
}
