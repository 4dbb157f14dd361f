package tawrmac.model.sampling;

import it.unimi.dsi.fastutil.floats.FloatArrayList;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import tawrmac.model.config.Architecture;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;

/**
 * The anonymous walks of a batch as a forest of steps, so that the encoder does each step once.
 * Walks share a step while they take the same events, pairs share it while it has not met the other
 * end's walks, and a walk that ends early has no padding.
 *
 * @param vectors the distinct position-count vectors; vector 0 is all zero
 * @param identities the distinct pairs of vector numbers, own end first
 * @param depths the steps at each position
 * @param ends for each pair, side and walk, its last step, counting through all depths
 */
public record WalkSample(float[] vectors, int[] identities, List<Depth> depths, int[] ends) {

  /** Steps, each with the step before it, its identity, and the time between the two. */
  public record Depth(IntArrayList parents, IntArrayList identities, FloatArrayList gaps) {}

  public static WalkSample of(
      FeatureContext featureContext,
      Architecture.WalkShape shape,
      PairBatch batch,
      float[] restartProbabilities) {
    Numbering<IntArrayList> vectors = new Numbering<>();
    vectors.of(IntArrayList.wrap(new int[shape.length() + 1]));
    List<Tree> trees = new ArrayList<>();
    for (NodeAtTime nodeAtTime : batch.nodesAtTime()) {
      Walks walks =
          new Walks(
              featureContext.graph(),
              nodeAtTime,
              shape.count(),
              shape.length(),
              restartProbabilities[trees.size()],
              featureContext.seed());
      trees.add(new Tree(featureContext, nodeAtTime.cutoff(), walks, shape.length() + 1, vectors));
    }
    Forest forest = new Forest();
    int[] ends = new int[2 * batch.size() * shape.count()];
    int[] endDepths = new int[ends.length];
    for (int side = 0; side < 2 * batch.size(); side++) {
      Tree own = trees.get(batch.nodeOf(side));
      int[] rows = forest.add(own, trees.get(batch.nodeOf(side ^ 1)));
      for (int walk = 0; walk < shape.count(); walk++) {
        ends[side * shape.count() + walk] = rows[own.leaves[walk]];
        endDepths[side * shape.count() + walk] = own.depths[own.leaves[walk]];
      }
    }
    int[] offsets = new int[forest.depths.size()];
    for (int depth = 1; depth < offsets.length; depth++) {
      offsets[depth] = offsets[depth - 1] + forest.depths.get(depth - 1).gaps().size();
    }
    for (int i = 0; i < ends.length; i++) {
      ends[i] += offsets[endDepths[i]];
    }
    int whole = featureContext.architecture().logInputs() ? shape.count() : 1;
    FloatArrayList shares = new FloatArrayList();
    vectors
        .values()
        .forEach(vector -> vector.forEach((int count) -> shares.add((float) count / whole)));
    return new WalkSample(
        shares.toFloatArray(), forest.identities.toIntArray(), forest.depths, ends);
  }

  /** One node's walks with common beginnings merged. A parent precedes its children. */
  private static final class Tree {
    final Int2IntOpenHashMap vectorOf;
    final int[] leaves;
    final int[] parents;
    final int[] depths;
    final int[] nodes;
    final float[] gaps;

    /** Each step's row while the other end has not been met, or -1 if not made yet. */
    final int[] unmetRows;

    int size;

    Tree(
        FeatureContext featureContext,
        Cutoff cutoff,
        Walks walks,
        int positions,
        Numbering<IntArrayList> vectors) {
      int most = walks.count() * positions;
      vectorOf = new Int2IntOpenHashMap(most);
      walks
          .positionCounts()
          .int2ObjectEntrySet()
          .fastForEach(
              entry ->
                  vectorOf.put(entry.getIntKey(), vectors.of(IntArrayList.wrap(entry.getValue()))));
      leaves = new int[walks.count()];
      parents = new int[most];
      depths = new int[most];
      nodes = new int[most];
      gaps = new float[most];
      unmetRows = new int[most];
      Arrays.fill(unmetRows, -1);
      int[] events = new int[most];
      for (int walk = 0; walk < walks.count(); walk++) {
        int parent = -1;
        for (int position = 0; position < walks.size(walk); position++) {
          int event = walks.event(walk, position);
          int step = parent + 1;
          while (step < size && (parents[step] != parent || events[step] != event)) {
            step++;
          }
          if (step == size) {
            size++;
            parents[step] = parent;
            events[step] = event;
            depths[step] = position;
            nodes[step] = walks.node(walk, position);
            gaps[step] =
                event == Walks.AT_ROOT ? 0 : gap(featureContext, cutoff, events[parent], event);
          }
          parent = step;
        }
        leaves[walk] = parent;
      }
    }

    private static float gap(FeatureContext featureContext, Cutoff cutoff, int last, int event) {
      TemporalGraph graph = featureContext.graph();
      return featureContext.encode(
          graph.gap(
              event, last == Walks.AT_ROOT ? cutoff : new Cutoff(0, 0, graph.log().offset(last))));
    }
  }

  private static final class Forest {
    final List<Depth> depths = new ArrayList<>();
    final IntArrayList identities = new IntArrayList();
    private final Long2IntOpenHashMap identityNumbers = new Long2IntOpenHashMap();

    /** Adds a tree's steps as the other end's walks identify them, and gives each step's row. */
    int[] add(Tree own, Tree other) {
      int[] rows = new int[own.size];
      for (int step = 0; step < own.size; step++) {
        int parent = own.parents[step];
        int otherVector = other.vectorOf.get(own.nodes[step]);
        boolean unmet = otherVector == 0 && (parent < 0 || rows[parent] == own.unmetRows[parent]);
        if (unmet && own.unmetRows[step] >= 0) {
          rows[step] = own.unmetRows[step];
          continue;
        }
        if (own.depths[step] == depths.size()) {
          depths.add(new Depth(new IntArrayList(), new IntArrayList(), new FloatArrayList()));
        }
        Depth depth = depths.get(own.depths[step]);
        rows[step] = depth.gaps().size();
        depth.parents().add(parent < 0 ? 0 : rows[parent]);
        depth.identities().add(identity(own.vectorOf.get(own.nodes[step]), otherVector));
        depth.gaps().add(own.gaps[step]);
        if (unmet) {
          own.unmetRows[step] = rows[step];
        }
      }
      return rows;
    }

    private int identity(int own, int other) {
      long key = (long) own << 32 | other;
      int number = identityNumbers.getOrDefault(key, -1);
      if (number < 0) {
        number = identities.size() / 2;
        identityNumbers.put(key, number);
        identities.add(own);
        identities.add(other);
      }
      return number;
    }
  }
}
