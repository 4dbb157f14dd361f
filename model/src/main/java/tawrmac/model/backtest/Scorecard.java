package tawrmac.model.backtest;

import it.unimi.dsi.fastutil.ints.Int2DoubleLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2DoubleMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** One scorer's figures for one kind of link: means over the sources, and then over the marks. */
public final class Scorecard {
  private final int topK;
  private final List<double[]> marks = new ArrayList<>();

  /**
   * Each source's part in the error of the recall. One that recurs at several marks is one draw.
   */
  private final Int2DoubleMap errors = new Int2DoubleLinkedOpenHashMap();

  private long sources;

  /** Each is a share. Coverage is that of the possible targets which are named to anyone. */
  public record Figures(
      double recall,
      List<Double> recallInterval,
      double precision,
      double hitRate,
      double ndcg,
      double coverage) {}

  Scorecard(int topK) {
    this.topK = topK;
  }

  /** Adds a mark, at which there were this many targets to name. */
  Scorecard add(Map<Integer, IntSet> truth, Map<Integer, int[]> names, int targets) {
    if (truth.isEmpty()) {
      return this;
    }
    double[] sums = new double[5];
    Int2DoubleMap recalls = new Int2DoubleLinkedOpenHashMap();
    IntSet named = new IntOpenHashSet();
    truth.forEach(
        (source, coming) -> {
          int[] list = names.getOrDefault(source, new int[0]);
          int[] hits =
              IntStream.range(0, list.length)
                  .filter(place -> coming.contains(list[place]))
                  .toArray();
          named.addAll(IntArrayList.wrap(list));
          recalls.put((int) source, (double) hits.length / coming.size());
          sums[1] += (double) hits.length / topK / truth.size();
          sums[2] += Math.min(1.0, hits.length) / truth.size();
          sums[3] +=
              gain(IntStream.of(hits))
                  / gain(IntStream.range(0, Math.min(topK, coming.size())))
                  / truth.size();
        });
    sums[0] = recalls.values().doubleStream().sum() / truth.size();
    sums[4] = (double) named.size() / Math.max(1, targets);
    recalls.forEach(
        (source, recall) ->
            errors.put((int) source, errors.get((int) source) + (recall - sums[0]) / truth.size()));
    marks.add(sums);
    sources += truth.size();
    return this;
  }

  private static double gain(IntStream places) {
    return places.mapToDouble(place -> 1 / Math.log(place + 2.0)).sum();
  }

  /** Counted at each mark. */
  public long sources() {
    return sources;
  }

  /** Empty if no source had such a link. The interval is of 95%, by the normal approximation. */
  public Optional<Figures> figures() {
    if (marks.isEmpty()) {
      return Optional.empty();
    }
    IntToDoubleFunction mean =
        figure -> marks.stream().mapToDouble(sums -> sums[figure]).average().orElseThrow();
    double recall = mean.applyAsDouble(0);
    double margin =
        1.96
            * Math.sqrt(errors.values().doubleStream().map(error -> error * error).sum())
            / marks.size();
    return Optional.of(
        new Figures(
            recall,
            List.of(Math.max(0, recall - margin), Math.min(1, recall + margin)),
            mean.applyAsDouble(1),
            mean.applyAsDouble(2),
            mean.applyAsDouble(3),
            mean.applyAsDouble(4)));
  }
}
