package tawrmac.model.collaborative;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tawrmac.model.Logs;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventBuffer;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.LatestLinks;
import tawrmac.model.events.Moment;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.NodeTable;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.events.TimeScale;

class SpreadTest {
  private static TemporalGraph graph(EventLog log) {
    return TemporalGraph.of(
        log, new TemporalGraph.Settings(new TimeScale(1, 300, 300), 1, 10, Directedness.DIRECTED));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 9, 25})
  void everyChannelEqualsThePlainSumOverPaths(int nodes) {
    EventLog log = Logs.random(nodes, nodes, 400);
    TemporalGraph graph = graph(log);
    Spread spread = new Spread(new Degrees(), null);
    spread.use(Set.copyOf(Channel.ALL));
    Set<Channel> used = new HashSet<>();
    for (int event : new int[] {399, 0, 7, 150, 301}) {
      Cutoff cutoff = log.cutoffAt(event);
      spread.hold(graph, new NodeAtTime(log.source(event), cutoff));
      new PlainSpread(graph, log.source(event), cutoff.events())
          .sums.forEach(
              (channel, sums) -> {
                for (int node = 0; node < nodes; node++) {
                  double expected = sums.getOrDefault(node, 0.0);
                  assertThat((double) spread.weight(spread.slotOf(node), channel))
                      .as("%s on %d at %d", channel, node, event)
                      .isCloseTo(expected, within(1e-4 * expected));
                  if (expected > 0) {
                    used.add(channel);
                  }
                }
              });
    }
    assertThat(used).hasSize(nodes == 2 ? 1 : Channel.ALL.size());
  }

  /** A hop lands in at most four channels. */
  @Test
  void theHopsAtHubsStayWithinTheBudgets() {
    EventBuffer events = new EventBuffer(0);
    Random random = new Random(1);
    for (int i = 0; i < 300_000; i++) {
      // 200 hubs, which know each other and hundreds of others each.
      events.add(
          random.nextInt(200),
          random.nextInt(i % 2 == 0 ? 200 : 1_000_000),
          Moment.of((long) i),
          new float[0],
          0);
    }
    EventLog log = EventLog.of(events, new EventBuffer(0), 0, id -> new float[0]);
    NodeAtTime hub = new NodeAtTime(log.nodes().indexOf(0), log.cutoffAt(log.size() - 1));
    AtomicInteger hops = new AtomicInteger();
    Spread spread =
        new Spread(
            new Degrees(), (node, channel, weight, first, second, last) -> hops.incrementAndGet());
    spread.use(Set.copyOf(Channel.ALL));
    spread.hold(graph(log), hub);
    assertThat(spread.size()).isBetween(2000, Spread.MOST_NODES);
    assertThat(hops).hasValueBetween(Spread.MOST_NODES, 4 * Spread.MOST_NODES);
  }

  @Test
  void linksAreSoughtOnlyAmongTheLatestEvents() {
    Adjacency own = graph(Logs.parse("AB1 AC2 CA3 AD4 AD5 AC6" + " AD7".repeat(32))).adjacency(0);
    LatestLinks links = new LatestLinks(4);
    assertThat(IntStream.range(0, links.read(own, 7, 4)).map(links::event))
        .containsExactly(6, 5, 2, 0);
    // Three links may take 36 entries, which reach back to the third. Two may take only 24.
    assertThat(links.read(own, 38, 3)).isEqualTo(3);
    assertThat(links.read(own, 38, 2)).isEqualTo(1);
  }

  @Test
  void theHeaviestPathGoesThroughTheCustomerMostLikeTheSource() {
    // B bought both of A's products and then Z; C only one of them, long before Z.
    EventLog log = Logs.parse("CX1 CP2 CQ3 CZ4 BX5 BY6 BZ7 AX8 AY9");
    NodeTable nodes = log.nodes();
    List<IntArrayList> paths =
        new SpreadPaths(graph(log), new NodeAtTime(nodes.indexOf('A'), log.cutoff(Moment.of(10L))))
            .heaviestTo(nodes.indexOf('Z'), 10);
    assertThat(paths)
        .containsExactly(
            IntArrayList.of(8, 5, 6), IntArrayList.of(7, 4, 6), IntArrayList.of(7, 0, 3));
  }

  @Test
  void aBusySourcesEventsShareOneVote() {
    EventLog log = Logs.parse("AX1 AY1 AZ1 AW1 BX2 XB3 BX4");
    Adjacency own = graph(log).adjacency(log.nodes().indexOf('X'));
    assertThat(own.weightedCount(0, 4)).isEqualTo(0.25f + 1 + 0.5f);
    assertThat(own.weightedCount(1, 3)).isEqualTo(1);
  }
}
