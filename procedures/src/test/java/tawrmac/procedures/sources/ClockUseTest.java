package tawrmac.procedures.sources;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The aliases exist only in Cypher 25, which the test database does not speak. */
class ClockUseTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          zoned_datetime()                                            | true
          LOCAL_DATETIME ( )                                          | true
          zoned_time({timezone: 'UTC'})                               | true
          local_time()                                                | true
          date.truncate(coalesce($unit, 'day'))                       | true
          datetime({timezone: [$z, 'UTC'][0]})                        | true
          datetime($options.zone)                                     | true
          zoned_datetime(r.at)                                        | false
          datetime.truncate('day', datetime(r.at), {timezone: 'UTC'}) | false
          datetime({timezone: coalesce($z, 'UTC'), year: r.year})     | false
          """)
  void theClockIsSeenWhateverItsSpelling(String expression, boolean reads) {
    Map<String, Object> parameters =
        expression.contains("$options")
            ? Map.of("options", Map.of("zone", Map.of("timezone", "UTC")))
            : Map.of();
    assertThat(ClockUse.in("MATCH ()-[r]->() RETURN " + expression + " AS time", parameters))
        .isEqualTo(reads);
  }

  @Test
  void aZoneMayComeThroughAVariable() {
    assertThat(ClockUse.in("WITH {timezone: 'UTC'} AS zone RETURN date(zone)", Map.of())).isTrue();
  }
}
