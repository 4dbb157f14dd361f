package tawrmac.procedures.sources;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.model.UserError;
import tawrmac.model.format.SavedModel;
import tawrmac.model.times.Times;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.values.FeatureShape;
import tawrmac.procedures.values.Names;
import tawrmac.procedures.values.PropertyEncoder;
import tawrmac.procedures.values.Schema;

/** Finds the shape of a source's events from the first values that it has. */
final class SchemaFinder {
  private static final int MAX_TYPES = 256;

  /** The items that are read to centre and scale a feature of times or Points. */
  private static final int SAMPLE = 100_000;

  private final Call call;
  private final EventSource source;
  private final EventReader reader;

  SchemaFinder(Call call, EventSource source, EventReader reader) {
    this.call = call;
    this.source = source;
    this.reader = reader;
  }

  /** The schema for a new model. A query's types are read only if asked for. */
  Schema find(boolean byType) {
    Names.require(
        "feature",
        source.config().get(EventKeys.CATEGORICAL),
        Stream.concat(reader.featureNames().stream(), source.nodeProperties().stream()).toList());
    List<String> types = byType && source.query() != null ? queriedTypes() : reader.types();
    Times.Kind kind =
        first(
                this::events,
                event ->
                    Times.itemsOf(event.time()).stream()
                        .filter(time -> !Times.isMissing(time))
                        .findFirst()
                        .map(
                            time ->
                                source
                                    .times()
                                    .read(
                                        requireNonNull(time),
                                        null,
                                        () -> "The time of " + event.describe(),
                                        reader.timeExpression())
                                    .kind()))
            .orElseGet(
                () -> {
                  new MissingTimes(call, source, reader).check();
                  return Times.Kind.NUMBER;
                });
    Schema schema =
        new Schema(
            kind, types.size() > 1 ? types : List.of(), eventFeatures(), nodeFeatures(), updates());
    int widest = Math.max(schema.eventWidth(), Math.max(schema.nodeWidth(), schema.updateWidth()));
    if (widest > SavedModel.MAX_FEATURES) {
      throw UserError.of(
          "An event or node has %d feature values, and the limit is %d. Use fewer or shorter"
              + " features.",
          widest, SavedModel.MAX_FEATURES);
    }
    return schema;
  }

  /**
   * A model's schema, divided among this source's features, which may be other than in training.
   */
  Schema adapt(Schema trained) {
    Schema schema =
        new Schema(
            trained.timeKind(),
            trained.types(),
            reader.featureNames().size() == trained.eventFeatures().size()
                ? trained.eventFeatures()
                : FeatureShape.encodedAs(eventFeatures(), trained.eventFeatures())
                    .orElseThrow(() -> mismatch(trained)),
            source.nodeProperties().size() == trained.nodeFeatures().size()
                ? trained.nodeFeatures()
                : FeatureShape.encodedAs(nodeFeatures(), trained.nodeFeatures())
                    .orElseThrow(() -> mismatch(trained)),
            trained.updates());
    boolean unknownUpdates =
        source.config().has(EventKeys.NODE_EVENTS) && trained.updateWidth() == 0;
    if (schema.eventWidth() != trained.eventWidth()
        || schema.nodeWidth() != trained.nodeWidth()
        || !schema.layout(List.of()).equals(trained.layout(List.of()))
        || unknownUpdates) {
      throw mismatch(trained);
    }
    return schema;
  }

  private static UserError mismatch(Schema trained) {
    return UserError.of(
        "The model was trained on %d event, %d node and %d node-event feature values, which the"
            + " given features do not match. Give features of the same lengths and types, or train"
            + " a new model.",
        FeatureShape.total(trained.eventFeatures()), trained.nodeWidth(), trained.updateWidth());
  }

  private List<FeatureShape> eventFeatures() {
    List<String> names = reader.featureNames();
    return IntStream.range(0, names.size())
        .mapToObj(
            i ->
                shape(
                    names.get(i),
                    false,
                    "event",
                    this::events,
                    event -> Stream.ofNullable(event.feature(i))))
        .toList();
  }

  private List<FeatureShape> nodeFeatures() {
    return source.nodeProperties().stream()
        .map(
            name ->
                shape(
                    name,
                    true,
                    "node with an event",
                    this::events,
                    event ->
                        Stream.of(event.source(), event.target())
                            .flatMap(node -> Stream.ofNullable(reader.nodeProperty(node, name)))))
        .toList();
  }

  private FeatureShape updates() {
    if (!source.config().has(EventKeys.NODE_EVENTS)) {
      return new FeatureShape(0, false);
    }
    FeatureShape shape =
        shape(
            "features",
            true,
            "row of `nodeEvents`",
            new QueryReader(call.tx(), source)::updates,
            row -> Stream.ofNullable(row.feature(0)));
    // Node updates cannot be categories.
    return shape.categorical() ? new FeatureShape(shape.width(), false) : shape;
  }

  private FeatureShape shape(
      String name,
      boolean onNode,
      String owner,
      Supplier<Stream<RawEvent>> events,
      Function<RawEvent, Stream<Object>> valuesOf) {
    Function<RawEvent, Stream<Object>> present =
        valuesOf.andThen(
            values -> values.filter(value -> !PropertyEncoder.itemsOf(value).isEmpty()));
    Object first =
        first(events, present.andThen(Stream::findFirst))
            .orElseThrow(
                () ->
                    UserError.of(
                        "No %s has the feature `%s`. %s",
                        owner, name, adviceOnAbsent(name, onNode)));
    FeatureShape shape =
        FeatureShape.of(first, source.config().get(EventKeys.CATEGORICAL).contains(name), onNode);
    if (shape.categorical() || !FeatureShape.needsSample(first)) {
      return shape;
    }
    try (Stream<RawEvent> all = events.get()) {
      return FeatureShape.fit(all.flatMap(present).limit(1 + SAMPLE / shape.width()).toList());
    }
  }

  /** Looks for a node's feature on the events, and for an event's on their nodes. */
  private String adviceOnAbsent(String name, boolean onNode) {
    Function<RawEvent, Optional<Object>> otherPlace =
        event ->
            onNode
                ? Optional.ofNullable(event.property(name))
                : Stream.of(event.source(), event.target())
                    .flatMap(node -> Stream.ofNullable(reader.nodeProperty(node, name)))
                    .findFirst();
    if (!(reader instanceof EntityReader) || first(this::events, otherPlace).isEmpty()) {
      return "Check its name, or leave it out.";
    }
    return onNode
        ? "It is on the events: name it in `relationshipProperties` instead."
        : "It is on their nodes: name it in `featureProperties` instead.";
  }

  private List<String> queriedTypes() {
    try (Stream<RawEvent> all = events()) {
      List<String> types =
          all.map(RawEvent::type).distinct().limit(MAX_TYPES + 1).sorted().toList();
      if (types.size() > MAX_TYPES) {
        throw UserError.of(
            "The query's `type` column has more than %d values. Give it a few kinds of event.",
            MAX_TYPES);
      }
      return types;
    }
  }

  /** The events that count. */
  private Stream<RawEvent> events() {
    EventOrienter ends = new EventOrienter(call, source, reader);
    return reader
        .events()
        .filter(
            event -> {
              call.checkRunning();
              return ends.orient(event) != EventOrienter.Orientation.NONE;
            });
  }

  private static <T> Optional<T> first(
      Supplier<Stream<RawEvent>> events, Function<RawEvent, Optional<T>> valueOf) {
    try (Stream<RawEvent> stream = events.get()) {
      return stream.map(valueOf).flatMap(Optional::stream).findFirst();
    }
  }
}
