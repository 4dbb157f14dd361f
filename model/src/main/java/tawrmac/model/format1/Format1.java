package tawrmac.model.format1;

import static tawrmac.model.features.Feature.count;
import static tawrmac.model.features.Feature.number;

import it.unimi.dsi.fastutil.ints.Int2FloatOpenHashMap;
import java.util.List;
import java.util.stream.Stream;
import tawrmac.model.config.Architecture;
import tawrmac.model.config.Config;
import tawrmac.model.features.ColumnLayout;
import tawrmac.model.features.FeatureCache;
import tawrmac.model.features.FeatureSet;
import tawrmac.model.features.HistoryFeatures;
import tawrmac.model.features.NodeHistory;
import tawrmac.model.features.PairContext;
import tawrmac.model.features.RecentNeighbors;
import tawrmac.model.retrieval.Retriever;
import tawrmac.model.spec.ModelFormat;
import tawrmac.model.spec.ModelSpec;

/**
 * The specification of a format 1 model. It has no ranker: its history goes through two layers into
 * the link head. Its features are not stored with it, and some of them read a node's {@link
 * RecentNeighbors}.
 */
public final class Format1 implements ModelFormat {
  public static final int VERSION = 1;

  private static final String ENDS =
      """
      events sent received closeInTime.1 closeInTime.2 closeInTime.4 closeInTime.8 closeInTime.16
      closeInTime.64 closeInEvents.1 closeInEvents.4 closeInEvents.16 closeInTime.first
      closeInTime.sent closeInTime.received sent.brief received.brief sent.short received.short
      sent.medium received.medium sent.long received.long latestTie circleSize latestDirection
      eventFeatures novelty nodeFeatures
      """;
  private static final String LINKS =
      """
      events closeInTime.1 closeInTime.2 closeInTime.4 closeInTime.8 closeInTime.first
      closeInEvents.1 events.brief events.short events.medium events.long freshForSource
      freshForTarget sourcesLatest eventFeatures
      """;

  private static final FeatureSet FEATURES =
      new FeatureSet(
          FeatureSet.select(
              Stream.concat(
                      HistoryFeatures.OF_NODES.stream(),
                      Stream.of(
                          count("circleSize", (NodeHistory end) -> end.recentNeighbors().size())))
                  .toList(),
              List.of(ENDS.split("\\s+"))),
          FeatureSet.select(HistoryFeatures.OF_LINKS, List.of(LINKS.split("\\s+"))),
          List.of(
              FeatureSet.select(HistoryFeatures.OF_PAIRS, List.of("self")).get(0),
              number("targetsRank", pair -> rank(pair.source(), pair.target())),
              number("targetsWeight", pair -> weight(pair.source(), pair.target())),
              number("sourcesRank", pair -> rank(pair.target(), pair.source())),
              number("sourcesWeight", pair -> weight(pair.target(), pair.source())),
              count("commonPartners", Format1::commonPartners),
              number(
                  "cosine",
                  pair ->
                      Math.sqrt(overTargetsNeighbors(pair, node -> weight(pair.source(), node)))),
              number(
                  "twoHops", pair -> Math.log(1 + 10 * secondHop(pair).get(pair.target().node()))),
              number(
                  "threeHops",
                  pair -> Math.log(1 + 10 * overTargetsNeighbors(pair, secondHop(pair)::get)))),
          List.of());

  private Format1() {}

  public static ModelSpec spec(Config config) {
    return new ModelSpec(new Format1(), Architecture.of(config), FEATURES, ColumnLayout.PLAIN);
  }

  @Override
  public int version() {
    return VERSION;
  }

  @Override
  public boolean hasRanker() {
    return false;
  }

  @Override
  public Retriever retriever(FeatureCache cache, ColumnLayout layout) {
    return new Format1Retriever(cache.graph(), cache.cutoff());
  }

  @Override
  public String sourceKeyPrefix() {
    return "";
  }

  private static float rank(NodeHistory owner, NodeHistory other) {
    int rank = owner.recentNeighbors().rankOf(other.node());
    return rank < 0 ? 0 : 1 / (float) Math.log1p(rank + 1);
  }

  private static float weight(NodeHistory owner, NodeHistory other) {
    return weight(owner, other.node());
  }

  private static float weight(NodeHistory owner, int node) {
    int rank = owner.recentNeighbors().rankOf(node);
    return rank < 0 ? 0 : owner.recentNeighbors().weight(rank);
  }

  private static Int2FloatOpenHashMap secondHop(PairContext pair) {
    return pair.source().recentNeighbors().secondHop();
  }

  private static int commonPartners(PairContext pair) {
    RecentNeighbors far = pair.target().recentNeighbors();
    int common = 0;
    for (int rank = 0; rank < far.size(); rank++) {
      common += pair.source().recentNeighbors().rankOf(far.partner(rank)) >= 0 ? 1 : 0;
    }
    return common;
  }

  /** The sum of a value over the target's recent neighbours, by its weights. */
  private static double overTargetsNeighbors(PairContext pair, NodeValue value) {
    RecentNeighbors far = pair.target().recentNeighbors();
    double sum = 0;
    for (int rank = 0; rank < far.size(); rank++) {
      sum += value.of(far.partner(rank)) * far.weight(rank);
    }
    return sum;
  }

  private interface NodeValue {
    float of(int node);
  }
}
