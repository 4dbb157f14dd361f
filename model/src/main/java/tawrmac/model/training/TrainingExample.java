package tawrmac.model.training;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import tawrmac.model.SeededRandom;
import tawrmac.model.events.Cutoff;
import tawrmac.model.sampling.Pairs;

/**
 * One example for ranking: a source at a cutoff, the targets that it links to next, and sampled
 * negatives.
 */
record TrainingExample(int source, Cutoff cutoff, List<Candidate> candidates, Losses losses) {
  /**
   * The weights of an example's losses, which {@link RankingLoss} defines.
   *
   * @param ofChances whether a source chooses by the targets' chances, which stop at 1, and not by
   *     their odds
   */
  record Losses(double softmax, double newLinks, double binary, boolean ofChances) {

    Losses withoutBinary() {
      return new Losses(softmax, newLinks, 0, ofChances);
    }
  }

  /** The least share of the kept negatives that is drawn without regard to the ranker. */
  private static final double EXPLORED = 0.25;

  /**
   * An example that the full network can afford: one positive, and about this many negatives,
   * mostly those that the ranker rates highest. The chances stay true, so the loss keeps its aim.
   *
   * @param logits the ranker's for the candidates, from {@code offset} on
   */
  TrainingExample withHardNegatives(
      float[] logits, int offset, int negatives, SeededRandom random) {
    double top =
        IntStream.range(0, candidates.size())
            .mapToDouble(i -> logits[offset + i])
            .max()
            .orElseThrow();
    double[] odds =
        IntStream.range(0, candidates.size())
            .mapToDouble(i -> Math.exp(logits[offset + i] - top))
            .toArray();
    double allOdds = Double.MIN_NORMAL;
    int drawnCount = 1;
    for (int i = 0; i < odds.length; i++) {
      allOdds += candidates.get(i).drawn() ? odds[i] / candidates.get(i).chance() : 0;
      drawnCount += candidates.get(i).drawn() ? 1 : 0;
    }
    List<Candidate> kept = new ArrayList<>();
    double positives = Math.rint(candidates.stream().mapToDouble(Candidate::label).sum());
    double answer = positives * random.nextDouble();
    for (int i = 0; i < odds.length; i++) {
      Candidate candidate = candidates.get(i);
      boolean right = answer >= 0 && answer < candidate.label();
      answer -= candidate.label();
      if (candidate.chance() == 0) {
        kept.add(candidate);
        continue;
      }
      double keep =
          Math.min(
              1,
              negatives
                  * ((1 - EXPLORED) * odds[i] / candidate.chance() / allOdds
                      + EXPLORED / drawnCount));
      boolean drawn = candidate.drawn() && random.nextDouble() < keep;
      if (right || drawn) {
        kept.add(
            new Candidate(
                source,
                candidate.target(),
                candidate.features(),
                right ? positives : 0,
                candidate.isNew(),
                drawn
                    ? Candidate.Inclusion.drawn(
                        candidate.chance() * keep, candidate.inclusion().weight() / keep)
                    : Candidate.Inclusion.notDrawn(candidate.chance() * keep)));
      }
    }
    return new TrainingExample(source, cutoff, kept, losses);
  }

  /** The candidates of this source, which a softmax compares. */
  List<Candidate> withoutIdlePairs() {
    return candidates.stream().filter(candidate -> candidate.chance() > 0).toList();
  }

  /** The features of all candidates of the examples, in order. */
  static List<float[]> features(List<TrainingExample> examples) {
    List<float[]> rows = new ArrayList<>();
    examples.forEach(
        example -> example.candidates.forEach(candidate -> rows.add(candidate.features())));
    return rows;
  }

  /** All candidates of the examples, in order. */
  static Pairs pairs(List<TrainingExample> examples) {
    Pairs pairs = new Pairs();
    for (TrainingExample example : examples) {
      example.candidates.forEach(
          candidate ->
              pairs.add(
                  candidate.source(), candidate.target(), example.cutoff, candidate.features()));
    }
    return pairs;
  }
}
