package tawrmac.model.features;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tawrmac.model.collaborative.SourceScores;
import tawrmac.model.collaborative.SparseScores;
import tawrmac.model.config.Components;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.NodeTable;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.factors.FactorSource;

/**
 * Computes pairs' features. It keeps one source's scores, so ask about each source's pairs
 * together. It borrows its thread's scratch, so use it on one thread and close it there.
 */
public final class FeatureExtractor implements AutoCloseable {
  /** Beyond this many, the nodes that no cache holds are forgotten and described again. */
  private static final int MOST_NODES = 8192;

  private final TemporalGraph graph;
  private final FeatureLayout layout;
  private final @Nullable FeatureCache cache;
  private final Recency recency;
  private final @Nullable FeatureExtractor context;
  private final SourceScores scores;
  private final Map<NodeAtTime, NodeFeatures> described = new HashMap<>();

  /** One end's past, and its part of a row. */
  record NodeFeatures(NodeHistory history, float[] numbers) {}

  /** A cache, if given, must only ever be read with these features of nodes. */
  public FeatureExtractor(
      TemporalGraph graph,
      FeatureLayout layout,
      FactorSource factors,
      @Nullable FeatureCache cache) {
    this.graph = graph;
    this.layout = layout;
    this.cache = cache;
    recency = new Recency(graph);
    context =
        layout.context == null
            ? null
            : new FeatureExtractor(
                graph.context(), layout.context, factors, cache == null ? null : cache.context());
    scores =
        SourceScores.borrow(graph, layout.channels, factors, cache == null ? null : cache.links);
  }

  /** All nodes, with those that the call has named. A cached node's table may lack them. */
  public NodeTable nodes() {
    return graph.log().nodes();
  }

  public TemporalGraph graph() {
    return graph;
  }

  public SourceScores scores() {
    return scores;
  }

  /** Those of the similar sources and the transitions that the model has. They retrieve too. */
  public List<SparseScores> retrievers(NodeAtTime source) {
    List<SparseScores> retrievers = new ArrayList<>();
    for (String component : layout.components) {
      if (!component.equals(Components.FACTORS)) {
        retrievers.add((SparseScores) scores.of(component, source));
      }
    }
    return retrievers;
  }

  /** The extractor of the graph's context, if the features have one. */
  public @Nullable FeatureExtractor context() {
    return context;
  }

  public NodeHistory history(NodeAtTime node) {
    return featuresOf(node.node(), node.cutoff()).history();
  }

  /** A pair's row, standardised. */
  public float[] row(int source, int target, Cutoff cutoff) {
    float[] row = rawRow(source, target, cutoff);
    layout.scales.features().applyInPlace(row);
    return row;
  }

  /** The same before it is standardised. */
  public float[] rawRow(int source, int target, Cutoff cutoff) {
    float[] row = new float[layout.width];
    PairContext pair = writeHistory(source, target, cutoff, row, 0);
    layout.collaborative.write(pair, row, row.length - layout.collaborative.width);
    int at = layout.historyWidth();
    if (context == null) {
      layout.spread.write(pair, row, at);
    } else {
      PairContext other =
          context.writeHistory(source, target, requireNonNull(cutoff.context()), row, at);
      context.layout.spread.write(
          other, row, layout.spread.write(pair, row, at + context.layout.historyWidth()));
    }
    return row;
  }

  private PairContext writeHistory(
      int sourceNode, int targetNode, Cutoff cutoff, float[] row, int start) {
    NodeFeatures source = featuresOf(sourceNode, cutoff);
    NodeFeatures target = featuresOf(targetNode, cutoff);
    int width = layout.nodes.width;
    System.arraycopy(source.numbers(), 0, row, start, width);
    System.arraycopy(target.numbers(), 0, row, start + width, width);
    int at = start + 2 * width;
    at = layout.links.write(PairHistory.of(source.history(), target.history(), true), row, at);
    at = layout.links.write(PairHistory.of(source.history(), target.history(), false), row, at);
    PairContext pair = new PairContext(source.history(), target.history(), scores);
    layout.pairs.write(pair, row, at);
    return pair;
  }

  private NodeFeatures featuresOf(int index, Cutoff cutoff) {
    FeatureCache shared = cache != null && cache.holds(index, cutoff) ? cache : null;
    NodeFeatures known = shared == null ? null : shared.get(index);
    if (known != null) {
      return known;
    }
    NodeAtTime node = new NodeAtTime(index, cutoff);
    known = described.get(node);
    if (known == null) {
      NodeHistory history =
          new NodeHistory(shared == null ? graph : shared.graph(), layout.scales, recency, node);
      known = new NodeFeatures(history, new float[layout.nodes.width]);
      layout.nodes.write(history, known.numbers(), 0);
      if (shared == null || !shared.offer(node.node(), known)) {
        if (described.size() == MOST_NODES) {
          described.clear();
        }
        described.put(node, known);
      }
    }
    return known;
  }

  @Override
  public void close() {
    scores.close();
    if (context != null) {
      context.close();
    }
  }
}
