package tawrmac.procedures.sources;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.neo4j.graphdb.Entity;
import tawrmac.model.UserError;
import tawrmac.model.config.Spelling;
import tawrmac.model.times.Times;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.values.Names;

/**
 * The error for events of which a whole type has no time, so that skipping them is no remedy. It
 * says where the property is, and which keys would read it.
 */
final class MissingTimes {
  /** The events of each type whose surroundings are searched for the property. */
  private static final int SAMPLE = 10_000;

  private static final int MOST_PLACES = 3;

  private final EventSource source;
  private final EventReader reader;
  private final EventPattern pattern;
  private final Set<String> timedTypes = new HashSet<>();

  /** A sample of each type that has events, but none with a time. */
  private final Map<String, List<RawEvent>> untimed = new TreeMap<>();

  private final long count;

  /** Reads events until each type has shown a time. */
  MissingTimes(Call call, EventSource source, EventReader reader) {
    this.source = source;
    this.reader = reader;
    pattern = new EventPattern(call.tx(), source);
    EventOrienter ends = new EventOrienter(call, source, reader);
    Map<String, Long> counts = new TreeMap<>();
    int types = reader.types().size();
    try (Stream<RawEvent> events = reader.events()) {
      events
          .takeWhile(event -> timedTypes.size() < Math.max(1, types))
          .forEach(
              event -> {
                call.checkRunning();
                String type = types == 0 ? "" : event.type();
                if (ends.orient(event) == EventOrienter.Orientation.NONE) {
                  return;
                }
                if (!Times.itemsOf(event.time()).stream().allMatch(Times::isMissing)) {
                  timedTypes.add(type);
                } else if (counts.merge(type, 1L, Long::sum) <= SAMPLE) {
                  untimed.computeIfAbsent(type, none -> new ArrayList<>()).add(event);
                }
              });
    }
    untimed.keySet().removeAll(timedTypes);
    count = untimed.keySet().stream().mapToLong(type -> counts.getOrDefault(type, 0L)).sum();
  }

  /** Fails if all events of some type lack a time. */
  void check() {
    if (count > 0) {
      throw UserError.of(
          "%d events have no time in %s, which is all %s.%s",
          count,
          reader.timeExpression(),
          timedTypes.isEmpty()
              ? "of them"
              : "of the type `" + String.join("` and `", untimed.keySet()) + "`",
          advice());
    }
  }

  /** The sentences to append to an error; empty if every type has times. */
  String advice() {
    if (count == 0) {
      return "";
    }
    if (!(reader instanceof EntityReader)) {
      return source.query() == null
          ? " Project the property that holds it."
          : " Make the query return it.";
    }
    List<Map<String, Entity>> sample =
        untimed.values().stream().flatMap(List::stream).map(pattern::bind).toList();
    Set<String> nearby = new HashSet<>();
    sample.forEach(
        bound -> bound.values().forEach(entity -> entity.getPropertyKeys().forEach(nearby::add)));
    List<String> meant =
        source.timeProperties().stream()
            .map(name -> nearby.contains(name) ? name : Spelling.nearest(name, nearby).orElse(name))
            .toList();
    String moved = onNeighbours(sample, meant);
    String own = ownTimes(meant);
    return (moved.isEmpty() ? pattern.elsewhere(source.timeProperties()) : moved)
        + (moved.isEmpty() && own.isEmpty() ? " Give these events a time." : own)
        + (timedTypes.isEmpty() ? "" : " Or leave them out of `relationshipTypes`.");
  }

  /** Where the property lies if not on the events, and a query that reads it there. */
  private String onNeighbours(List<Map<String, Entity>> sample, List<String> names) {
    Set<String> places = new LinkedHashSet<>();
    Set<String> expressions = new LinkedHashSet<>();
    List<Entity> holders = new ArrayList<>();
    for (Map<String, Entity> bound : sample) {
      for (Map.Entry<String, Entity> part : bound.entrySet()) {
        Entity entity = part.getValue();
        String name = names.stream().filter(entity::hasProperty).findFirst().orElse(null);
        if (name != null && !part.getKey().equals(pattern.event())) {
          holders.add(entity);
          places.add(EventPattern.place(name, entity));
          expressions.add(part.getKey() + "." + Names.quote(name));
          break;
        }
      }
    }
    if (holders.isEmpty()) {
      return "";
    }
    String time =
        Stream.concat(
                timedTypes.stream().limit(1).map(type -> reader.timeExpression()),
                expressions.stream())
            .collect(Collectors.joining(", "));
    String query = pattern.query(time.contains(", ") ? "coalesce(" + time + ")" : time);
    String keys =
        "{eventQuery: "
            + EventPattern.literal(query)
            + (holders.size() < sample.size() ? ", missingTime: 'skip'}" : "}");
    return places.stream().limit(MOST_PLACES).collect(Collectors.joining())
        + pattern
            .asEventNode(holders.get(0))
            .map(
                node ->
                    " If each of those is an event, give {eventNode: "
                        + node
                        + "} in place of `relationshipTypes`.")
            .orElse("")
        + " To read the time from there, give "
        // Cypher would read a backslash in a name as the start of an escape.
        + (query.contains("\\") ? "an `eventQuery`" : keys)
        + " in place of `"
        + (source.eventNode() == null ? "relationshipTypes" : "eventNode")
        + "` and `timeProperty`."
        + (source.eventFeatures().isEmpty()
            ? ""
            : " Let it return the `relationshipProperties` as `features`.");
  }

  /** For each type, the events' own property that is likeliest to be the time. */
  private String ownTimes(List<String> meant) {
    List<String> found =
        untimed.values().stream()
            .flatMap(events -> Stream.ofNullable(pattern.bind(events.get(0)).get(pattern.event())))
            .flatMap(event -> likeliestTime(event.getAllProperties(), meant).stream())
            .distinct()
            .toList();
    if (found.isEmpty()) {
      return "";
    }
    List<String> names =
        Stream.concat(
                source.timeProperties().stream().filter(name -> !timedTypes.isEmpty()),
                found.stream())
            .map(EventPattern::literal)
            .toList();
    return " If their own `"
        + String.join("` or `", found)
        + "` holds the time, give {timeProperty: "
        + (names.size() == 1 ? names.get(0) : names)
        + "}.";
  }

  /** A near spelling comes first, then a date, and then the largest number. */
  private Optional<String> likeliestTime(Map<String, Object> properties, List<String> meant) {
    return new TreeMap<>(properties)
        .entrySet().stream()
            .filter(own -> size(own.getValue()) > Double.NEGATIVE_INFINITY)
            .max(
                Comparator.comparing(
                        (Map.Entry<String, Object> own) -> meant.contains(own.getKey()))
                    .thenComparingDouble(own -> size(own.getValue())))
            .map(Map.Entry::getKey);
  }

  /** A number's value. A date counts as more than any number, and what is no time as less. */
  private double size(Object value) {
    return Times.itemsOf(value).stream()
        .mapToDouble(
            item ->
                item instanceof Number number
                    ? number.doubleValue()
                    : source.times().readable(item, Times.Kind.DATE).isEmpty()
                        ? Double.NEGATIVE_INFINITY
                        : Double.POSITIVE_INFINITY)
        .min()
        .orElse(Double.NEGATIVE_INFINITY);
  }
}
