package tawrmac.procedures.jobs;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Moment;
import tawrmac.model.inference.Explanation;
import tawrmac.model.times.Times;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.sources.EventKeys;
import tawrmac.procedures.sources.EventNode;
import tawrmac.procedures.sources.EventSource;
import tawrmac.procedures.values.Nodes;

/**
 * Finds the real relationships behind events, which a log does not remember. An event from a query,
 * or one that is only in a projection, has none, and is shown as a map of its nodes and time. An
 * event node is shown as the path through it.
 */
final class Evidence {
  private final Transaction tx;
  private final OpenModel model;
  private final EventLog log;
  private final Map<List<Integer>, Map<Moment, List<Relationship>>> byPair = new HashMap<>();

  Evidence(Transaction tx, OpenModel model, EventLog log) {
    this.tx = tx;
    this.model = model;
    this.log = log;
  }

  /** The events, in order, as distinct relationships or as maps. */
  List<Object> events(IntStream events, int limit) {
    return events
        .boxed()
        .flatMap(event -> shown(event))
        .<Object>map(item -> item)
        .distinct()
        .limit(limit)
        .toList();
  }

  private Stream<?> shown(int event) {
    if (model.source().eventNode() != null) {
      return model
          .node(log.source(event))
          .map(source -> path(source, legs(event, source)))
          .stream();
    }
    return relationships(event).isEmpty() ? asMap(event).stream() : relationships(event).stream();
  }

  /** A path if every step is in the store, else the list of nodes. */
  Object route(Explanation.Route route) {
    List<Node> nodes =
        route.nodes().intStream().mapToObj(model::node).flatMap(Optional::stream).toList();
    List<Relationship> steps = new ArrayList<>();
    for (int step = 0; step < route.events().size(); step++) {
      int event = route.events().getInt(step);
      List<Relationship> some =
          nodes.size() < route.nodes().size()
              ? List.of()
              : model.source().eventNode() != null
                  ? legs(event, nodes.get(step))
                  : relationships(event).stream().limit(1).toList();
      if (some.isEmpty()) {
        return nodes;
      }
      steps.addAll(some);
    }
    return path(nodes.get(0), steps);
  }

  private static WalkPath path(Node start, List<Relationship> steps) {
    List<Node> nodes = new ArrayList<>(List.of(start));
    steps.forEach(step -> nodes.add(step.getOtherNode(nodes.get(nodes.size() - 1))));
    return new WalkPath(nodes, steps);
  }

  /**
   * The two relationships from one end of an event through its event node; none if they are gone.
   */
  private List<Relationship> legs(int event, Node from) {
    EventNode shape = requireNonNull(model.source().eventNode());
    long to = model.id(log.otherEnd(event, log.nodes().indexOf(Nodes.id(from))));
    return Nodes.find(tx, log.origin(event))
        .map(
            node -> {
              List<Relationship> all =
                  Stream.of(shape.toSource(), shape.toTarget())
                      .flatMap(leg -> leg.from(node).stream())
                      .toList();
              return LongStream.of(Nodes.id(from), to)
                  .mapToObj(
                      end ->
                          all.stream()
                              .filter(leg -> Nodes.id(leg.getOtherNode(node)) == end)
                              .findFirst())
                  .flatMap(Optional::stream)
                  .toList();
            })
        .filter(legs -> legs.size() == 2)
        .orElse(List.of());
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

  /** Where only some types are predicted, a log holds either those or the others. */
  private List<String> typesOfLog() {
    List<String> predicted = model.predictor().model().config().get(ModelKeys.TARGET_TYPE);
    return model.loader().reader().types().stream()
        .filter(
            type ->
                !model.graph().hasContext() || predicted.contains(type) == (log.context() != null))
        .toList();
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
    // Late outliers are in the log at this time.
    Moment newest = model.graph().log().newest();
    if (source == null || target == null || events.query() != null) {
      return byTime;
    }
    Direction direction =
        switch (events.config().get(EventKeys.ORIENTATION)) {
          case "NATURAL" -> Direction.OUTGOING;
          case "REVERSE" -> Direction.INCOMING;
          default -> Direction.BOTH;
        };

    try {
      boolean fromSource = source.getDegree() <= target.getDegree();
      Node near = fromSource ? source : target;
      Node far = fromSource ? target : source;
      for (Relationship relationship :
          Nodes.relationships(near, fromSource ? direction : direction.reverse(), typesOfLog())) {
        if (relationship.getOtherNode(near).equals(far)) {
          events
              .times()
              .readable(
                  Nodes.firstProperty(relationship, events.timeProperties()),
                  model.stored().schema().timeKind())
              .forEach(
                  time ->
                      byTime
                          .computeIfAbsent(
                              time.compareTo(newest) > 0 && !model.hasAsOf() ? newest : time,
                              unused -> new ArrayList<>())
                          .add(relationship));
        }
      }
    } catch (NotFoundException deletedMeanwhile) {
      byTime.clear();
    }
    return byTime;
  }
}
