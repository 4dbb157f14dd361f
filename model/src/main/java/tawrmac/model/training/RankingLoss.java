package tawrmac.model.training;

import static tawrmac.model.VectorMath.softplus;

import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import tawrmac.model.inference.Predictor;

/**
 * The mean loss of some examples, and its slope in each candidate's logit. Examples differ in size,
 * so this is cheaper on the heap than in padded tensors. It has three terms:
 *
 * <ul>
 *   <li>a softmax of each positive against the drawn negatives, each logit less the log of its
 *       chance of being drawn, which aims at the softmax over all targets;
 *   <li>the same among new links alone, so that repeats do not drown them;
 *   <li>a binary loss against a random target. A softmax leaves a constant per source open, and
 *       this fixes it, so that probabilities compare across sources.
 * </ul>
 */
record RankingLoss(double value, float[] slopes) {
  /** The logits are those of all candidates, in order. */
  static RankingLoss of(List<TrainingExample> examples, float[] logits) {
    float[] slopes = new float[logits.length];
    double value = 0;
    int offset = 0;
    for (TrainingExample example : examples) {
      List<Candidate> candidates = example.candidates();
      float[] own = Arrays.copyOfRange(logits, offset, offset + candidates.size());
      double[] ownSlopes = new double[own.length];
      value +=
          softmaxes(example, own, ownSlopes)
              + binary(candidates, own, example.losses().binary(), ownSlopes);
      for (double slope : ownSlopes) {
        slopes[offset++] = (float) (slope / examples.size());
      }
    }
    return new RankingLoss(value / examples.size(), slopes);
  }

  /** The mean binary loss alone. */
  static double binaryOf(List<TrainingExample> examples, double[] logits) {
    double sum = 0;
    int at = 0;
    for (TrainingExample example : examples) {
      for (Candidate candidate : example.candidates()) {
        sum += example.losses().binary() * binaryLoss(candidate, logits[at++]);
      }
    }
    return sum / Math.max(1, examples.size());
  }

  private static double binaryLoss(Candidate candidate, double logit) {
    return candidate.label() * softplus(-logit) + candidate.inclusion().weight() * softplus(logit);
  }

  /** The slope of the binary loss in a shift of all logits. */
  static double slopeOfShift(List<TrainingExample> examples, double[] logits, double shift) {
    double slope = 0;
    int at = 0;
    for (TrainingExample example : examples) {
      for (Candidate candidate : example.candidates()) {
        slope += example.losses().binary() * binarySlope(candidate, logits[at++] + shift);
      }
    }
    return slope;
  }

  private static double binarySlope(Candidate candidate, double logit) {
    double probability = Predictor.probability(logit);
    return candidate.label() * (probability - 1) + candidate.inclusion().weight() * probability;
  }

  /** Sets the slopes. */
  private static double softmaxes(TrainingExample example, float[] logits, double[] slopes) {
    List<Candidate> candidates = example.candidates();
    boolean ofChances = example.losses().ofChances();
    double[] scores =
        IntStream.range(0, logits.length)
            .mapToDouble(i -> ofChances ? -softplus(-logits[i]) : logits[i])
            .toArray();
    TrainingExample.Losses weights = example.losses();
    double newLabels =
        candidates.stream().filter(Candidate::isNew).mapToDouble(Candidate::label).sum();
    double value =
        softmax(candidates, any -> true, scores, weights.softmax(), slopes)
            + (newLabels == 0
                ? 0
                : softmax(
                    candidates, Candidate::isNew, scores, weights.newLinks() / newLabels, slopes));
    for (int i = 0; ofChances && i < slopes.length; i++) {
      slopes[i] *= Predictor.probability(-logits[i]);
    }
    return value;
  }

  private static double softmax(
      List<Candidate> candidates,
      Predicate<Candidate> among,
      double[] logits,
      double weight,
      double[] slopes) {
    double top = IntStream.range(0, logits.length).mapToDouble(i -> logits[i]).max().orElse(0);
    double[] odds = new double[logits.length];
    double negatives = 0;
    for (int i = 0; i < odds.length; i++) {
      Candidate candidate = candidates.get(i);
      if (candidate.chance() > 0 && among.test(candidate)) {
        odds[i] = Math.max(Double.MIN_NORMAL, Math.exp(logits[i] - top) / candidate.chance());
        negatives += candidate.drawn() ? odds[i] : 0;
      }
    }
    double value = 0;
    double pressure = 0;
    for (int i = 0; i < odds.length; i++) {
      Candidate candidate = candidates.get(i);
      if (weight * candidate.label() > 0 && odds[i] > 0) {
        double share = weight * candidate.label();
        double all = candidate.drawn() ? negatives : negatives + odds[i];
        value += share * (Math.log(all) - Math.log(odds[i]));
        slopes[i] += share * ((candidate.drawn() ? 0 : odds[i] / all) - 1);
        pressure += share / all;
      }
    }
    for (int i = 0; i < odds.length; i++) {
      slopes[i] += candidates.get(i).drawn() ? pressure * odds[i] : 0;
    }
    return value;
  }

  private static double binary(
      List<Candidate> candidates, float[] logits, double weight, double[] slopes) {
    double value = 0;
    for (int i = 0; i < logits.length; i++) {
      Candidate candidate = candidates.get(i);
      value += weight * binaryLoss(candidate, logits[i]);
      slopes[i] += weight * binarySlope(candidate, logits[i]);
    }
    return value;
  }
}
