package tawrmac.procedures.jobs;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.model.config.Components;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Category;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.Moment;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.inference.Explanation;
import tawrmac.model.inference.Reason;
import tawrmac.model.times.Times;
import tawrmac.procedures.serving.OpenModel;

/** Puts a pair's reasons into words. A reason that has no event or node to show is left out. */
final class Reasons {
  /** The latest events of a node whose categories are compared, as many as the model compares. */
  private static final int LATEST = 64;

  private final OpenModel model;
  private final int source;
  private final int target;
  private final Explanation explanation;

  /** The predicted events, and then those of the other types if there are any. */
  private final List<Past> pasts;

  /** The events of a graph before a cutoff. */
  private record Past(TemporalGraph graph, Cutoff cutoff) {
    /** A node's events, latest first. */
    IntStream eventsOf(int node) {
      Adjacency own = graph.adjacency(node);
      int degree = own.before(cutoff.events());
      return IntStream.range(0, degree).map(age -> own.event(degree - 1 - age));
    }

    IntStream latestPartners(int node) {
      return eventsOf(node).limit(LATEST).map(event -> graph.log().otherEnd(event, node));
    }
  }

  Reasons(OpenModel model, int source, int target, Explanation explanation) {
    this.model = model;
    this.source = source;
    this.target = target;
    this.explanation = explanation;
    Past predicted = new Past(model.graph(), model.cutoff());
    pasts =
        model.graph().hasContext()
            ? List.of(
                predicted,
                new Past(
                    model.graph().context(),
                    new NodeAtTime(source, model.cutoff()).inContext().cutoff()))
            : List.of(predicted);
  }

  /** The strongest first. */
  List<String> sentences() {
    return explanation.reasons().stream().map(this::sentence).flatMap(Optional::stream).toList();
  }

  private Optional<String> sentence(Reason reason) {
    String both = name(source) + " and " + name(target);
    return switch (reason.topic()) {
      case PAIR_EVENTS ->
          counted(past -> Explanation.pastEvents(past.graph(), source, target, past.cutoff()))
              .map(events -> both + " have had " + events + ".");
      case TARGET_EVENTS ->
          counted(past -> past.eventsOf(target))
              .map(events -> name(target) + " is active, with " + events + ".");
      case CATEGORY ->
          alike(model.predictor().model().spec().layout().categories().get(reason.category()));
      case SPREAD ->
          through(
                  Stream.concat(
                      explanation.spreadPaths().stream(),
                      pasts.stream().skip(1).flatMap(this::heaviestPath)))
              .map(
                  nodes ->
                      "A path leads from "
                          + name(source)
                          + " through "
                          + nodes
                          + " to "
                          + name(target)
                          + ".");
      case SIMILAR_SOURCES ->
          evidence(Components.SIMILAR_SOURCES)
              .map("Chosen by similar sources, such as %s."::formatted);
      case TRANSITIONS ->
          evidence(Components.TRANSITIONS).map("Often chosen soon after or before %s."::formatted);
      case FACTORS ->
          evidence(Components.FACTORS).map("Appeals to the same kind of source as %s."::formatted);
      case COOCCURRENCE ->
          names(
                  IntStream.of(
                      Explanation.sharedNeighbors(
                          model.graph(), source, target, model.cutoff(), Explanation.NAMED_NODES)))
              .map(nodes -> both + " share partners, such as " + nodes + ".");
      case WALKS ->
          through(explanation.meetingWalks().stream())
              .map(nodes -> "Walks from " + both + " meet by way of " + nodes + ".");
      case MEMORY -> Optional.of("When and how " + both + " have acted lately suits a link.");
    };
  }

  /** How many events there are, and the time of the latest, which comes first in each stream. */
  private Optional<String> counted(Function<Past, IntStream> eventsIn) {
    long count = pasts.stream().flatMapToInt(eventsIn).count();
    return pasts.stream()
        .flatMap(past -> eventsIn.apply(past).limit(1).mapToObj(past.graph().log()::time))
        .max(Comparator.<Moment>naturalOrder())
        .map(
            latest ->
                (count == 1 ? "1 event, at " : count + " events, the latest at ")
                    + Times.toCypher(latest, model.stored().schema().timeKind()));
  }

  private Optional<String> alike(Category category) {
    String property =
        "`" + model.loader().columnNames(category.onNodes()).get(category.first()) + "`";
    if (!category.onNodes()) {
      Set<Integer> own = eventCodes(category, source).boxed().collect(Collectors.toSet());
      return eventCodes(category, target).anyMatch(own::contains)
          ? Optional.of(
              name(source)
                  + " and "
                  + name(target)
                  + " have had events with the same "
                  + property
                  + ".")
          : Optional.empty();
    }
    String same = " has the same " + property + " as ";
    if (shareCode(category, source, target)) {
      return Optional.of(name(target) + same + name(source) + ".");
    }
    return partnersLike(category, source, target)
        .map(nodes -> name(target) + same + nodes + ", from the history of " + name(source) + ".")
        .or(
            () ->
                partnersLike(category, target, source)
                    .map(
                        nodes ->
                            name(source)
                                + same
                                + nodes
                                + ", from the history of "
                                + name(target)
                                + "."));
  }

  private IntStream eventCodes(Category category, int node) {
    return pasts.stream()
        .flatMapToInt(
            past ->
                past.eventsOf(node)
                    .limit(LATEST)
                    .flatMap(event -> IntStream.of(category.codes(past.graph().log(), event))));
  }

  /** The latest partners of one end that have a value of the category in common with the other. */
  private Optional<String> partnersLike(Category category, int end, int other) {
    return names(
        pasts.stream()
            .flatMapToInt(past -> past.latestPartners(end))
            .filter(partner -> partner != other && shareCode(category, partner, other)));
  }

  private boolean shareCode(Category category, int node, int other) {
    int[] codes = category.codes(model.graph().log(), other);
    return IntStream.of(category.codes(model.graph().log(), node))
        .anyMatch(code -> IntStream.of(codes).anyMatch(own -> own == code));
  }

  private Stream<Explanation.Route> heaviestPath(Past past) {
    return Explanation.spreadPaths(
        model.predictor().model(), past.graph(), new NodeAtTime(source, past.cutoff()), target, 1)
        .stream();
  }

  /** The inner nodes of the first route that has some, and does not return to the source. */
  private Optional<String> through(Stream<Explanation.Route> routes) {
    return routes
        .map(route -> route.nodes().subList(1, route.nodes().size() - 1))
        .filter(inner -> !inner.isEmpty() && !inner.contains(source))
        .findFirst()
        .map(inner -> inner.intStream().mapToObj(this::name).collect(Collectors.joining(" and ")));
  }

  private Optional<String> evidence(String component) {
    return names(IntStream.of(explanation.evidence().getOrDefault(component, new int[0])));
  }

  private Optional<String> names(IntStream nodes) {
    return nodes
        .distinct()
        .mapToObj(model::node)
        .flatMap(Optional::stream)
        .limit(Explanation.NAMED_NODES)
        .map(model.source()::nameOf)
        .reduce((a, b) -> a + ", " + b);
  }

  private String name(int node) {
    return model.node(node).map(model.source()::nameOf).orElse("a deleted node");
  }
}
