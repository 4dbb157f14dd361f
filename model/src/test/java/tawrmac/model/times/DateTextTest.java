package tawrmac.model.times;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DateTextTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2019-10-01 00:00:04 UTC                                     | 2019-10-01T00:00:04Z
          2013-6-4 9:05:00                                            | 2013-06-04T09:05:00Z
          2013/06/04 09:05                                            | 2013-06-04T09:05:00Z
          2013.6.4                                                    | 2013-06-04T00:00:00Z
          2013-06-04 09:05:00,123                                     | 2013-06-04T09:05:00.123Z
          2013-06-04 09:05:00.1234567 +02:00                          | 2013-06-04T07:05:00.1234567Z
          2013-06-04 09:05:00-07                                      | 2013-06-04T16:05:00Z
          2013-06-04 09:05:00 +0530 IST                               | 2013-06-04T03:35:00Z
          2013-06-04 09:05:00 America/New_York                        | 2013-06-04T13:05:00Z
          2013-06-04T09:05+02:00[Europe/Berlin]                       | 2013-06-04T07:05:00Z
          2013-06-04-09.05.00.000001                                  | 2013-06-04T09:05:00.000001Z
          20130604T090500Z                                            | 2013-06-04T09:05:00Z
          2013年6月4日 9:05                                           | 2013-06-04T09:05:00Z
          04/Jun/2013:09:05:00 -0700                                  | 2013-06-04T16:05:00Z
          Tue, 4 Jun 2013 09:05:00 -0700 (PDT)                        | 2013-06-04T16:05:00Z
          Tue, 04 Jun 2013 09:05:00 CDT                               | 2013-06-04T14:05:00Z
          Tue Jun  4 09:05:00 2013                                    | 2013-06-04T09:05:00Z
          Tue Jun 04 09:05:00 +0000 2013                              | 2013-06-04T09:05:00Z
          Tue Jun 04 09:05:00 CEST 2013                               | 2013-06-04T07:05:00Z
          Tue Jun 04 2013 09:05:00 GMT+0200 (Central European Time)   | 2013-06-04T07:05:00Z
          Tuesday, June 4th, 2013 at 12:05 a.m.                       | 2013-06-04T00:05:00Z
          04-JUN-2013 09.05.00.000 PM                                 | 2013-06-04T21:05:00Z
          Jun  4 2013  9:05:00:123PM                                  | 2013-06-04T21:05:00.123Z
          Sept. 4, 2013 9 PM                                          | 2013-09-04T21:00:00Z
          [04/Jun/2013:09:05:00 -0700]                                | 2013-06-04T16:05:00Z
          04JUN2013:09:05:00                                          | 2013-06-04T09:05:00Z
          2013:06:04 09:05:00                                         | 2013-06-04T09:05:00Z
          2013-06-04_09-05-00                                         | 2013-06-04T09:05:00Z
          2013/06/04-09:05:00.5                                       | 2013-06-04T09:05:00.5Z
          20130604-090500                                             | 2013-06-04T09:05:00Z
          20130604090500Z                                             | 2013-06-04T09:05:00Z
          2013-06-04T0905-0700                                        | 2013-06-04T16:05:00Z
          2013-06-04T09Z                                              | 2013-06-04T09:00:00Z
          2013-06-04 09:05:00 +0000 UTC                               | 2013-06-04T09:05:00Z
          2013-06-04 09:05 ACST                                       | 2013-06-03T23:35:00Z
          2013-06-04 UTC                                              | 2013-06-04T00:00:00Z
          2013-06-04 24:00:00                                         | 2013-06-05T00:00:00Z
          2016-12-31 23:59:60                                         | 2017-01-01T00:00:00Z
          09:05:00 04-Jun-2013                                        | 2013-06-04T09:05:00Z
          Tue Jun 4 09:05:00 2013 -0700                               | 2013-06-04T16:05:00Z
          Tuesday, 04-Jun-13 09:05:00 GMT                             | 2013-06-04T09:05:00Z
          Sun, 6 Nov 94 08:49:37 GMT                                  | 1994-11-06T08:49:37Z
          Jun 4, 2013 @ 09:05:00.000                                  | 2013-06-04T09:05:00Z
          4. März 2013                                                | 2013-03-04T00:00:00Z
          4 de junio de 2013                                          | 2013-06-04T00:00:00Z
          1er août 2013 9h05                                          | 2013-08-01T09:05:00Z
          25/03/2020 8:26                                             | 2020-03-25T08:26:00Z
          3/25/2020                                                   | 2020-03-25T00:00:00Z
          """)
  void aSpellingWithOneMeaningIsRead(String text, String instant) {
    assertThat(DateText.parse(text, DateText.Order.UNKNOWN)).isEqualTo(Instant.parse(instant));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "03/04/2020",
        "03.04.2020 10:00",
        "4-Jun-13",
        "13-06-04",
        "2020-13-45",
        "2021-02-29",
        "2020-03",
        "Jun 4 09:05:00",
        "2013-06-04 09:05 IST",
        "2013-06-04 09:05 CST",
        "2013-06-04 09:05 (PDT)",
        "2013-06-04 25:00",
        "2013-06-04 13:00 PM",
        "2013-06-04 9",
        "2013-06-04-05:00",
        "Mon, 4 Jun 2013",
        "-2013-06-04",
        "2013-06-04 to 2013-06-05",
        "10.0.0.1",
        "4 jui 2013",
        "Mon, 4 Jun 13",
        "2013-06-04 24:01",
        "2013-06-04 905",
        "2013-06-04-0500",
        "soon",
        ""
      })
  void anythingElseIsRefused(String text) {
    assertThat(DateText.parse(text, DateText.Order.UNKNOWN)).isNull();
  }

  @Test
  void whatTheJdkWritesIsReadBack() {
    Random random = new Random(1);
    for (int round = 0; round < 300; round++) {
      OffsetDateTime time =
          Instant.ofEpochSecond(random.nextLong(4_000_000_000L))
              .atOffset(ZoneOffset.ofTotalSeconds(900 * random.nextInt(-48, 49)));
      for (DateTimeFormatter format :
          List.of(
              DateTimeFormatter.ISO_OFFSET_DATE_TIME,
              DateTimeFormatter.RFC_1123_DATE_TIME,
              DateTimeFormatter.ofPattern("MMMM d, yyyy h:mm:ss a O", Locale.ENGLISH))) {
        assertThat(DateText.parse(format.format(time), DateText.Order.UNKNOWN))
            .as(format.format(time))
            .isEqualTo(time.toInstant());
      }
    }
  }
}
