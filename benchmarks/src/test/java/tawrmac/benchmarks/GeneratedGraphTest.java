package tawrmac.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tawrmac.model.events.EventLog;

class GeneratedGraphTest {
  private static List<String> events(long seed) {
    EventLog log = GeneratedGraph.of(seed).log();
    return IntStream.range(0, log.size())
        .mapToObj(
            event ->
                log.nodes().id(log.source(event))
                    + " "
                    + log.nodes().id(log.target(event))
                    + " "
                    + log.offset(event))
        .toList();
  }

  @Test
  void aSeedFixesTheGraph() {
    assertThat(events(1)).hasSizeGreaterThan(500).isEqualTo(events(1)).isNotEqualTo(events(2));
  }

  @Test
  void anAgeWithoutRecencyIsUniform() {
    Dice dice = new Dice(1);
    int[] counts = new int[4];
    IntStream.range(0, 40_000).forEach(i -> counts[dice.age(counts.length, 0)]++);
    assertThat(IntStream.of(counts)).allMatch(count -> Math.abs(count - 10_000) < 600);
  }
}
