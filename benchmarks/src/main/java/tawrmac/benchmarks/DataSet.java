package tawrmac.benchmarks;

import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.launcher.CsvTable;
import tawrmac.launcher.Event;
import tawrmac.launcher.Problem;

/**
 * A benchmark's events, in the order of their file.
 *
 * @param features the event properties that are features: `weight`, or the paper's edge features
 */
record DataSet(String name, List<Event> events, List<String> features) {

  /**
   * Reads source,target,time or the paper's u,i,ts, with any of weight, label, type and some
   * further numbers.
   */
  static DataSet read(String name, Path file, String... numbers) {
    List<CsvTable.Row> rows = CsvTable.read(file, null, ",").rows();
    List<String> header = rows.get(0).cells();
    boolean paperLayout = header.containsAll(List.of("u", "i", "ts"));
    int[] columns =
        (paperLayout ? Stream.of("u", "i", "ts") : Stream.of("source", "target", "time"))
            .mapToInt(header::indexOf)
            .toArray();
    if (IntStream.of(columns).anyMatch(column -> column < 0)) {
      throw new Problem(
          file + " must have the columns source,target,time or u,i,ts, but has " + header + ".");
    }
    Path npy =
        file.resolveSibling(file.getFileName().toString().replaceFirst("\\.csv(\\.gz)?$", ".npy"));
    double[][] edgeFeatures =
        paperLayout && header.contains("idx") && Files.exists(npy) ? NumpyMatrix.read(npy) : null;
    List<Event> events = new ArrayList<>();
    for (CsvTable.Row row : rows.subList(1, rows.size())) {
      Map<String, Object> properties = new HashMap<>();
      properties.put("time", number(row, columns[2]));
      for (String column :
          Stream.concat(Stream.of("weight", "label", "type"), Stream.of(numbers)).toList()) {
        if (header.contains(column)) {
          properties.put(
              column,
              column.equals("type")
                  ? row.cell(header.indexOf(column))
                  : number(row, header.indexOf(column)));
        }
      }
      if (edgeFeatures != null) {
        properties.put("features", edgeFeatures[(int) number(row, header.indexOf("idx"))]);
      }
      events.add(new Event(row.cell(columns[0]), row.cell(columns[1]), properties));
    }
    return new DataSet(
        name,
        events,
        Stream.of("weight", "features").filter(events.get(0).properties()::containsKey).toList());
  }

  private static double number(CsvTable.Row row, int column) {
    try {
      return Double.parseDouble(row.cell(column));
    } catch (NumberFormatException e) {
      throw new Problem(
          "Line " + row.line() + " has '" + row.cell(column) + "' where a number belongs.");
    }
  }

  List<Event> inTimeOrder() {
    return events.stream().sorted(Comparator.comparingDouble(DataSet::time)).toList();
  }

  /** The time of the first event after a share of the events and their ties. */
  double timeAfter(double share) {
    double[] times = events.stream().mapToDouble(DataSet::time).sorted().toArray();
    double last = times[(int) (share * (times.length - 1))];
    return DoubleStream.of(times)
        .filter(time -> time > last)
        .findFirst()
        .orElseThrow(() -> new Problem(name + " has no events after the cutoff. Lower --cutoff."));
  }

  /** Whether there is a {@link #timeAfter} this share. */
  boolean hasEventsAfter(double share) {
    List<Event> ordered = inTimeOrder();
    return time(ordered.get((int) (share * (ordered.size() - 1))))
        < time(ordered.get(ordered.size() - 1));
  }

  static double time(Event event) {
    return ((Number) requireNonNull(event.properties().get("time"))).doubleValue();
  }

  static String type(Event event) {
    return event.properties().getOrDefault("type", "EVENT").toString();
  }

  /** The event keys for training on this set. */
  Map<String, Object> keys() {
    return Map.of(
        "relationshipTypes",
        events.stream().map(DataSet::type).distinct().toList(),
        "timeProperty",
        "time",
        "relationshipProperties",
        features,
        "nodeKeyProperty",
        "key");
  }
}
