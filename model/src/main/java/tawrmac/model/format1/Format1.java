package tawrmac.model.format1;

import static tawrmac.model.inputs.Input.count;
import static tawrmac.model.inputs.Input.number;

import it.unimi.dsi.fastutil.ints.Int2FloatOpenHashMap;
import java.util.List;
import java.util.stream.Stream;
import tawrmac.model.config.Architecture;
import tawrmac.model.config.Config;
import tawrmac.model.inputs.Circle;
import tawrmac.model.inputs.Design;
import tawrmac.model.inputs.End;
import tawrmac.model.inputs.History;
import tawrmac.model.inputs.Inputs;
import tawrmac.model.inputs.Layout;
import tawrmac.model.inputs.Pairing;

/**
 * The design of a format 1 model. It has no ranker: its history goes through two layers into the
 * link head. Its inputs are not stored with it, and some of them read a node's {@link Circle}.
 */
public final class Format1 {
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

  private static final Inputs INPUTS =
      new Inputs(
          Inputs.select(
              Stream.concat(
                      History.OF_ENDS.stream(),
                      Stream.of(count("circleSize", (End end) -> end.circle().size())))
                  .toList(),
              List.of(ENDS.split("\\s+"))),
          Inputs.select(History.OF_LINKS, List.of(LINKS.split("\\s+"))),
          List.of(
              Inputs.select(History.OF_PAIRS, List.of("self")).get(0),
              number("targetsRank", pair -> rank(pair.source(), pair.target())),
              number("targetsWeight", pair -> weight(pair.source(), pair.target())),
              number("sourcesRank", pair -> rank(pair.target(), pair.source())),
              number("sourcesWeight", pair -> weight(pair.target(), pair.source())),
              count("commonPartners", Format1::commonPartners),
              number(
                  "cosine",
                  pair -> Math.sqrt(overFarCircle(pair, node -> weight(pair.source(), node)))),
              number(
                  "twoHops", pair -> Math.log(1 + 10 * secondHop(pair).get(pair.target().node()))),
              number(
                  "threeHops",
                  pair -> Math.log(1 + 10 * overFarCircle(pair, secondHop(pair)::get)))),
          List.of());

  private Format1() {}

  public static Design design(Config config) {
    return new Design(VERSION, Architecture.of(config), INPUTS, Layout.PLAIN);
  }

  private static float rank(End owner, End other) {
    int rank = owner.circle().rankOf(other.node());
    return rank < 0 ? 0 : 1 / (float) Math.log1p(rank + 1);
  }

  private static float weight(End owner, End other) {
    return weight(owner, other.node());
  }

  private static float weight(End owner, int node) {
    int rank = owner.circle().rankOf(node);
    return rank < 0 ? 0 : owner.circle().weight(rank);
  }

  private static Int2FloatOpenHashMap secondHop(Pairing pair) {
    return pair.source().circle().secondHop();
  }

  private static int commonPartners(Pairing pair) {
    Circle far = pair.target().circle();
    int common = 0;
    for (int rank = 0; rank < far.size(); rank++) {
      common += pair.source().circle().rankOf(far.partner(rank)) >= 0 ? 1 : 0;
    }
    return common;
  }

  /** The sum of a value over the target's circle, by its weights. */
  private static double overFarCircle(Pairing pair, NodeValue value) {
    Circle far = pair.target().circle();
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
