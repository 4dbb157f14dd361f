package tawrmac.model.collaborative;

import java.util.List;

/**
 * The kinds of walk whose end points a {@link Spread} adds up, each with the name of its feature.
 */
public enum Channel {
  /** One hop: the source's partners, by decayed count. */
  HABIT("habit", 0),
  /** Two hops, from all of the source's partners. */
  TWO("two", 1),
  /** Two hops, from its latest partners along their latest events. */
  TWO_LATELY("twoLately", 1),
  /** The other sources of its targets. */
  TWO_CO_SOURCE("twoFellow", 0),
  /** The targets of its partners. */
  TWO_ONWARD("twoOnward", 0),
  /** Its partners' events just before and after the one that they shared with it. */
  TWO_AROUND("twoAround", 1),
  /** Three hops, through the nodes most like the source. */
  THREE("three", 2),
  /** The same, with far more weight on the very likest. */
  THREE_MOST_SIMILAR("threeLikest", 0),
  /** Three hops, from its latest partners along the latest events. */
  THREE_LATELY("threeLately", 1),
  /** The targets of the other sources of its targets. */
  THREE_CO_SOURCE("threeFellow", 0),
  /** Whom the nodes most like the source have lately met for the first time. */
  THREE_FIRST("threeFirst", 1),
  /** What others did at about the time when they met one of its latest partners. */
  THREE_AROUND("threeAround", 1),
  /** What they did next. */
  THREE_AFTER("threeAfter", 0.5f);

  public static final List<Channel> ALL = List.of(values());

  public final String featureName;

  /** The channel's part in {@link SparseScores#shares}. */
  final float reachWeight;

  /** Its place in {@link #ALL}. */
  @SuppressWarnings("EnumOrdinal") // An index that is never stored.
  final int place = ordinal();

  Channel(String featureName, float reachWeight) {
    this.featureName = featureName;
    this.reachWeight = reachWeight;
  }
}
