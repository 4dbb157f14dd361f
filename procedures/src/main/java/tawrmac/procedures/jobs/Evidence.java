package tawrmac.procedures.jobs;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.ResourceIterable;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Moment;
import tawrmac.model.inference.Explanation;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.sources.EventKeys;
import tawrmac.procedures.sources.EventSource;
import tawrmac.procedures.values.Times;

/**
 * Finds the real relationships behind events, which a log does not remember. An event from a query,
 * or one that is only in a projection, has none, and is shown as a map of its nodes and time.
 */
final class Evidence {
  private final OpenModel model;
  private final EventLog log;
  private final Map<List<Integer>, Map<Moment, List<Relationship>>> byPair = new HashMap<>();

  Evidence(OpenModel model) {
    this.model = model;
    log = model.timeline().log();
  }

  /** The events, in order, as distinct relationships or as maps. */
  List<Object> events(IntStream events, int limit) {
    return events
        .boxed()
        .flatMap(
            event ->
                relationships(event).isEmpty()
                    ? asMap(event).stream()
                    : relationships(event).stream().map(Object.class::cast))
        .distinct()
        .limit(limit)
        .toList();
  }

  /** A path if every step is a relationship, else the list of nodes. */
  Object route(Explanation.Route route) {
    List<Node> nodes =
        route.nodes().intStream().mapToObj(model::node).flatMap(Optional::stream).toList();
    List<Relationship> steps =
        route
            .events()
            .intStream()
            .mapToObj(event -> relationships(event).stream().findFirst())
            .flatMap(Optional::stream)
            .toList();
    return steps.size() == route.events().size() && nodes.size() == route.nodes().size()
        ? new WalkPath(nodes, steps)
        : nodes;
  }

  private Optional<Object> asMap(int event) {
    Object time = Times.toCypher(log.time(event), model.stored().schema().timeKind());
    return model
        .node(log.source(event))
        .flatMap(
            source ->
                model
                    .node(log.target(event))
                    .map(target -> Map.of("source", source, "target", target, "time", time)));
  }

  private List<Relationship> relationships(int event) {
    return byPair
        .computeIfAbsent(List.of(log.source(event), log.target(event)), this::read)
        .getOrDefault(log.time(event), List.of());
  }

  private Map<Moment, List<Relationship>> read(List<Integer> pair) {
    Map<Moment, List<Relationship>> byTime = new HashMap<>();
    Node source = model.node(pair.get(0)).orElse(null);
    Node target = model.node(pair.get(1)).orElse(null);
    EventSource events = model.source();
    if (source == null || target == null || events.query() != null) {
      return byTime;
    }
    Direction direction =
        switch (events.config().get(EventKeys.ORIENTATION)) {
          case "NATURAL" -> Direction.OUTGOING;
          case "REVERSE" -> Direction.INCOMING;
          default -> Direction.BOTH;
        };
    RelationshipType[] types =
        model.loader().reader().types().stream()
            .map(RelationshipType::withName)
            .toArray(RelationshipType[]::new);
    boolean fromSource = source.getDegree() <= target.getDegree();
    Node near = fromSource ? source : target;
    Node far = fromSource ? target : source;
    try (ResourceIterable<Relationship> all =
        near.getRelationships(fromSource ? direction : direction.reverse(), types)) {
      for (Relationship relationship : all) {
        if (relationship.getOtherNode(near).equals(far)) {
          events
              .times()
              .readable(
                  relationship.getProperty(events.config().get(EventKeys.TIME_PROPERTY), null))
              .forEach(
                  time ->
                      byTime.computeIfAbsent(time, unused -> new ArrayList<>()).add(relationship));
        }
      }
    }
    return byTime;
  }
}
