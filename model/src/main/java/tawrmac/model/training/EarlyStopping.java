package tawrmac.model.training;

import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;

/** Follows the validation score: which epoch is best, and whether patience has run out. */
public final class EarlyStopping {
  private final int patience;
  private final double tolerance;
  private double best = Double.NEGATIVE_INFINITY;
  private double start;
  private int bestEpoch;
  private int epochs;
  private int idle;

  public EarlyStopping(int patience, double tolerance) {
    this.patience = patience;
    this.tolerance = tolerance;
  }

  EarlyStopping(Config config) {
    this(config.get(ModelKeys.PATIENCE), config.get(ModelKeys.TOLERANCE));
  }

  /** Takes the score of the model before its first epoch, which then counts as epoch 0. */
  void startFrom(double score) {
    start = score;
    best = score;
  }

  /** Takes the next epoch's score. */
  public boolean isBest(double score) {
    epochs++;
    idle = score > best + tolerance ? 0 : idle + 1;
    if (score <= best) {
      return false;
    }
    best = score;
    bestEpoch = epochs;
    return true;
  }

  /** The share by which the best epoch has beaten a positive score of epoch 0, and otherwise 0. */
  double gain() {
    return start > 0 ? best / start - 1 : 0;
  }

  public boolean done() {
    return idle >= patience;
  }

  /** Counting from 1; 0 if no epoch has beaten the start. */
  public int bestEpoch() {
    return bestEpoch;
  }
}
