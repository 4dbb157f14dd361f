package tawrmac.model.inference;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import tawrmac.model.evaluation.Scorer;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cut;
import tawrmac.model.events.Timeline;
import tawrmac.model.format1.Format1Candidates;
import tawrmac.model.sampling.Pairs;

/** The likeliest targets of sources at one time. Thread-safe. */
public final class Forecaster {
  /** Pairs scored per call of the scorer, which bounds memory however many targets there are. */
  private static final int PAIRS_AT_ONCE = 4096;

  private final Timeline timeline;
  private final Cut cut;
  private final Targets targets;
  private final Options options;
  private final Scorer logits;
  private final Format1Candidates candidates;

  /** {@code candidates} is how many targets to score per source; {@link #ALL} scores every one. */
  public record Options(
      int topK, double threshold, int candidates, boolean newLinksOnly, boolean includeSelf) {
    public static final int ALL = Integer.MAX_VALUE;
  }

  /** A predicted link; ranks count from 1. */
  public record Link(int source, int target, double probability, int rank) {}

  private record Scored(int target, long id, double logit) {}

  private static final Comparator<Scored> BEST_FIRST =
      Comparator.comparingDouble(Scored::logit).reversed().thenComparingLong(Scored::id);

  public Forecaster(Timeline timeline, Cut cut, Targets targets, Options options, Scorer logits) {
    this.timeline = timeline;
    this.cut = cut;
    this.targets = targets;
    this.options = options;
    this.logits = logits;
    candidates = new Format1Candidates(timeline, cut);
  }

  /** The source's links, best first. */
  public List<Link> links(int source) {
    int[] chosen = choose(source);
    List<Scored> best = new ArrayList<>();
    for (int from = 0; from < chosen.length; from += PAIRS_AT_ONCE) {
      Pairs pairs = new Pairs();
      for (int i = from; i < Math.min(chosen.length, from + PAIRS_AT_ONCE); i++) {
        pairs.add(source, chosen[i], cut);
      }
      double[] scores = logits.score(pairs);
      for (int i = 0; i < scores.length; i++) {
        if (Predictor.probability(scores[i]) >= options.threshold()) {
          best.add(
              new Scored(pairs.target(i), timeline.log().nodes().id(pairs.target(i)), scores[i]));
        }
      }
      best.sort(BEST_FIRST);
      best.subList(Math.min(best.size(), options.topK()), best.size()).clear();
    }
    return IntStream.range(0, best.size())
        .mapToObj(
            i ->
                new Link(
                    source,
                    best.get(i).target(),
                    Predictor.probability(best.get(i).logit()),
                    i + 1))
        .toList();
  }

  private int[] choose(int source) {
    Adjacency own = timeline.adjacency(source);
    IntPredicate allowed =
        node ->
            targets.contains(node)
                && (options.includeSelf() || node != source)
                && !(options.newLinksOnly() && own.latestWith(node, cut.events()) >= 0);
    if (options.candidates() == Options.ALL) {
      return IntStream.of(targets.all()).filter(allowed).toArray();
    }

    return candidates.pick(
        source, Math.max(options.candidates(), options.topK()), allowed, targets::all);
  }
}
