package tawrmac.model.anomaly;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.times.PeriodText;

/**
 * Says in words what is strange about an event. A sentence states a fact, and comes only if that
 * fact is notable.
 *
 * @param columnNames the property that fills each column of the events' features
 */
public record AnomalyReasons(
    AnomalyModel model, TemporalGraph graph, PeriodText periods, List<String> columnNames) {
  /** A burst has at least this many events, at this many times the usual rate. */
  private static final int SHORTEST_BURST = 3;

  private static final double BURST_RATIO = 8;

  /**
   * People act in sessions, so a burst of events is named only from these log-odds of its part on.
   */
  private static final double NOTABLE_LOGIT = -4;

  /** A number is named if it lies this many spreads from the usual. */
  private static final double NOTABLE_DEVIATIONS = 3;

  /** The sentences of the strongest part come first. An ordinary event may have none. */
  public List<String> of(EventEvidence evidence) {
    SourceBehaviour past = new SourceBehaviour(graph, evidence.event(), evidence.source());
    return AnomalyPart.ALL.stream()
        .sorted(Comparator.comparingDouble(part -> -model.logit(evidence, part)))
        .flatMap(
            part ->
                switch (part) {
                  case TARGETS -> ofTargets(evidence, past).stream();
                  case RATE ->
                      model.logit(evidence, part) < NOTABLE_LOGIT
                          ? Stream.empty()
                          : burst(past, age -> true, past.sent(), "events").stream();
                  case NUMBERS ->
                      evidence.numbers().stream().flatMap(number -> ofNumber(number).stream());
                })
        .toList();
  }

  private List<String> ofTargets(EventEvidence evidence, SourceBehaviour past) {
    List<String> sentences = new ArrayList<>();
    if (SourceBehaviour.isFirstContact(graph, evidence.event())) {
      sentences.add("First contact");
      burst(past, past::wasFirstContact, past.targets(), "new partners")
          .or(() -> run(past))
          .ifPresent(sentences::add);
    }
    if (evidence.unlikely() > 1) {
      sentences.add("An unlikely target for this source");
    }
    return sentences;
  }

  /**
   * Of the spells that end with the event, names the one that the source's earlier rate explains
   * worst.
   *
   * @param counts which of the earlier events, by age, are of the kind in question
   * @param total how many of that kind the source has had
   */
  private Optional<String> burst(
      SourceBehaviour past, IntPredicate counts, int total, String things) {
    Optional<String> sentence = Optional.empty();
    double strongest = 0;
    for (int age = 1, count = 1; age <= past.size(); age++) {
      if (counts.test(age)) {
        count++;
        int earlier = total + 1 - count;
        double period = (past.lifetime() - past.gap(age)) / Math.max(1, earlier);
        double ratio = count * period / past.gap(age);
        // This is about minus the logarithm of the chance of so many, were they independent.
        double evidence = count * (Math.log(ratio) - 1);
        if (count >= SHORTEST_BURST
            && ratio >= BURST_RATIO
            && evidence > strongest
            && Double.isFinite(ratio)) {
          strongest = evidence;
          sentence =
              Optional.of(
                  count
                      + " "
                      + things
                      + " in "
                      + periods.length(past.gap(age))
                      + ", "
                      + (earlier > 0 ? "usually " + periods.rate(period) : "and none before"));
        }
      }
    }
    return sentence;
  }

  /** Many first contacts in a row, however slowly they came. */
  private static Optional<String> run(SourceBehaviour past) {
    int earlier = Math.min(SourceBehaviour.LATEST - 1, past.size());
    long count = 1 + IntStream.rangeClosed(1, earlier).filter(past::wasFirstContact).count();
    double usual = past.usualFirstContacts(earlier);
    return count < SHORTEST_BURST || past.size() == earlier || count < 2 * usual * (earlier + 1)
        ? Optional.empty()
        : Optional.of(
            count
                + " new partners in the last "
                + (earlier + 1)
                + " events, usually 1 in "
                + PeriodText.rounded(Math.rint(1 / usual)));
  }

  private Optional<String> ofNumber(EventNumber number) {
    return compared(
            number,
            number.source(),
            number.source().count() > 0 ? "this source's usual" : "the usual")
        .or(
            () ->
                number.link().count() == 0
                    ? Optional.empty()
                    : compared(number, number.link(), "this pair's usual"))
        .or(
            () ->
                number.target().count() == 0
                    ? Optional.empty()
                    : compared(number, number.target(), "this target's usual"));
  }

  private Optional<String> compared(EventNumber number, EventNumber.Usual usual, String whose) {
    if (Math.abs(number.deviations(usual)) < NOTABLE_DEVIATIONS) {
      return Optional.empty();
    }
    double value = number.column().plain(number.value());
    double median = number.column().plain(usual.median());
    String name = columnNames.get(number.column().index());
    String place =
        columnNames.indexOf(name) == columnNames.lastIndexOf(name)
            ? ""
            : "[" + (number.column().index() - columnNames.indexOf(name)) + "]";
    String start = "`" + name + place + "` is ";
    return Optional.of(
        value / median >= 2 && Double.isFinite(value / median)
            ? start + PeriodText.rounded(value / median) + " times " + whose
            : start
                + "about "
                + PeriodText.rounded(value)
                + ", and "
                + whose
                + " is "
                + PeriodText.rounded(median));
  }
}
