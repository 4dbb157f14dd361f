package tawrmac.launcher;

import java.util.List;

/** How surely a column is the events' time, from least to most. */
enum TimeRank {
  NONE,
  /** Seconds since 1970 under a name that says nothing. */
  UNNAMED_EPOCHS,
  /** Numbers under a name such as year, or a date such as signup_date. */
  DOUBTFUL,
  /** Any dates, epochs under a name such as created, or numbers under one such as event_time. */
  POSSIBLE,
  /** Dates under a name such as created, or epochs under one such as event_time. */
  LIKELY,
  /**
   * Dates under a name such as event_time, or a column called time, whose bad values are errors.
   */
  NAMED,
  /** Numbers in a column called time, date or the like. */
  PLAIN_NUMBERS,
  PLAIN_EPOCHS,
  PLAIN_DATES;

  static TimeRank of(Column column, List<Column> all) {
    // Beside DAY, a TRANS_TIME of 1631 is a time of day, which does not order the events.
    boolean timeOfDay =
        column.name().mentionsTime()
            && column.values().couldBeClocks()
            && !column.name().isOfDays()
            && all.stream()
                .anyMatch(
                    other ->
                        other.name().isOfDays()
                            && !other.name().isDateOfNode()
                            && alone(other) != NONE);
    return timeOfDay ? NONE : alone(column);
  }

  private static TimeRank alone(Column column) {
    ColumnName name = column.name();
    ColumnValues values = column.values();
    if (name.isDateOfNode()) {
      return values.areTimes() ? DOUBTFUL : NONE;
    }
    if (values.areClocks()) {
      return NONE;
    }
    if (name.isId() && !values.areEpochs() && !values.areDates()) {
      return name.isOfDays() && values.areTimes() ? DOUBTFUL : NONE;
    }
    if (name.isPlainTime()) {
      return values.areTimes() ? byValues(values, PLAIN_DATES, PLAIN_EPOCHS, PLAIN_NUMBERS) : NAMED;
    }
    if (name.mentionsTime()) {
      return byValues(values, NAMED, LIKELY, POSSIBLE);
    }
    if (name.mentionsPeriod()) {
      return byValues(values, LIKELY, POSSIBLE, DOUBTFUL);
    }
    return byValues(values, POSSIBLE, name.isId() ? NONE : UNNAMED_EPOCHS, NONE);
  }

  private static TimeRank byValues(
      ColumnValues values, TimeRank dates, TimeRank epochs, TimeRank numbers) {
    if (values.areDates()) {
      return dates;
    }
    if (values.areEpochs()) {
      return epochs;
    }
    return values.areTimes() ? numbers : NONE;
  }
}
