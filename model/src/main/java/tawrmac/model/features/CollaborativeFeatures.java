package tawrmac.model.features;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.model.collaborative.FactorScores;
import tawrmac.model.collaborative.SimilarSources;
import tawrmac.model.collaborative.Ties;
import tawrmac.model.collaborative.Transitions;
import tawrmac.model.config.Components;

/** The features of the similar sources, the transitions and the factors. */
public final class CollaborativeFeatures {
  /**
   * The features that the ranker for baskets has beyond the model's. Its saved weights rely on
   * their order.
   */
  static final List<Feature<PairContext>> OF_TIES =
      Stream.concat(
              sparse(Ties.COLUMNS, PairContext::inTies).stream(),
              IntStream.range(0, Ties.COLUMNS.size()).mapToObj(CollaborativeFeatures::cosineOfTies))
          .toList();

  private CollaborativeFeatures() {}

  /**
   * The share that a target would have if its score were divided by the root of its events, as a
   * cosine's is.
   */
  private static Feature<PairContext> cosineOfTies(int column) {
    return Feature.number(
        Ties.COLUMNS.get(column) + ".cosine",
        pair -> {
          PairContext.Place place = pair.inTies();
          return Math.sqrt(
              1000
                  * place.score(column)
                  / (1e-9 + place.scores().total(column))
                  * Math.sqrt(100.0 / (3 + pair.target().degree)));
        });
  }

  /** The features of these components, in the order of {@link Components#COLLABORATIVE}. */
  public static Map<String, List<Feature<PairContext>>> of(List<String> components) {
    Map<String, List<Feature<PairContext>>> all = new LinkedHashMap<>();
    all.put(
        Components.SIMILAR_SOURCES, sparse(SimilarSources.COLUMNS, PairContext::inSimilarSources));
    all.put(Components.TRANSITIONS, sparse(Transitions.COLUMNS, PairContext::inTransitions));
    all.put(
        Components.FACTORS,
        List.of(
            new Feature<>(
                "factors",
                scales -> FactorScores.COLUMNS,
                (pair, row, at) ->
                    pair.scores.factors(pair.source().atTime).write(pair.target().node, row, at))));
    all.keySet().retainAll(components);
    return all;
  }

  /** For each column: the target's share of all scores, their total, and the target's own score. */
  private static List<Feature<PairContext>> sparse(
      List<String> columns, Function<PairContext, PairContext.Place> placeOf) {
    return IntStream.range(0, columns.size())
        .mapToObj(
            column ->
                new Feature<PairContext>(
                    columns.get(column),
                    scales -> 3,
                    (pair, row, at) -> {
                      PairContext.Place place = placeOf.apply(pair);
                      float score = place.score(column);
                      row[at] = (float) place.scores().logShare(score, column);
                      row[at + 1] = place.scores().logTotal(column);
                      row[at + 2] = (float) Math.sqrt(Math.sqrt(score));
                    }))
        .toList();
  }
}
