package tawrmac.model.ranking;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.TopK;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.NodeTable;
import tawrmac.model.sampling.Pairs;
import tawrmac.model.sampling.Scorer;

/**
 * The one batch that carries some lists' candidates from retrieval to the top k. It scores them as
 * they come, a device's load at a time, and keeps only each list's best, so its size is bounded
 * however many are added. Equal scores are ordered by node id. For one thread.
 */
public final class Candidates {
  private final ListScorer scorer;
  private final NodeTable nodes;
  private final ListDirection direction;
  private final Depths depths;
  private final int listCount;
  private final int batchSize;

  /** For each candidate, its pair with any features, and the number of its list. */
  private Pairs pairs = new Pairs();

  private IntArrayList lists = new IntArrayList();

  /** The scores of the first candidates. The rest wait for theirs. */
  private DoubleArrayList scores = new DoubleArrayList();

  /** How many candidates were left when the worst were last dropped. */
  private int survivors;

  Candidates(
      ListScorer scorer,
      NodeTable nodes,
      ListDirection direction,
      Depths depths,
      int listCount,
      int batchSize) {
    this.scorer = scorer;
    this.nodes = nodes;
    this.direction = direction;
    this.depths = depths;
    this.listCount = listCount;
    this.batchSize = batchSize;
  }

  /** Adds a candidate to the list with this number. A model's ranker needs its features. */
  public void add(int list, int source, int target, Cutoff cutoff, float @Nullable [] features) {
    pairs.add(source, target, cutoff, features);
    lists.add(list);
    if (pairs.size() - scores.size() >= batchSize) {
      scoreWaiting();
      if (pairs.size() >= 2 * survivors) {
        keepOnly(IntArrayList.toList(Stream.of(best()).flatMapToInt(IntStream::of)).toIntArray());
      }
    }
  }

  private void scoreWaiting() {
    int[] waiting = IntStream.range(scores.size(), pairs.size()).toArray();
    scores.addElements(
        scores.size(), scorer.score(scores.isEmpty() ? pairs : pairs.select(waiting)));
  }

  private void keepOnly(int[] kept) {
    pairs = pairs.select(kept);
    lists = IntArrayList.toList(IntStream.of(kept).map(lists::getInt));
    scores = DoubleArrayList.toList(IntStream.of(kept).mapToDouble(scores::getDouble));
    survivors = kept.length;
  }

  /** For each list, the candidates that may yet be needed, best first. */
  private int[][] best() {
    int depth =
        scorer.rescorer() == null ? depths.topK() : Math.max(depths.topK(), depths.rescored());
    TopK[] best = new TopK[listCount];
    Arrays.setAll(best, list -> new TopK(depth));
    for (int candidate = 0; candidate < pairs.size(); candidate++) {
      offer(best[lists.getInt(candidate)], candidate);
    }
    return Stream.of(best).map(TopK::take).toArray(int[][]::new);
  }

  private void offer(TopK best, int candidate) {
    best.offer(candidate, scores.getDouble(candidate), nodes.id(listed(candidate)));
  }

  /** The lists, each best first. */
  public List<List<RankedNode>> finish() {
    scoreWaiting();
    int[][] best = best();
    Scorer rescorer = scorer.rescorer();
    if (rescorer != null) {
      rescore(best, rescorer);
    }
    return Stream.of(best).map(this::ranked).toList();
  }

  /** Scores the head of each list again, and orders it by those scores. */
  private void rescore(int[][] best, Scorer rescorer) {
    int[] heads =
        Stream.of(best).flatMapToInt(list -> IntStream.of(list).limit(depths.rescored())).toArray();
    double[] better = rescorer.score(pairs.select(heads));
    for (int i = 0; i < heads.length; i++) {
      scores.set(heads[i], better[i]);
    }
    for (int[] list : best) {
      int count = Math.min(list.length, depths.rescored());
      TopK head = new TopK(count);
      IntStream.of(list).limit(count).forEach(candidate -> offer(head, candidate));
      System.arraycopy(head.take(), 0, list, 0, count);
    }
  }

  private List<RankedNode> ranked(int[] list) {
    List<RankedNode> ranked = new ArrayList<>();
    for (int place = 0; place < Math.min(depths.topK(), list.length); place++) {
      int candidate = list[place];
      int owner =
          direction == ListDirection.PER_SOURCE ? pairs.source(candidate) : pairs.target(candidate);
      ranked.add(new RankedNode(owner, listed(candidate), scores.getDouble(candidate), place + 1));
    }
    return ranked;
  }

  private int listed(int candidate) {
    return direction == ListDirection.PER_SOURCE
        ? pairs.target(candidate)
        : pairs.source(candidate);
  }
}
