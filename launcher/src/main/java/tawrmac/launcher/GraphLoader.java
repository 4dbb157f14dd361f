package tawrmac.launcher;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.neo4j.driver.Value;

/** Loads events with Cypher, as {@code (:label {key})-[:type]->(:label {key})}. */
public final class GraphLoader {
  private static final int BATCH = 20_000;

  private GraphLoader() {}

  /** With two different labels, a key names one node as a source and another as a target. */
  public static void load(
      LocalServer server,
      List<Event> events,
      String sourceLabel,
      String targetLabel,
      Function<Event, String> typeOf) {
    Map<List<String>, String> ids = new HashMap<>();
    for (int from = 0; from < events.size(); from += BATCH) {
      List<Event> batch = events.subList(from, Math.min(events.size(), from + BATCH));
      List<List<String>> fresh =
          batch.stream()
              .flatMap(
                  event ->
                      Stream.of(
                          List.of(sourceLabel, event.source()),
                          List.of(targetLabel, event.target())))
              .filter(node -> !ids.containsKey(node))
              .distinct()
              .toList();
      List<String> created =
          server
              .value(
                  "UNWIND $nodes AS node CREATE (n:$(node[0]) {key: node[1]}) RETURN"
                      + " collect(elementId(n))",
                  "nodes",
                  fresh)
              .asList(Value::asString);
      IntStream.range(0, fresh.size()).forEach(i -> ids.put(fresh.get(i), created.get(i)));
      List<List<Object>> rows =
          batch.stream()
              .map(
                  event ->
                      Arrays.<Object>asList(
                          ids.get(List.of(sourceLabel, event.source())),
                          ids.get(List.of(targetLabel, event.target())),
                          typeOf.apply(event),
                          event.properties()))
              .toList();
      server.run(
          """
          UNWIND $rows AS row
          MATCH (a) WHERE elementId(a) = row[0]
          MATCH (b) WHERE elementId(b) = row[1]
          CREATE (a)-[r:$(row[2])]->(b) SET r = row[3]
          """,
          "rows",
          rows);
    }
  }
}
