package tawrmac.model.features;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import tawrmac.model.collaborative.FactorScores;
import tawrmac.model.collaborative.SimilarSources;
import tawrmac.model.collaborative.SourceScores;
import tawrmac.model.collaborative.SparseScores;
import tawrmac.model.collaborative.Transitions;
import tawrmac.model.config.Components;
import tawrmac.model.events.NodeAtTime;

/** The features of the similar sources, the transitions and the factors. */
public final class CollaborativeFeatures {
  private CollaborativeFeatures() {}

  /** The features of these components, in the order of {@link Components#COLLABORATIVE}. */
  public static Map<String, List<Feature<PairContext>>> of(List<String> components) {
    Map<String, List<Feature<PairContext>>> all = new LinkedHashMap<>();
    all.put(
        Components.SIMILAR_SOURCES, sparse(SimilarSources.COLUMNS, SourceScores::similarSources));
    all.put(Components.TRANSITIONS, sparse(Transitions.COLUMNS, SourceScores::transitions));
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
      List<String> columns, BiFunction<SourceScores, NodeAtTime, SparseScores> scoresOf) {
    return IntStream.range(0, columns.size())
        .mapToObj(
            column ->
                new Feature<PairContext>(
                    columns.get(column),
                    scales -> 3,
                    (pair, row, at) -> {
                      SparseScores own = scoresOf.apply(pair.scores, pair.source().atTime);
                      float score = own.score(own.slotOf(pair.target().node), column);
                      row[at] = (float) own.logShare(score, column);
                      row[at + 1] = own.logTotal(column);
                      row[at + 2] = (float) Math.sqrt(Math.sqrt(score));
                    }))
        .toList();
  }
}
