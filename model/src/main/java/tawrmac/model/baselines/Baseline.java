package tawrmac.model.baselines;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.ints.Int2DoubleLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2DoubleMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.model.baselines.AlsoLinked.TrendWeight;
import tawrmac.model.baselines.BaselineHistory.Direction;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.sampling.Scorer;

/**
 * What a few lines of Cypher, or a classic recommender, would predict. Each has some settings,
 * among which a backtest chooses.
 */
public enum Baseline {
  /** Targets by decayed count. */
  TRENDING("trending"),
  /** The source's partners by decayed count, with or without events towards it, then trending. */
  HABITS("habits"),
  /** See {@link AlsoLinked}. */
  ALSO_LINKED("alsoLinked"),

  /** The same over links in either direction, and with stronger weights of trend to choose from. */
  ALSO_LINKED_BOTH_WAYS("alsoLinkedBothWays"),
  /** See {@link Ease}. */
  EASE("ease"),
  /** The source's targets in events of any kind, latest first, then trending. */
  LATEST_PARTNERS("latestPartners");

  /** Half-lives, as shares of the time that the past spans. */
  private static final double[] HALF_LIVES = {0.003, 0.01, 0.03, 0.1, 0.3, 10};

  /** EASE inverts a large matrix for each of its settings, so it tries fewer. */
  private static final double[] EASE_HALF_LIVES = {0.03, 0.15, 1};

  private static final double[] EASE_PENALTIES = {30, 500};

  private static final double[] DAMPING_POWERS = {0.5, 1};

  private static final List<TrendWeight> TREND_WEIGHTS =
      List.of(
          new TrendWeight(0, 0),
          new TrendWeight(0.002, 0.5),
          new TrendWeight(0.02, 0.5),
          new TrendWeight(0.002, 1),
          new TrendWeight(0.02, 1));

  public final String title;

  /** One setting of a baseline. */
  public interface Setting {
    /** Scores at the history's cutoff, on any thread. */
    Scorer.BySource fit(BaselineHistory history);
  }

  Baseline(String title) {
    this.title = title;
  }

  /** The settings to choose from. */
  public List<Setting> settings() {
    List<Setting> settings = new ArrayList<>();
    for (double halfLife : this == EASE ? EASE_HALF_LIVES : HALF_LIVES) {
      switch (this) {
        case TRENDING -> settings.add(history -> trending(history, halfLife));
        case LATEST_PARTNERS -> settings.add(history -> latestPartners(history, halfLife));
        case HABITS ->
            Stream.of(false, true)
                .forEach(both -> settings.add(history -> habits(history, halfLife, both)));
        case ALSO_LINKED ->
            settings.addAll(alsoLinked(halfLife, TREND_WEIGHTS.subList(0, 3), false));
        case ALSO_LINKED_BOTH_WAYS -> settings.addAll(alsoLinked(halfLife, TREND_WEIGHTS, true));
        case EASE ->
            DoubleStream.of(EASE_PENALTIES)
                .forEach(
                    penalty ->
                        settings.add(
                            history -> dense(new Ease(history, halfLife, penalty)::scores)));
      }
    }
    return settings;
  }

  /**
   * Trending and habits with one middling setting each, by name, for where there is no time to
   * choose. These score at any later time too, on one thread.
   */
  public static Map<String, Scorer> untuned(BaselineHistory history) {
    DecayedCounts slow = new DecayedCounts(history, 0.1);
    DecayedCounts fast = new DecayedCounts(history, 0.03);
    return new TreeMap<>(
        Map.of(
            HABITS.title,
            Scorer.of(
                thenTrending(
                    (source, cutoff) -> target -> slow.ofPair(source, target, cutoff),
                    (source, cutoff) -> target -> slow.ofTarget(target, cutoff))),
            TRENDING.title,
            Scorer.of((source, cutoff) -> target -> fast.ofTarget(target, cutoff))));
  }

  private static Scorer.BySource dense(IntFunction<double[]> bySource) {
    return (source, cutoff) -> {
      double[] scores = bySource.apply(source);
      return target -> scores[target];
    };
  }

  private static List<Setting> alsoLinked(
      double halfLife, List<TrendWeight> weights, boolean bothWays) {
    List<Setting> settings = new ArrayList<>();
    for (double damping : DAMPING_POWERS) {
      for (TrendWeight weight : weights) {
        settings.add(
            history -> dense(new AlsoLinked(history, halfLife, damping, weight, bothWays)::scores));
      }
    }
    return settings;
  }

  private static Scorer.BySource trending(BaselineHistory history, double halfLife) {
    double[] trend = history.trend(halfLife);
    return (source, cutoff) -> target -> trend[target];
  }

  private static Scorer.BySource latestPartners(BaselineHistory history, double halfLife) {
    return thenTrending(
        (source, cutoff) -> {
          Int2DoubleMap scores = new Int2DoubleLinkedOpenHashMap();
          addLatestPartners(scores, history.graph, source, cutoff);
          if (history.graph.hasContext()) {
            addLatestPartners(
                scores, history.graph.context(), source, requireNonNull(cutoff.context()));
          }
          return scores::get;
        },
        trending(history, halfLife));
  }

  private static void addLatestPartners(
      Int2DoubleMap scores, TemporalGraph graph, int source, Cutoff cutoff) {
    Adjacency own = graph.adjacency(source);
    IntStream.range(0, own.before(cutoff.events()))
        .filter(own::isOutgoing)
        .forEach(
            entry ->
                scores.mergeDouble(
                    own.partner(entry), 1 / (1 + graph.gap(own.event(entry), cutoff)), Math::max));
  }

  private static Scorer.BySource habits(
      BaselineHistory history, double halfLife, boolean bothWays) {
    return thenTrending(
        (source, cutoff) -> {
          Int2DoubleMap counts = new Int2DoubleLinkedOpenHashMap();
          history.addPairCounts(
              counts, source, halfLife, bothWays ? Direction.BOTH : Direction.OUT);
          return counts::get;
        },
        trending(history, halfLife));
  }

  /** The targets with a score above zero, and after them the rest by trend. */
  private static Scorer.BySource thenTrending(Scorer.BySource first, Scorer.BySource trending) {
    return (source, cutoff) -> {
      IntToDoubleFunction own = first.of(source, cutoff);
      IntToDoubleFunction trend = trending.of(source, cutoff);
      return target -> {
        double score = own.applyAsDouble(target);
        return score > 0 ? score : belowZero(trend.applyAsDouble(target));
      };
    };
  }

  /** A score in the same order that comes after every positive one. */
  static double belowZero(double count) {
    return -1 / (1 + count);
  }
}
