package tawrmac.procedures.sources;

import it.unimi.dsi.fastutil.floats.FloatArrayList;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.model.events.Category;
import tawrmac.model.events.EventLog;
import tawrmac.procedures.values.FeatureShape;
import tawrmac.procedures.values.Schema;

/** What a training should say about its data. */
public final class DataWarnings {
  /** With this share of distinct values, among at least so many, a category is a key. */
  private static final double UNIQUE_SHARE = 0.9;

  private static final int FEWEST_VALUES = 20;

  /** Fewer than this share are nearly none. */
  private static final double NOTABLE_SHARE = 0.1;

  /** Rows looked at. */
  private static final int SAMPLE = 100_000;

  private DataWarnings() {}

  public static List<String> of(EventSource source, EventLoader loader, EventLog log) {
    List<String> warnings = new ArrayList<>(keys(source, loader, log));
    Strays.warning(loader, log).ifPresent(warnings::add);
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
    int[] sample =
        IntStream.range(0, Math.min(SAMPLE, log.size()))
            .map(i -> (int) ((long) i * log.size() / Math.min(SAMPLE, log.size())))
            .toArray();
    List<int[]> sides =
        List.of(
            IntStream.of(sample).map(log::source).distinct().toArray(),
            IntStream.of(sample).map(log::target).distinct().toArray());
    idle(
        source.nodeProperties(),
        schema.nodeFeatures(),
        0,
        log.nodes().features(),
        sides,
        "node",
        warnings);
    idle(
        loader.reader().featureNames(),
        schema.eventFeatures(),
        schema.types().size(),
        log.features(),
        List.of(sample),
        "event",
        warnings);
    return warnings;
  }

  /** Warns of features that are nearly always absent, on each side, or that never vary. */
  private static void idle(
      List<String> names,
      List<FeatureShape> shapes,
      int start,
      float[] table,
      List<int[]> sides,
      String owner,
      List<String> warnings) {
    int width = start + FeatureShape.total(shapes);
    for (int feature = 0; feature < names.size(); feature++) {
      int first = start + FeatureShape.total(shapes.subList(0, feature));
      int length = shapes.get(feature).width();
      IntPredicate has = row -> !Float.isNaN(table[row * width + first]);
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
              .mapToObj(row -> new FloatArrayList(table, row * width + first, length))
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
