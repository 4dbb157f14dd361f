package tawrmac.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tawrmac.launcher.Event;

class ForecastMeasureTest {
  /** Events from "aX aY": a source letter and a target letter, at the times 0, 1 and so on. */
  private static List<Event> events(String text) {
    String[] pairs = text.split(" ", -1);
    return IntStream.range(0, pairs.length)
        .mapToObj(
            i -> new Event(pairs[i].substring(0, 1), pairs[i].substring(1), Map.of("time", i)))
        .toList();
  }

  private static List<String> named(Past past, Rule rule, String source, boolean newOnly) {
    List<Rule.Setting> settings = rule.settings();
    int number = past.number(source);
    // The last setting has the slowest decay.
    return past.best(
        number, settings.get(settings.size() - 1).apply(past).apply(number), newOnly, 2);
  }

  @Test
  void eachRuleNamesWhatItsDefinitionSays() {
    Past past = new Past(events("aX aX bX bY cZ dZ eZ fZ aW"), 9);
    assertThat(named(past, Rule.TRENDING, "a", false)).containsExactly("Z", "X");
    assertThat(named(past, Rule.HABITS, "a", false)).containsExactly("X", "W");
    assertThat(named(past, Rule.HABITS, "a", true)).containsExactly("Z", "Y");
    assertThat(named(past, Rule.ALSO_LINKED, "a", true)).containsExactly("Y", "Z");
    assertThat(named(past, Rule.EASE, "a", true)).startsWith("Y");
  }

  @Test
  void recallCountsKnownNodesOnlyAndWeighsSourcesEvenly() {
    String before = "aX bY cZ Xd ".repeat(25);
    Outlook outlook =
        new Outlook(
            new DataSet(
                "set", events(before + "aX aY dX bb qX cZ ".repeat(3) + "cX cX"), List.of()),
            0.835);
    assertThat(outlook.asOf()).isEqualTo(100);
    assertThat(outlook.truth(false))
        .isEqualTo(Map.of("a", Set.of("X", "Y"), "c", Set.of("Z"), "d", Set.of("X")));
    assertThat(outlook.truth(true)).isEqualTo(Map.of("a", Set.of("Y")));
    assertThat(outlook.recall(false, source -> List.of("X"))).isEqualTo((0.5 + 0 + 1) / 3);
  }

  @Test
  void aMatrixTimesItsInverseIsTheIdentity() {
    int size = 75;
    float[][] matrix = new float[size][size];
    for (int row = 0; row < size; row++) {
      for (int column = 0; column < size; column++) {
        matrix[row][column] = 1f / (1 + Math.abs(row - column));
      }
    }
    float[][] inverse = Stream.of(matrix).map(float[]::clone).toArray(float[][]::new);
    Ease.invert(inverse);
    for (int row = 0; row < size; row++) {
      for (int column = 0; column < size; column++) {
        double sum = 0;
        for (int i = 0; i < size; i++) {
          sum += (double) matrix[row][i] * inverse[i][column];
        }
        assertThat(sum).isCloseTo(row == column ? 1 : 0, within(1e-4));
      }
    }
  }
}
