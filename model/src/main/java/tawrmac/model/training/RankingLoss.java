package tawrmac.model.training;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import tawrmac.model.inference.Predictor;

/**
 * The mean loss of some questions, and its slope in each option's logit. Questions differ in size,
 * so this is cheaper on the heap than in padded tensors. It has two terms:
 *
 * <ul>
 *   <li>a softmax of each right answer against the drawn rivals, each logit less the log of its
 *       chance of being drawn, which aims at the softmax over all targets;
 *   <li>a binary loss against a random target. A softmax leaves a constant per source open, and
 *       this fixes it, so that probabilities compare across sources.
 * </ul>
 */
record RankingLoss(double value, float[] slopes) {
  /** The logits are those of all options, in order. */
  static RankingLoss of(List<Question> questions, float[] logits) {
    float[] slopes = new float[logits.length];
    double value = 0;
    int offset = 0;
    for (Question question : questions) {
      List<Question.Option> options = question.options();
      float[] own = Arrays.copyOfRange(logits, offset, offset + options.size());
      double[] ownSlopes = new double[own.length];
      value +=
          (question.ofPeriod() ? 0 : softmax(options, own, ownSlopes))
              + binary(options, own, question.binaryWeight(), ownSlopes);
      for (double slope : ownSlopes) {
        slopes[offset++] = (float) (slope / questions.size());
      }
    }
    return new RankingLoss(value / questions.size(), slopes);
  }

  private static double softmax(List<Question.Option> options, float[] logits, double[] slopes) {
    double top = IntStream.range(0, logits.length).mapToDouble(i -> logits[i]).max().orElse(0);
    double[] odds = new double[logits.length];
    double rivals = 0;
    for (int i = 0; i < odds.length; i++) {
      Question.Option option = options.get(i);
      if (option.chance() > 0) {
        odds[i] = Math.max(Double.MIN_NORMAL, Math.exp(logits[i] - top) / option.chance());
        rivals += option.drawn() ? odds[i] : 0;
      }
    }
    double value = 0;
    double pressure = 0;
    for (int i = 0; i < odds.length; i++) {
      Question.Option option = options.get(i);
      if (option.truth() > 0) {
        double share = option.truth();
        double all = option.drawn() ? rivals : rivals + odds[i];
        value += share * (Math.log(all) - Math.log(odds[i]));
        slopes[i] += share * ((option.drawn() ? 0 : odds[i] / all) - 1);
        pressure += share / all;
      }
    }
    for (int i = 0; i < odds.length; i++) {
      slopes[i] += options.get(i).drawn() ? pressure * odds[i] : 0;
    }
    return value;
  }

  private static double binary(
      List<Question.Option> options, float[] logits, double weight, double[] slopes) {
    double value = 0;
    for (int i = 0; i < logits.length; i++) {
      Question.Option option = options.get(i);
      double probability = Predictor.probability(logits[i]);
      double softplus = Math.max(logits[i], 0) - Math.log(Math.max(probability, 1 - probability));
      value += weight * (option.truth() * (softplus - logits[i]) + option.against() * softplus);
      slopes[i] += weight * (option.truth() * (probability - 1) + option.against() * probability);
    }
    return value;
  }
}
