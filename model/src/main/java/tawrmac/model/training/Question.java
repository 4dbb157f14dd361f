package tawrmac.model.training;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import tawrmac.model.Draws;
import tawrmac.model.events.Cut;
import tawrmac.model.sampling.Pairs;

/**
 * One example for ranking: a source at a cut, the targets that it goes on to, and their rivals.
 *
 * @param binaryWeight the weight of its binary loss, beside 1 for its softmax
 * @param ofPeriod whether it asks for the chance of each link within a period. It then has no
 *     softmax, and an option's truth and weight against are the numbers of pairs that it stands
 *     for.
 */
record Question(int source, Cut cut, List<Option> options, double binaryWeight, boolean ofPeriod) {
  /**
   * A pair to score.
   *
   * @param source the question's, except in an idle pair
   * @param truth its share of the right answer; 0 for a negative
   * @param drawn whether it was drawn as a rival, which a right answer may be too
   * @param chance the probability of that; 0 for an idle pair, which is no rival
   * @param against its weight as a stand-in for a uniformly random target
   * @param inputs standardised
   */
  record Option(
      int source,
      int target,
      double truth,
      boolean drawn,
      double chance,
      double against,
      float[] inputs) {}

  /** The least share of the kept rivals that is drawn without regard to the ranker. */
  private static final double EXPLORED = 0.25;

  /**
   * A question that the full network can afford: one right answer, and about this many rivals,
   * mostly those that the ranker rates highest. The chances stay true, so the loss keeps its aim.
   *
   * @param logits the ranker's for the options, from {@code offset} on
   */
  Question thinned(float[] logits, int offset, int rivals, Draws draws) {
    double top =
        IntStream.range(0, options.size()).mapToDouble(i -> logits[offset + i]).max().orElseThrow();
    double[] odds =
        IntStream.range(0, options.size())
            .mapToDouble(i -> Math.exp(logits[offset + i] - top))
            .toArray();
    double allOdds = Double.MIN_NORMAL;
    int drawnCount = 1;
    for (int i = 0; i < odds.length; i++) {
      allOdds += options.get(i).drawn() ? odds[i] / options.get(i).chance() : 0;
      drawnCount += options.get(i).drawn() ? 1 : 0;
    }
    List<Option> kept = new ArrayList<>();
    double answers = ofPeriod ? options.stream().mapToDouble(Option::truth).sum() : 1;
    double answer = answers * draws.nextDouble();
    for (int i = 0; i < odds.length; i++) {
      Option option = options.get(i);
      boolean right = answer >= 0 && answer < option.truth();
      answer -= option.truth();
      if (option.chance() == 0) {
        kept.add(option);
        continue;
      }
      double keep =
          Math.min(
              1,
              rivals
                  * ((1 - EXPLORED) * odds[i] / option.chance() / allOdds + EXPLORED / drawnCount));
      boolean drawn = option.drawn() && draws.nextDouble() < keep;
      if (right || drawn) {
        kept.add(
            new Option(
                source,
                option.target(),
                right ? answers : 0,
                drawn,
                option.chance() * keep,
                drawn ? option.against() / keep : 0,
                option.inputs()));
      }
    }
    return new Question(source, cut, kept, binaryWeight, ofPeriod);
  }

  /** All options of the questions, in order. */
  static Pairs pairs(List<Question> questions) {
    Pairs pairs = new Pairs();
    for (Question question : questions) {
      question.options.forEach(
          option -> pairs.add(option.source(), option.target(), question.cut, option.inputs()));
    }
    return pairs;
  }
}
