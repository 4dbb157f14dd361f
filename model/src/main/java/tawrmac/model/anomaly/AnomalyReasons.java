package tawrmac.model.anomaly;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.EventLog;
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
   * A number is always named from them on.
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
                          : burst(past, age -> true, past.sent(), "events")
                              .or(() -> firstBurst(past))
                              .stream();
                  case NUMBERS ->
                      evidence.numbers().stream().flatMap(number -> ofNumber(number).stream());
                })
        .toList();
  }

  private List<String> ofTargets(EventEvidence evidence, SourceBehaviour past) {
    List<String> sentences = new ArrayList<>();
    if (SourceBehaviour.isFirstContact(graph, evidence.event())) {
      sentences.add(
          metInContext(evidence.event())
              ? "First event of this type between the two"
              : "First contact");
      burst(past, past::wasFirstContact, past.targets(), "new partners")
          .or(() -> run(past))
          .ifPresent(sentences::add);
    }
    if (evidence.unlikely() > 1) {
      sentences.add("An unlikely target for this source");
    }
    return sentences;
  }

  /** Whether the event's ends had had an event of a type that the model does not predict. */
  private boolean metInContext(int event) {
    EventLog log = graph.log();
    Cutoff context = log.cutoffAt(event).context();
    return context != null
        && graph.context().areLinked(log.source(event), log.target(event), context);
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
          // A spell that fills all that was read may have begun long before, and so be its own
          // "usual".
          String usual =
              age == SourceBehaviour.READ
                  ? ""
                  : earlier > 0 ? ", usually " + periods.rate(period) : ", and none before";
          sentence =
              Optional.of(count + " " + things + " in " + periods.length(past.gap(age)) + usual);
        }
      }
    }
    return sentence;
  }

  /** A burst with which a source begins has no earlier rate to stand out from. */
  private Optional<String> firstBurst(SourceBehaviour past) {
    return past.sent() + 1 < SHORTEST_BURST || !past.isNew()
        ? Optional.empty()
        : Optional.of(
            "Its first "
                + (past.sent() + 1)
                + " events came within "
                + periods.length(past.lifetime()));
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

  /**
   * Where numbers vary widely, one may be strange by its ratio to the usual although it lies only a
   * few spreads away.
   */
  private Optional<String> ofNumber(EventNumber number) {
    String own = number.source().count() > 0 ? "this source's usual" : "the usual";
    if (isFar(number, number.source())) {
      return Optional.of(compared(number, number.source(), own));
    }
    if (number.link().count() > 0 && isFar(number, number.link())) {
      return Optional.of(compared(number, number.link(), "this pair's usual"));
    }
    if (number.target().count() > 0 && isFar(number, number.target())) {
      return Optional.of(compared(number, number.target(), "this target's usual"));
    }
    return model.logit(number.features(), AnomalyPart.NUMBERS) < NOTABLE_LOGIT
        ? Optional.empty()
        : Optional.of(compared(number, number.source(), own));
  }

  private static boolean isFar(EventNumber number, EventNumber.Usual usual) {
    return Math.abs(number.deviations(usual)) >= NOTABLE_DEVIATIONS;
  }

  private String compared(EventNumber number, EventNumber.Usual usual, String whose) {
    double value = number.column().plain(number.value());
    double median = number.column().plain(usual.median());
    String name = columnNames.get(number.column().index());
    String place =
        columnNames.indexOf(name) == columnNames.lastIndexOf(name)
            ? ""
            : "[" + (number.column().index() - columnNames.indexOf(name)) + "]";
    String start = "`" + name + place + "` is ";
    return value / median >= 2 && Double.isFinite(value / median)
        ? start + PeriodText.rounded(value / median) + " times " + whose
        : start
            + "about "
            + PeriodText.rounded(value)
            + ", and "
            + whose
            + " is "
            + PeriodText.rounded(median);
  }
}
