package tawrmac.model.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import tawrmac.model.Logs;

class TemporalGraphTest {
  @Test
  void creationOrderDoesNotShow() {
    assertThat(describe(Logs.graph(Logs.parse("AB5 BC5 AC3"), 2)))
        .isEqualTo(describe(Logs.graph(Logs.parse("AC3 BC5 AB5"), 2)));
    assertThat(Logs.parse("AB5 AC3").time(0)).isEqualTo(Moment.of(3L));
  }

  @Test
  void timesStayExact() {
    EventLog log = Logs.parse("AB1.25 AB1.75");
    assertThat(log.before(Moment.of(1.75))).isEqualTo(1);
    assertThat(log.offset(1)).isEqualTo(0.5);
    assertThat(Moment.of(1_700_000_000_000_000_001L).minus(Moment.of(1_700_000_000_000_000_000L)))
        .isEqualTo(1);
    assertThat(Moment.of(Long.MAX_VALUE).minus(Moment.of(Long.MIN_VALUE))).isEqualTo(0x1p64);
    assertThat(Moment.of(Long.MAX_VALUE).plus(5)).isGreaterThan(Moment.of(Long.MAX_VALUE));
  }

  @Test
  void aBatchTakesInItsLastTie() {
    TemporalGraph graph = Logs.graph(Logs.parse("AB1 AB2 AC2 AD2 AB3 AB4 AB5"), 2);
    assertThat(List.of(graph.batchEnd(0), graph.batchEnd(1))).containsExactly(4, 6);
    assertThat(graph.batchesWithin(graph.log().before(Moment.of(2L)))).isZero();
  }

  @Test
  void theUnitIsTheMedianGapBetweenDistinctTimes() {
    assertThat(TimeScale.of(Logs.parse("AB0 AB0 AB1 AB4 AB104"), 0))
        .isEqualTo(new TimeScale(3, 104, 5));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5})
  void editingInPiecesEqualsBuildingAtOnceAndLeavesOlderGraphsAlone(long seed) {
    Random random = new Random(seed);
    List<String> events = new ArrayList<>(List.of("AB0"));
    TemporalGraph.Settings settings =
        new TemporalGraph.Settings(
            new TimeScale(1, 10, 90),
            1,
            4,
            seed % 2 == 0 ? Directedness.DIRECTED : Directedness.UNDIRECTED);
    TemporalGraph graph = TemporalGraph.of(Logs.parse("AB0"), settings);
    for (int round = 1; round < 80; round++) {
      EventBuffer added = new EventBuffer(0);
      for (int i = random.nextInt(4); i > 0; i--) {
        char source = (char) ('A' + random.nextInt(2 + round / 4));
        char target = (char) ('A' + random.nextInt(5));
        long time = random.nextInt(4) == 0 ? random.nextInt(round + 2) - 2 : round;
        added.add(source, target, Moment.of(time), new float[0], 0);
        events.add("" + source + target + time);
      }
      TemporalGraph older = graph;
      EventLog log = older.log();
      BitSet removed = new BitSet();
      while (removed.cardinality() < log.size() - 1 && random.nextInt(3) == 0) {
        removed.set(random.nextBoolean() ? removed.nextClearBit(0) : random.nextInt(log.size()));
      }
      removed.stream()
          .forEach(
              event ->
                  events.remove(
                      ""
                          + (char) log.nodes().id(log.source(event))
                          + (char) log.nodes().id(log.target(event))
                          + log.time(event).whole()));
      List<String> olderState = describe(older);
      graph = Logs.updated(older, log.edit(removed, added, id -> new float[0]));
      assertThat(describe(graph))
          .isEqualTo(describe(TemporalGraph.of(Logs.parse(String.join(" ", events)), settings)));
      assertThat(describe(older)).isEqualTo(olderState);
      for (int batches = 1;
          batches
              <= Math.min(older.batchesWithin(log.size()), graph.batchesWithin(graph.log().size()));
          batches++) {
        assertThat(graph.stamp(batches) == older.stamp(batches))
            .isEqualTo(older.batchEnd(batches - 1) <= graph.log().sharedWith(log));
      }
    }
  }

  /** A few hubs, so that most changes leave them a tail, and enough events to cross pages. */
  @ParameterizedTest
  @EnumSource(names = {"DIRECTED", "UNDIRECTED"})
  void tailsEqualASealedIndexAndShareWhatCameBefore(Directedness directedness) {
    Random random = new Random(1);
    TemporalGraph.Settings settings =
        new TemporalGraph.Settings(new TimeScale(1, 900, 900), 3, 50, directedness);
    TemporalGraph graph = TemporalGraph.of(Logs.random(1, 5, 980), settings);
    int tails = 0;
    for (long round = 0; round < 60; round++) {
      EventLog log = graph.log();
      EventBuffer added = new EventBuffer(1);
      for (int i = random.nextInt(5); i > 0; i--) {
        long time = 980 + round / 2 - (random.nextInt(6) == 0 ? random.nextInt(40) : 0);
        added.add(
            random.nextInt(6),
            random.nextInt(5 + (int) round / 4),
            Moment.of(time),
            new float[] {i},
            0);
      }
      BitSet removed = new BitSet();
      removed.set(log.size() - 1 - random.nextInt(30), round % 5 == 0);
      TemporalGraph older = graph;
      List<String> olderState = round % 10 == 0 ? describe(older) : null;
      graph = Logs.updated(older, log.edit(removed, added, id -> new float[] {0}));
      assertThat(describe(graph)).isEqualTo(describe(TemporalGraph.of(graph.log(), settings)));
      assertThat(olderState == null ? null : describe(older)).isEqualTo(olderState);
      Adjacency hub = graph.adjacency(0);
      tails += hub.start > 0 && hub.sealed.equals(older.adjacency(0).sealed) ? 1 : 0;
    }
    assertThat(tails).isGreaterThan(30);
  }

  @Test
  void anAppendSharesTheSealedPagesAlsoWhenEventsAreDividedByType() {
    EventBuffer events = new EventBuffer(1);
    LongStream.range(0, 5000)
        .forEach(at -> events.add(at % 7, at % 11, Moment.of(at / 3), new float[] {at % 2}, 0));
    EventLog log = EventLog.of(events, new EventBuffer(0), 0, id -> new float[0]);
    EventBuffer one = new EventBuffer(1);
    one.add(0, 99, Moment.of(4999L / 3), new float[] {1}, 0);
    EventLog later = log.edit(new BitSet(), one, id -> new float[0]);
    EventLog divided = log.withTargetTypes(List.of(0), null, 0);
    EventLog laterDivided = later.withTargetTypes(List.of(0), divided, later.sharedWith(log));
    assertThat(later.pages[3]).isSameAs(log.pages[3]);
    assertThat(laterDivided.pages[1]).isSameAs(divided.pages[1]);
    assertThat(laterDivided.context().pages[1]).isSameAs(divided.context().pages[1]);
    EventLog atOnce = later.withTargetTypes(List.of(0), null, 0);
    assertThat(laterDivided.sharedWith(atOnce)).isEqualTo(laterDivided.size()).isEqualTo(2501);
    assertThat(laterDivided.context().sharedWith(atOnce.context()))
        .isEqualTo(laterDivided.context().size())
        .isEqualTo(2500);
  }

  @Test
  void packedNumbersOfEveryWidthComeBackWhole() {
    Random random = new Random(1);
    for (int bits = 0; bits <= Long.SIZE; bits++) {
      long mask = bits == Long.SIZE ? -1 : (1L << bits) - 1;
      long[] values = random.longs(67).map(value -> (value & mask) - mask / 2).toArray();
      assertThat(IntStream.range(0, 67).mapToLong(new PackedLongs(values, 67)::get).toArray())
          .isEqualTo(values);
    }
  }

  /** Distances between entries are kept in 16 bits. */
  @Test
  void aTieAndAPauseInALinkMayBeLongerThanAnEntryCanSay() {
    EventBuffer events = new EventBuffer(0);
    LongStream.range(0, 70_000)
        .forEach(target -> events.add(0, target, Moment.of(1L), new float[0], 0));
    events.add(0, 1, Moment.of(2L), new float[0], 0);
    EventLog log = EventLog.of(events, new EventBuffer(0), 0, id -> new float[0]);
    Adjacency own = Logs.graph(log, 10).adjacency(0);
    assertThat(own.tieStart(69_999, log)).isZero();
    assertThat(IntStream.range(0, 70_001).filter(entry -> !own.isLatestOfLink(entry, 70_001)))
        .containsExactly(1);
  }

  @Test
  void pairLookUpsMatchAScan() {
    TemporalGraph graph = Logs.graph(Logs.random(3, 6, 200), 10);
    EventLog log = graph.log();
    for (int limit = 0; limit <= log.size(); limit += 7) {
      for (int pair = 0; pair < 36; pair++) {
        int source = pair / 6;
        int target = pair % 6;
        int expected =
            IntStream.range(0, limit)
                .filter(event -> log.source(event) == source && log.target(event) == target)
                .max()
                .orElse(-1);
        assertThat(graph.adjacency(source).latestWith(target, true, limit)).isEqualTo(expected);
      }
    }
  }

  /** All that a graph can say, in terms of the caller's ids. */
  private static List<String> describe(TemporalGraph graph) {
    EventLog log = graph.log();
    List<String> lines = new ArrayList<>();
    LatestLinks links = new LatestLinks(9);
    for (int event = 0; event < log.size(); event++) {
      lines.add(
          List.of(
                  log.nodes().id(log.source(event)),
                  log.nodes().id(log.target(event)),
                  log.offset(event),
                  log.cutoffAt(event),
                  graph.batchesWithin(event + 1))
              .toString());
    }
    for (int node : graph.nodesWhere(any -> graph.adjacency(any).before(log.size()) > 0)) {
      Adjacency own = graph.adjacency(node);
      for (int entry = 0; entry < own.before(log.size()); entry++) {
        Cutoff cutoff = log.cutoffAt(own.event(entry));
        lines.add(
            List.of(
                    own.event(entry),
                    log.nodes().id(own.partner(entry)),
                    own.isFirstContact(entry),
                    own.strength(entry),
                    own.weightedCount(0, entry + 1),
                    own.linksAmong(entry + 1, true),
                    IntStream.range(0, links.read(own, entry + 1, 9))
                        .mapToObj(links::event)
                        .toList(),
                    own.isLatestOfLink(entry, own.before(log.size())),
                    own.tieStart(entry, log),
                    own.latest(entry, false),
                    own.outgoingAmong(entry + 1),
                    graph.walkWeights().draw(own, entry + 1, 0.6),
                    own.latestWith(own.partner(entry), cutoff.events()),
                    graph.degree(node, cutoff.events()),
                    graph.isSource(node, cutoff),
                    graph.isTarget(node, cutoff))
                .toString());
      }
      boolean both = graph.directedness() == Directedness.UNDIRECTED;
      for (int link = 0; link < own.linksAmong(own.before(log.size()), both); link++) {
        Adjacency chooser = graph.adjacency(own.partner(own.firstContact(link, both)));
        int[] chosen = new int[own.placeAtPartner(link) + 1];
        chooser.copyTargets(0, chosen.length, chosen, 0);
        assertThat(chosen).endsWith(node);
      }
    }
    return lines;
  }

  @ParameterizedTest
  @EnumSource(Directedness.class)
  void votesMatchAPlainCount(Directedness directedness) {
    EventLog log = Logs.random(3, 6, 200);
    TemporalGraph graph =
        TemporalGraph.of(
            log, new TemporalGraph.Settings(new TimeScale(1, 10, 200), 1, 10, directedness));
    boolean both = directedness == Directedness.UNDIRECTED;
    for (int node = 0; node < 6; node++) {
      Adjacency own = graph.adjacency(node);
      for (int entry = 0; entry < own.before(log.size()); entry++) {
        int voter = own.partner(entry);
        int event = own.event(entry);
        long sent =
            IntStream.range(log.tieStart(Math.max(0, log.tieStart(event) - 10)), log.tieEnd(event))
                .filter(other -> log.source(other) == voter || (both && log.target(other) == voter))
                .count();
        assertThat(own.weightedCount(entry, entry + 1))
            .isCloseTo(both || !own.isOutgoing(entry) ? 1f / sent : 0, within(1e-3f));
      }
    }
  }
}
