package tawrmac.launcher;

import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A column's name as words, and what they say of its part in an event. */
record ColumnName(List<String> words) {
  private static final Set<String> FROM =
      set("source src from sender caller payer originator origin orig follower rater start u");
  private static final Set<String> TO =
      set(
          "target dst dest destination to recipient receiver callee payee beneficiary followee"
              + " followed friend contact ratee end i v");
  private static final Set<String> ACTORS =
      set(
          "user customer cust buyer client visitor member reviewer shopper student player listener"
              + " viewer reader author patient cardholder subscriber person employee account");
  private static final Set<String> THINGS =
      set(
          "item product movie film book song track artist album video article page business"
              + " restaurant merchant store shop stock sku asin isbn game app course job hotel"
              + " listing post question repo repository venue place ad anime recipe content");

  /** The commonest words for an end, which win a tie. */
  private static final Set<String> USUAL =
      set(
          "source src from sender caller payer originator user customer buyer u target dst dest"
              + " destination to recipient receiver callee payee beneficiary item product i");

  /** Parts that nodes of one kind play towards each other. */
  private static final Set<String> ROLES =
      set(
          "manager boss parent child winner loser citing cited seller mentor referrer referred"
              + " inviter invitee home away opponent partner other related previous next lender"
              + " borrower");

  private static final Set<String> TIMES = set("time timestamp ts datetime date at when t");

  /**
   * Words that make a column the identity of what the others name, and words that do so less
   * surely.
   */
  private static final Set<String> IDS = set("id ids no nr num number code key uuid guid idx node");

  private static final Set<String> NAMES = set("name title email address login url bank station");

  /** Words for what is said of an event, or for the event itself. */
  private static final Set<String> DETAILS =
      set(
          "session type category price rating score amount quantity count weight description text"
              + " comment country city age status label invoice order transaction event row line"
              + " index value note");

  private static final List<Set<String>> VOCABULARY =
      List.of(FROM, TO, ACTORS, THINGS, TIMES, IDS, NAMES, DETAILS);
  private static final Pattern BETWEEN_WORDS =
      Pattern.compile("[^\\p{L}]+|(?<=\\p{Ll})(?=\\p{Lu})");

  static ColumnName of(String name) {
    return new ColumnName(
        BETWEEN_WORDS
            .splitAsStream(name)
            .filter(word -> !word.isEmpty())
            .map(word -> word.toLowerCase(Locale.ROOT))
            .flatMap(ColumnName::parts)
            .toList());
  }

  /** CUSTOMERID and stockcode are two words each. */
  private static Stream<String> parts(String word) {
    for (int cut = 2; cut <= word.length() - 2 && !isKnown(word); cut++) {
      if (isKnown(word.substring(cut))
          && (isKnown(word.substring(0, cut))
              || List.of("date", "time", "timestamp").contains(word.substring(cut)))) {
        return Stream.of(word.substring(0, cut), word.substring(cut));
      }
    }
    return Stream.of(word);
  }

  /** How surely this is the source: 0 for not at all. */
  int asSource() {
    return has(TO) ? 0 : asEnd(FROM, ACTORS);
  }

  int asTarget() {
    return has(FROM) ? 0 : asEnd(TO, THINGS);
  }

  /** Whether this is a plain word for a time or a source, as a cell of data would not be. */
  boolean isHeading() {
    return !words.isEmpty() && (TIMES.containsAll(words) || (has(USUAL) && asSource() > 1));
  }

  int asTime() {
    return has(TIMES) && TIMES.containsAll(words)
        ? 6
        : has(TIMES) || has(Set.of("epoch", "unix", "day", "tstamp")) ? 1 : 0;
  }

  private int asEnd(Set<String> directions, Set<String> kinds) {
    if (!has(directions) && !has(kinds)) {
      return 0;
    }
    List<String> rest =
        words.stream()
            .filter(
                word ->
                    Stream.of(directions, ACTORS, THINGS, IDS)
                        .noneMatch(known -> known.contains(word)))
            .toList();
    return isDetail() || has(TIMES)
        ? 1
        : (rest.isEmpty() ? 6 : NAMES.containsAll(rest) ? 4 : 2)
            + (has(directions) && has(USUAL) && NAMES.containsAll(rest) ? 6 : 0)
            + (has(USUAL) ? 1 : 0);
  }

  boolean isDetail() {
    return has(DETAILS);
  }

  /**
   * Whether this and a target's name stand for different kinds of thing, such as user and movie.
   */
  boolean isOtherKindThan(ColumnName target) {
    if (target.has(THINGS)) {
      return target.words.stream().filter(THINGS::contains).noneMatch(words::contains);
    }
    return Stream.of(this, target)
            .allMatch(
                name ->
                    name.has(IDS)
                        && !name.has(FROM)
                        && !name.has(TO)
                        && !name.has(ROLES)
                        && !name.kind().isEmpty())
        && !(has(ACTORS) && target.has(ACTORS))
        && Collections.disjoint(kind(), target.kind());
  }

  /** The words that say what is named, without letters such as those of node_a. */
  List<String> kind() {
    return words.stream().filter(word -> word.length() > 1 && !IDS.contains(word)).toList();
  }

  private boolean has(Set<String> known) {
    return words.stream().anyMatch(known::contains);
  }

  private static boolean isKnown(String word) {
    return VOCABULARY.stream().anyMatch(known -> known.contains(word));
  }

  private static Set<String> set(String words) {
    return Set.of(words.split(" "));
  }
}
