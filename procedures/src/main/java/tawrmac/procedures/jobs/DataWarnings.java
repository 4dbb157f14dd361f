package tawrmac.procedures.jobs;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.model.events.Category;
import tawrmac.model.events.EventLog;
import tawrmac.procedures.sources.EventLoader;
import tawrmac.procedures.sources.EventSource;
import tawrmac.procedures.values.FeatureShape;
import tawrmac.procedures.values.Schema;

/** What a training should say about its data. */
final class DataWarnings {
  /** With this share of distinct values, among at least so many, a category is a key. */
  private static final double UNIQUE_SHARE = 0.9;

  private static final int FEWEST_VALUES = 20;

  /** Rows looked at for that. */
  private static final int SAMPLE = 100_000;

  private DataWarnings() {}

  static List<String> of(EventSource source, EventLoader loader, EventLog log) {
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
