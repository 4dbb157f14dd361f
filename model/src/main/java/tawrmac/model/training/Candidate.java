package tawrmac.model.training;

/**
 * A pair in a training example.
 *
 * @param source the example's, except in an idle pair
 * @param features standardised
 * @param label its weight as a positive; 0 for a negative
 * @param isNew whether the pair has had no event before the cutoff
 * @param inclusion how it came to be in the example
 */
record Candidate(
    int source, int target, float[] features, double label, boolean isNew, Inclusion inclusion) {
  /**
   * How the negative sampler treated a pair.
   *
   * @param drawn whether it was drawn as a negative, which a positive may be too
   * @param chance the probability of that; 0 for an idle pair, which takes no part in the softmax
   * @param weight its weight as a negative in the binary loss
   */
  record Inclusion(boolean drawn, double chance, double weight) {
    static Inclusion drawn(double chance, double weight) {
      return new Inclusion(true, chance, weight);
    }

    static Inclusion notDrawn(double chance) {
      return new Inclusion(false, chance, 0);
    }

    static Inclusion idle(double weight) {
      return new Inclusion(false, 0, weight);
    }
  }

  boolean drawn() {
    return inclusion.drawn();
  }

  double chance() {
    return inclusion.chance();
  }
}
