package tawrmac.model.inference;

import java.util.stream.IntStream;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.sampling.Numbering;
import tawrmac.model.sampling.Pairs;

/** Turns the log-odds of links given that their sources act into those of the links. */
final class LinkChances {
  /**
   * Chances above this share of their bound are squeezed into the rest of it, and so keep their
   * order.
   */
  private static final double SQUEEZED_FROM = 0.9;

  private LinkChances() {}

  /**
   * Changes the log-odds of the given pairs in place. Where either end may be the source, the
   * chance of acting is the geometric mean of both, and the link is no likelier than either's
   * acting.
   */
  static void apply(Predictor predictor, TemporalGraph graph, Pairs given, double[] logits) {
    if (predictor.model().activity() == null) {
      return;
    }
    SymmetrizedPairs orders = SymmetrizedPairs.of(predictor.model().spec(), graph, given);
    Numbering<NodeAtTime> sources = new Numbering<>();
    int[] numbers =
        IntStream.range(0, orders.pairs().size())
            .map(
                row ->
                    sources.of(
                        new NodeAtTime(orders.pairs().source(row), orders.pairs().cutoff(row))))
            .toArray();
    double[] acts = predictor.activity(graph, sources.values());
    for (int pair = 0; pair < logits.length; pair++) {
      double first = acts[numbers[orders.starts()[pair]]];
      double second = acts[numbers[orders.starts()[pair + 1] - 1]];
      double chance = chance(first, second, Predictor.probability(logits[pair]));
      logits[pair] =
          Math.log(Math.max(chance, Double.MIN_NORMAL))
              - Math.log(Math.max(1 - chance, Double.MIN_NORMAL));
    }
  }

  /** A link's chance, from each end's chance of acting and the link's given that. */
  static double chance(double first, double second, double given) {
    double bound = Math.min(first, second);
    double mean = Math.sqrt(first * second);
    double knee = SQUEEZED_FROM * bound;
    double chance = mean * given;
    return chance <= knee
        ? chance
        : Math.min(bound, knee + (bound - knee) * (chance - knee) / (mean - knee));
  }
}
