package tawrmac.model.sampling;

import java.util.function.IntToDoubleFunction;
import tawrmac.model.events.Cutoff;

/** Anything that scores pairs; higher means more likely. */
@FunctionalInterface
public interface Scorer {
  double[] score(Pairs pairs);

  /** Scores any of one source's targets. */
  interface BySource {
    IntToDoubleFunction of(int source, Cutoff cutoff);
  }

  /** Asks once for each run of pairs with the same source and time. */
  static Scorer of(BySource scorer) {
    return pairs -> {
      double[] scores = new double[pairs.size()];
      IntToDoubleFunction own = target -> 0;
      for (int i = 0; i < scores.length; i++) {
        if (i == 0
            || pairs.source(i) != pairs.source(i - 1)
            || !pairs.cutoff(i).equals(pairs.cutoff(i - 1))) {
          own = scorer.of(pairs.source(i), pairs.cutoff(i));
        }
        scores[i] = own.applyAsDouble(pairs.target(i));
      }
      return scores;
    };
  }
}
