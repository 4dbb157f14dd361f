package tawrmac.launcher;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The words that the names of columns are made of. */
final class ColumnWords {
  static final Set<String> FROM =
      set(
          "source src from sender caller payer originator origin orig follower rater start u home"
              + " winner citing exporter lender inviter referrer pickup");
  static final Set<String> TO =
      set(
          "target dst dest destination to recipient receiver callee payee beneficiary followee"
              + " followed friend contact ratee end i v away loser cited importer borrower invitee"
              + " referred dropoff");

  /** Directions that also bound ranges, as in start_page and end_page. */
  static final Set<String> BOUNDS = set("start end");

  /** Kinds of people that are kept in separate tables. */
  static final Set<String> PEOPLE = set("customer client patient student employee cardholder");

  static final Set<String> ACTORS =
      union(
          PEOPLE,
          "user buyer visitor member reviewer shopper player listener viewer reader author"
              + " subscriber person account actor guest household");

  /** Those who offer items. They are the target where no column names the item. */
  static final Set<String> SELLERS = set("business restaurant merchant store shop vendor supplier");

  static final Set<String> THINGS =
      union(
          SELLERS,
          "item product movie film book song track artist album video article page stock sku asin"
              + " isbn game app course job hotel listing post question repo repository venue place"
              + " ad anime recipe content location poi subreddit news paper show podcast beer wine"
              + " document candidate");

  /** Ways to reach a person. */
  static final Set<String> CONTACTS = set("email mail phone telephone tel mobile");

  /** Groups of items that are bought or seen together. */
  static final Set<String> BASKETS =
      set("basket cart transaction order invoice receipt bill purchase checkout session visit");

  /** The commonest words for an end, which win a tie. */
  static final Set<String> USUAL =
      set(
          "source src from sender caller payer originator origin user customer buyer u target dst"
              + " dest destination to recipient receiver callee payee beneficiary item product i");

  /** Parts that nodes of one kind play towards each other. */
  static final Set<String> ROLES =
      set(
          "manager boss supervisor parent child seller mentor opponent partner peer neighbor"
              + " neighbour counterparty other related similar previous prev next");

  static final Set<String> TIMES = set("time timestamp ts datetime date at when t");

  /** Words that make a column of numbers the time, if none has a plainer name. */
  static final Set<String> PERIODS =
      set("epoch unix utc tstamp step tick day week month year period created");

  /** Words that make a date say something of a node, or of what is yet to come. */
  static final Set<String> OTHER_DATES =
      set("birth birthday dob born signup registered registration release due expiry expires");

  /**
   * Words that make a column the identity of what the others name, and words that do so less
   * surely.
   */
  static final Set<String> IDS = set("id ids no nr num number code key uuid guid idx node");

  static final Set<String> NAMES =
      union(CONTACTS, "name title address login url bank card station ip");

  /** Words for what is said of an event, or for the event itself. */
  static final Set<String> DETAILS =
      set(
          "session type category price rating score amount quantity count weight description text"
              + " comment country city age status label invoice order transaction event row line"
              + " index value note port qty amt total stars");

  /** Words that make a plural an amount, as in num_items. */
  static final Set<String> COUNTS = set("n no nr num number count total qty quantity amount");

  /** Abbreviations and other languages, each with the words that it stands for. */
  private static final Map<String, String> ALIASES =
      aliases(
          "uid=user+id iid=item+id cust=customer usr=user prod=product txn=transaction"
              + " trx=transaction lineitem=item kunde=customer"
              + " kunden=customer benutzer=user nutzer=user artikel=item produkt=product"
              + " absender=sender empfänger=recipient von=from nach=to nummer=number datum=date"
              + " zeit=time uhrzeit=time zeitstempel=timestamp cliente=customer usuario=user"
              + " producto=product produto=product prodotto=product origen=origin"
              + " destino=destination fecha=date hora=time utilisateur=user produit=product"
              + " expéditeur=sender destinataire=recipient heure=time");

  private static final List<Set<String>> ALL =
      List.of(FROM, TO, ACTORS, THINGS, BASKETS, TIMES, IDS, NAMES, DETAILS, ALIASES.keySet());
  private static final Pattern BETWEEN_WORDS =
      Pattern.compile("[^\\p{L}]+|(?<=\\p{Ll})(?=\\p{Lu})");

  private ColumnWords() {}

  /** A name's words, in lower case. */
  static List<String> of(String name) {
    return BETWEEN_WORDS
        .splitAsStream(name)
        .filter(word -> !word.isEmpty())
        .map(word -> word.toLowerCase(Locale.ROOT))
        .flatMap(ColumnWords::parts)
        .flatMap(word -> Stream.of(ALIASES.getOrDefault(word, word).split("\\+")))
        .toList();
  }

  /** The singular of a word for who acts or for what is acted on; any other word as it is. */
  static String singular(String word) {
    return Stream.of(
            word,
            word.replaceFirst("s$", ""),
            word.replaceFirst("es$", ""),
            word.replaceFirst("ies$", "y"))
        .filter(form -> ACTORS.contains(form) || THINGS.contains(form))
        .findFirst()
        .orElse(word);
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

  private static boolean isKnown(String word) {
    return ALL.stream().anyMatch(known -> known.contains(word));
  }

  private static Set<String> set(String words) {
    return Set.of(words.split(" "));
  }

  private static Set<String> union(Set<String> known, String words) {
    return Stream.concat(known.stream(), set(words).stream())
        .collect(Collectors.toUnmodifiableSet());
  }

  private static Map<String, String> aliases(String pairs) {
    return set(pairs).stream()
        .map(pair -> pair.split("="))
        .collect(Collectors.toUnmodifiableMap(pair -> pair[0], pair -> pair[1]));
  }
}
