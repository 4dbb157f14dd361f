package tawrmac.model.anomaly;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventBuffer;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Moment;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.events.TimeScale;
import tawrmac.model.times.PeriodText;

class AnomalyMathTest {
  private static List<double[]> rows(int count, double shift, Random random) {
    return Stream.generate(
            () -> new double[] {1, shift + random.nextGaussian(), random.nextGaussian() - shift})
        .limit(count)
        .toList();
  }

  private static double plainLoss(
      List<AnomalyPart.Weight> known,
      float[] weights,
      List<double[]> positives,
      List<double[]> negatives) {
    ToDoubleFunction<double[]> chance =
        row -> 1 / (1 + Math.exp(-weights[0] * row[0] - weights[1] * row[1] - weights[2] * row[2]));
    double loss = negatives.stream().mapToDouble(chance).map(p -> -Math.log(1 - p)).sum();
    loss +=
        0.1
            * negatives.size()
            * positives.stream().mapToDouble(chance).map(p -> -Math.log(p)).average().orElseThrow();
    return loss
        + IntStream.range(0, 3)
            .mapToDouble(i -> Math.pow(weights[i] - known.get(i).prior(), 2))
            .sum();
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.3, 1, 6})
  void noAllowedChangeOfAWeightLowersThePlainLoss(double shift) {
    Random random = new Random(1);
    List<double[]> positives = rows(50, shift, random);
    List<double[]> negatives = rows(400, 0, random);
    // The data would give the last weight the wrong sign.
    List<AnomalyPart.Weight> known =
        List.of(
            AnomalyPart.Weight.free(-5),
            AnomalyPart.Weight.rising(1),
            AnomalyPart.Weight.rising(0.4));
    float[] fitted = LogisticRegression.fit(known, positives, negatives);
    assertThat(fitted[2]).isCloseTo(0.1f, within(1e-5f));
    for (int i = 0; i < fitted.length; i++) {
      for (float change : i == 2 ? new float[] {0.02f} : new float[] {-0.02f, 0.02f}) {
        float[] other = fitted.clone();
        other[i] += change;
        assertThat(plainLoss(known, other, positives, negatives))
            .isGreaterThan(plainLoss(known, fitted, positives, negatives));
      }
    }
  }

  @Test
  void aPercentileIsTheShareOfOrdinaryEventsBelowAndGoesOnRising() {
    float[] ordinary = new float[999];
    IntStream.range(0, ordinary.length).forEach(i -> ordinary[i] = (float) Math.sqrt(i));
    AnomalyModel model = new AnomalyModel(0, List.of(), List.of(), ordinary);
    for (double logit : new double[] {-9, 0.5, 10.01, 31, 50}) {
      long below = IntStream.range(0, ordinary.length).filter(i -> ordinary[i] < logit).count();
      assertThat(model.percentile(logit))
          .isCloseTo(below / 999.0, within(0.002))
          .isLessThan(model.percentile(logit + 0.1))
          .isBetween(0.0, 1.0);
    }
  }

  @Test
  void equalEventsAreNotMoreSurprisingThanEachOther() {
    AnomalyModel model =
        new AnomalyModel(0, List.of(), List.of(), new float[0]).withOrdinary(new double[500]);
    assertThat(List.of(model.percentile(-1e-6), model.percentile(1e-6)))
        .allMatch(share -> share < 0.01);
  }

  @Test
  void aRatesFeaturesArePlainCounts() {
    // Node 0 sends at these times, and the short window is 1 long.
    double[] times = {0, 200, 200.4, 200.9, 700, 999.2, 999.4, 999.6, 999.8, 999.9, 1000, 1000};
    EventBuffer events = new EventBuffer(0);
    DoubleStream.of(times).forEach(time -> events.add(0, 1, Moment.of(time), new float[0], 0));
    TemporalGraph graph =
        TemporalGraph.of(
            EventLog.of(events, new EventBuffer(0), 0, id -> new float[0]),
            new TemporalGraph.Settings(new TimeScale(1, 1000, 12), 0, 10, Directedness.DIRECTED));
    assertThat(Arrays.copyOf(new SourceBehaviour(graph, 11).ofRate(), 4))
        .containsExactly(
            new double[] {1, Math.log(6), Math.log(6 / (1 + 5 / 999.0)), Math.log(6 / 3.0)},
            within(1e-9));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1 | 900 | 15 minutes | 4 an hour",
        "1000 | 604800000 | 7 days | 1 a week",
        "1 | 0.25 | 0.25 seconds | 4 a second",
        "1 | 1e8 | 3 years | 1 in 3 years",
        " | 1234 | 1,200 time units | 1 in 1,200 time units"
      })
  void periodsAndRatesAreRoundedIntoWords(
      Double perSecond, double period, String length, String rate) {
    PeriodText text =
        new PeriodText(perSecond == null ? OptionalDouble.empty() : OptionalDouble.of(perSecond));
    assertThat(List.of(text.length(period), text.rate(period))).containsExactly(length, rate);
  }
}
