package tawrmac.model.training;

/** A running weighted mean. */
final class Mean {
  private double sum;
  private double weight;

  void add(double value, double valueWeight) {
    sum += value * valueWeight;
    weight += valueWeight;
  }

  double weight() {
    return weight;
  }

  double value() {
    return sum / weight;
  }
}
