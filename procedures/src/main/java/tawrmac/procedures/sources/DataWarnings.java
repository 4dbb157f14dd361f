package tawrmac.procedures.sources;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.model.events.Category;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.FeatureTable;
import tawrmac.model.times.DateText;
import tawrmac.model.times.Times;
import tawrmac.procedures.values.FeatureShape;
import tawrmac.procedures.values.Schema;

/** What users should hear of their data. */
public final class DataWarnings {
  /** With this share of distinct values, among at least so many, a category is a key. */
  private static final double UNIQUE_SHARE = 0.9;

  private static final int FEWEST_VALUES = 20;

  /** Fewer than this share are nearly none. */
  private static final double NOTABLE_SHARE = 0.1;

  /** Rows looked at. */
  private static final int SAMPLE = 100_000;

  private DataWarnings() {}

  /** For a training. The loader has just read the log. */
  public static List<String> of(EventSource source, EventLoader loader, EventLog log) {
    List<String> warnings = new ArrayList<>(keys(source, loader, log));
    OutlierWarning.warning(loader, log).ifPresent(warnings::add);
    compactDates(loader.schema(), log).ifPresent(warnings::add);
    warnings.addAll(ofGaps(source, loader, log));
    if (source.readsClock() && source.config().get(EventKeys.MAX_STALENESS) == 0) {
      warnings.add(
          "A query reads the clock or draws random numbers, so its rows can change without a"
              + " commit. Every statement that uses this model therefore reads "
              + (source.config().get(EventKeys.APPEND_ONLY)
                  ? "the latest events"
                  : "all " + log.size() + " events")
              + " again. Set `maxStaleness` to allow older events, or filter by `asOf` instead.");
    }
    return warnings;
  }

  /** What is missing from the events, as it may also come to be after a training. */
  public static List<String> ofGaps(EventSource source, EventLoader loader, EventLog log) {
    List<String> warnings = new ArrayList<>(loader.featureWarnings());
    if (loader.skipped() > NOTABLE_SHARE * log.size()) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "%d events have no time and were skipped, beside %d that have one. If some types keep"
                  + " it under another name, give `timeProperty` a list.",
              loader.skipped(),
              log.size()));
    }
    Schema schema = loader.schema();
    for (int type = 0; type < schema.types().size(); type++) {
      int column = type;
      if (IntStream.range(0, log.size())
          .noneMatch(event -> log.features().get(event, column) == 1)) {
        warnings.add(
            "No event of the type `"
                + schema.types().get(type)
                + "` counts. Check its direction, its ends' labels and its time.");
      }
    }
    if (!source.nodeProperties().isEmpty()) {
      idle(
          source.nodeProperties(),
          schema.nodeFeatures(),
          0,
          log.nodes().features(),
          List.of(
              sample(log).map(log::source).distinct().toArray(),
              sample(log).map(log::target).distinct().toArray()),
          "node",
          warnings);
    }
    if (!schema.eventFeatures().isEmpty()) {
      idle(
          loader.reader().featureNames(),
          schema.eventFeatures(),
          schema.types().size(),
          log.features(),
          List.of(sample(log).toArray()),
          "event",
          warnings);
    }
    return warnings;
  }

  private static IntStream sample(EventLog log) {
    int count = Math.min(SAMPLE, log.size());
    return IntStream.range(0, count).map(i -> (int) ((long) i * log.size() / count));
  }

  private static Optional<String> compactDates(Schema schema, EventLog log) {
    if (schema.timeKind() != Times.Kind.NUMBER) {
      return Optional.empty();
    }
    List<String> times =
        sample(log).mapToObj(event -> String.valueOf(log.time(event).whole())).toList();
    return times.stream()
        .filter(DateText::isCompact)
        .findFirst()
        .filter(example -> DateText.areCompact(times))
        .map(
            example ->
                "The times look like dates written as digits, such as "
                    + example
                    + ", but are read as plain numbers, so each turn of a month or year is a long"
                    + " pause. Train a new model with timeFormat: '"
                    + DateText.compactPattern(example)
                    + "'.");
  }

  /** Warns of features that are nearly always absent, on each side, or that never vary. */
  private static void idle(
      List<String> names,
      List<FeatureShape> shapes,
      int start,
      FeatureTable table,
      List<int[]> sides,
      String owner,
      List<String> warnings) {

    for (int feature = 0; feature < names.size(); feature++) {
      int first = start + FeatureShape.total(shapes.subList(0, feature));
      int length = shapes.get(feature).width();
      IntPredicate has = row -> !Float.isNaN(table.get(row, first));
      if (sides.stream()
          .allMatch(rows -> IntStream.of(rows).filter(has).count() < NOTABLE_SHARE * rows.length)) {
        warnings.add(
            "Nearly every "
                + owner
                + " lacks the feature `"
                + names.get(feature)
                + "`, so it counts for next to nothing. Check its name, fill it in, or leave it"
                + " out.");
      } else if (sides.stream()
              .flatMapToInt(IntStream::of)
              .filter(has)
              .mapToObj(
                  row ->
                      IntStream.range(first, first + length)
                          .mapToObj(column -> table.get(row, column))
                          .toList())
              .distinct()
              .limit(2)
              .count()
          == 1) {
        warnings.add(
            "The feature `"
                + names.get(feature)
                + "` has one value wherever it is there, and an absent one counts as the mean, so"
                + " it says nothing. If it marks some "
                + owner
                + "s, give the others a value too.");
      }
    }
  }

  private static List<String> keys(EventSource source, EventLoader loader, EventLog log) {
    Schema schema = loader.schema();
    List<String> names =
        Stream.concat(
                categorical(source.nodeProperties(), schema.nodeFeatures()),
                categorical(loader.reader().featureNames(), schema.eventFeatures()))
            .toList();
    List<Category> categories = schema.layout(List.of()).categories();
    return IntStream.range(0, names.size())
        .filter(i -> isKey(categories.get(i), log))
        .mapToObj(
            i ->
                "`"
                    + names.get(i)
                    + "` is a category, but is unique on nearly every "
                    + (categories.get(i).onNodes() ? "node" : "event")
                    + ", so it says nothing of which are alike. Leave it out or, if it is a number"
                    + " written as text, convert it with toFloat().")
        .toList();
  }

  private static Stream<String> categorical(List<String> names, List<FeatureShape> shapes) {
    return IntStream.range(0, names.size())
        .filter(i -> shapes.get(i).categorical())
        .mapToObj(names::get);
  }

  private static boolean isKey(Category category, EventLog log) {
    int[] codes =
        IntStream.range(0, Math.min(SAMPLE, category.onNodes() ? log.nodes().size() : log.size()))
            .flatMap(row -> IntStream.of(category.codes(log, row)))
            .toArray();
    return codes.length >= FEWEST_VALUES
        && IntStream.of(codes).distinct().count() >= UNIQUE_SHARE * codes.length;
  }
}
