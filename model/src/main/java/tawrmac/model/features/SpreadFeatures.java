package tawrmac.model.features;

import static tawrmac.model.features.Feature.number;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import tawrmac.model.collaborative.Channel;
import tawrmac.model.collaborative.Spread;

/**
 * The features of the spread component: how much of the source's {@link Spread} meets the target.
 */
public final class SpreadFeatures {

  private SpreadFeatures() {}

  /**
   * The features, less those of the channels that another component of the model computes better.
   */
  public static List<Feature<PairContext>> of(
      boolean besideSimilarSources, boolean besideTransitions) {
    Set<Channel> kept = EnumSet.allOf(Channel.class);
    if (besideSimilarSources) {
      kept.removeAll(
          List.of(
              Channel.THREE,
              Channel.THREE_MOST_SIMILAR,
              Channel.THREE_LATELY,
              Channel.THREE_CO_SOURCE));
    }
    if (besideTransitions) {
      kept.removeAll(List.of(Channel.THREE_AROUND, Channel.THREE_AFTER));
    }
    Function<List<Channel>, List<Channel>> among =
        channels -> channels.stream().filter(kept::contains).toList();
    List<Feature<PairContext>> all = new ArrayList<>();
    for (Channel channel : kept) {
      all.add(
          number(channel.featureName, pair -> share(pair, channel, pair.spreadWeight(channel))));
    }
    for (Channel channel :
        among.apply(
            List.of(
                Channel.HABIT,
                Channel.TWO,
                Channel.TWO_LATELY,
                Channel.THREE,
                Channel.THREE_MOST_SIMILAR,
                Channel.THREE_AROUND))) {
      all.add(
          number(
              channel.featureName + ".total",
              pair -> pair.spread().logTotal(pair.spread().column(channel))));
    }
    for (Channel channel : among.apply(List.of(Channel.HABIT, Channel.TWO, Channel.THREE))) {
      all.add(
          number(
              channel.featureName + ".onPartners",
              pair -> onPartners(pair, channel, NodeHistory.LATEST)));
      all.add(
          number(channel.featureName + ".onLatestPartner", pair -> onPartners(pair, channel, 1)));
    }
    return List.copyOf(all);
  }

  /** The channels that some features read. A model without any still retrieves by all. */
  static Set<Channel> channelsOf(List<Feature<PairContext>> features) {
    return Channel.ALL.stream()
        .filter(
            channel ->
                features.isEmpty()
                    || features.stream()
                        .anyMatch(feature -> feature.name().equals(channel.featureName)))
        .collect(Collectors.toCollection(() -> EnumSet.noneOf(Channel.class)));
  }

  /**
   * The mean weight on the partners of the target's latest events. That is one hop more, taken from
   * the target's side, where no budget of the source's cuts it off.
   */
  private static double onPartners(PairContext pair, Channel channel, int most) {
    Spread spread = pair.spread();
    NodeHistory target = pair.target();
    int[] partners = target.latestPartners;
    int count = Math.min(most, partners.length);
    float sum = 0;
    for (int i = partners.length - count; i < partners.length; i++) {
      sum += spread.weight(spread.slotOf(partners[i]), channel);
    }
    return sum == 0 ? 0 : share(pair, channel, sum / count);
  }

  private static double share(PairContext pair, Channel channel, float weight) {
    return pair.spread().logShare(weight, pair.spread().column(channel));
  }
}
