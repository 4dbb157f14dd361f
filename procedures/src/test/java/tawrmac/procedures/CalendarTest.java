package tawrmac.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Chances within a horizon on histories that follow the calendar, or some other cycle. */
class CalendarTest extends CypherTest {
  private static final LocalDateTime START = LocalDateTime.parse("2021-01-01T00:00");
  private static final String DATE = "datetime({epochSeconds: %s})";

  /** The pre-trained ranker is stored as it is, and only the activity model is fitted. */
  private static final String KEYS =
      "pretrained: true, maxEpochs: 0, preset: 'fast', refit: true, horizon: ";

  /** How the times are stored, as a Cypher expression around epoch seconds. */
  private String form = DATE;

  /** A customer's chance of an order at a time. */
  private interface Habit {
    double chance(int customer, LocalDateTime time);
  }

  /**
   * Steps through some days, so many hours at a time. With {@code churn}, 3% of the customers leave
   * after each order, those with the highest ids first.
   */
  private void orders(int customers, int days, int hours, boolean churn, Habit habit) {
    Random random = new Random(1);
    List<List<Integer>> events = new ArrayList<>();
    for (int customer = 0; customer < customers; customer++) {
      double left =
          churn ? Math.log((customer + 0.5) / customers) / Math.log(0.97) : Double.MAX_VALUE;
      for (int hour = 0; hour < 24 * days && left > 0; hour += hours) {
        if (random.nextDouble() < habit.chance(customer, START.plusHours(hour))) {
          events.add(List.of(customer, customers + customer % 5, hour));
          left--;
        }
      }
    }
    db.create(customers + 5, events);
    db.run(
        "MATCH ()-[r:SENT]->() SET r.at = " + form.formatted("($start + 3600 * r.at)"),
        "start",
        START.toEpochSecond(ZoneOffset.UTC));
  }

  /** The mean chance of the customers that a condition picks, at a time or, for null, now. */
  private double chance(@Nullable String time, String condition) {
    return db.number(
        "CALL tawrmac.activity.stream('m', {asOf: "
            + (time == null ? null : form.formatted("datetime('" + time + "').epochSeconds"))
            + "}) YIELD node, probability WHERE "
            + condition
            + " RETURN avg(probability)");
  }

  private double paying(@Nullable String time) {
    return chance(time, "node.id < 20");
  }

  /** The last invoices are those of November 2022, so "now" is past the 1st of December. */
  @ParameterizedTest
  @ValueSource(ints = {1, 15})
  void aPayingMonthlyCustomerIsLikelyToPayOnAnyDay(int billingDay) {
    orders(200, 699, 24, true, (customer, time) -> time.getDayOfMonth() == billingDay ? 1 : 0);
    db.train(
        "m",
        "preset: 'fast', pretrained: true, maxEpochs: 2, questionsPerEpoch: 1500, horizon:"
            + " duration('P1M')");

    for (String day :
        Arrays.asList(
            "2022-02-01",
            "2022-03-01",
            "2022-03-15",
            "2022-03-31",
            "2022-10-02",
            "2022-12-01",
            null)) {
      assertThat(paying(day)).as(day).isCloseTo(0.97, within(0.02));
      assertThat(chance(day, "node.id >= 190")).as(day).isLessThan(0.02);
    }
    assertThat(
            db.number(
                "CALL tawrmac.predict.stream('m', {topK: 1}) YIELD source, probability WHERE"
                    + " source.id < 20 RETURN avg(probability)"))
        .isCloseTo(0.97, within(0.04));
  }

  @Test
  void theMonthsOfAHorizonAreStoredAndBacktested() {
    orders(50, 699, 24, false, (customer, time) -> time.getDayOfMonth() == 1 ? 1 : 0);
    String horizon = "duration('P1M2DT3H')";
    db.train("first", KEYS + horizon);
    db.run(
        "CALL tawrmac.model.export('first') YIELD data CALL tawrmac.model.import('m', data) YIELD"
            + " modelName RETURN 1");

    assertThat(
            db.value(
                "CALL tawrmac.model.list('m') YIELD trainConfig RETURN trainConfig.horizon = "
                    + horizon))
        .isEqualTo(true);
    String acting = "CALL tawrmac.activity.stream($m) YIELD probability RETURN probability";
    assertSame(db.numbers(acting, "m", "m"), db.numbers(acting, "m", "first"));
    db.train("further", "initialModel: 'm', horizon: " + horizon);
    assertThatThrownBy(() -> db.train("n", "initialModel: 'm', horizon: duration('P32D')"))
        .hasMessageContaining("has P1MT51H");
    // A month of the mean length from this time would end before the invoices of 1 November.
    assertThat(
            db.number(
                "CALL tawrmac.backtest('m', {scorers: 'habits', asOf: datetime('2022-10-01T06:00'),"
                    + " horizon: duration('P1M')}) YIELD sources RETURN max(sources)"))
        .isEqualTo(50);
  }

  @ParameterizedTest
  @ValueSource(strings = {"%s", "%s * 1000"})
  @Tag("slow")
  void epochNumbersFollowTheMonthsToo(String epoch) {
    form = epoch;
    orders(200, 699, 24, true, (customer, time) -> time.getDayOfMonth() == 1 ? 1 : 0);
    db.train("m", KEYS + form.formatted("30 * 86400"));

    assertThat(paying("2022-09-02")).isGreaterThan(0.93);
    assertThat(paying("2022-10-01")).isGreaterThan(0.93);
    // Thirty days from here end before the next invoice.
    assertThat(paying("2022-10-01T12:00")).isLessThan(0.05);
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 12})
  @Tag("slow")
  void aQuarterlyOrYearlyCustomerIsDueInOneMonthOnly(int months) {
    orders(
        240,
        1500,
        24,
        true,
        (customer, time) ->
            time.getDayOfMonth() == 1 + customer % 28
                    && (time.getMonthValue() - customer) % months == 0
                ? 1
                : 0);
    db.train("m", KEYS + "duration('P1M')");

    String due = "(11 - node.id) % " + months + " = 0";
    assertThat(chance("2024-11-01", "node.id < 60 AND " + due)).isGreaterThan(0.9);
    assertThat(chance("2024-11-01", "node.id < 60 AND NOT " + due)).isLessThan(0.03);
  }

  @ParameterizedTest
  @ValueSource(strings = {DATE, "%s / 3600"})
  void nobodyIsExpectedAtTheWeekend(String stored) {
    form = stored;
    orders(100, 210, 24, false, (customer, time) -> isWorkingDay(time) ? 0.5 : 0);
    db.train("m", KEYS + (form.equals(DATE) ? "duration('P1D')" : "24"));

    assertThat(chance("2021-07-23", "true")).isCloseTo(0.5, within(0.07));
    assertThat(chance("2021-07-24", "true")).isLessThan(0.02);
    assertThat(chance("2021-07-25", "true")).isLessThan(0.02);
    assertThat(chance("2021-07-26", "true")).isCloseTo(0.5, within(0.07));
  }

  private static boolean isWorkingDay(LocalDateTime time) {
    return time.getDayOfWeek().getValue() <= 5;
  }

  @Test
  void chancesFollowOpeningHours() {
    orders(
        60,
        42,
        1,
        false,
        (customer, time) ->
            isWorkingDay(time) && time.getHour() >= 9 && time.getHour() < 17 ? 0.3 : 0);
    db.train("m", KEYS + "duration('PT1H')");

    assertThat(chance("2021-02-08T09:00", "true")).isCloseTo(0.3, within(0.1));
    assertThat(chance("2021-02-08T17:00", "true")).isLessThan(0.04);
    assertThat(chance("2021-02-06T11:00", "true")).isLessThan(0.04);
  }

  @Test
  @Tag("slow")
  void aSeasonIsExpectedBeforeItBegins() {
    orders(200, 1100, 24, false, (customer, time) -> time.getMonthValue() == 12 ? 0.08 : 0.01);
    db.train("m", KEYS + "duration('P14D')");

    assertThat(chance("2023-11-10", "true")).isCloseTo(1 - Math.pow(0.99, 14), within(0.06));
    // No order has shown the season yet on its first day.
    assertThat(chance("2023-12-01", "true")).isGreaterThan(0.45);
    assertThat(chance("2023-12-10", "true")).isCloseTo(1 - Math.pow(0.92, 14), within(0.12));
  }

  /**
   * Ten customers join each day. Those of the first ten days all come back near the end of
   * training, which makes a long silence look promising. Of the others, few ever do.
   */
  @Test
  void aSilenceThatTrainingHardlySawDoesNotRaiseAChance() {
    orders(
        700,
        70,
        24,
        false,
        (customer, time) -> {
          int days = time.getDayOfYear() - 1 - customer / 10;
          return days == 0 ? 1 : days < 0 ? 0 : customer < 100 && days > 40 ? 0.15 : 0.01;
        });
    db.train("m", KEYS + "duration('P14D')");

    String once = "COUNT { (node)-->() } = 1 AND ";
    assertThat(chance(null, once + "100 <= node.id < 300"))
        .isLessThan(chance(null, once + "node.id >= 500") + 0.03);
  }
}
