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
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.values.Features;
import tawrmac.procedures.values.Schema;
import tawrmac.procedures.values.Times;

/** Finds the shape of a source's events from the first values that it has. */
final class SchemaFinder {
  private final Call call;
  private final EventSource source;
  private final EventReader reader;

  SchemaFinder(Call call, EventSource source, EventReader reader) {
    this.call = call;
    this.source = source;
    this.reader = reader;
  }

  /** The schema for a new model. */
  Schema find() {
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
            .orElse(Times.Kind.NUMBER);
    Schema schema =
        new Schema(
            kind,
            reader.types().size() > 1 ? reader.types() : List.of(),
            eventWidths(),
            nodeWidths(),
            updateWidth());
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
            reader.featureNames().size() == trained.eventWidths().size()
                ? trained.eventWidths()
                : eventWidths(),
            source.nodeProperties().size() == trained.nodeWidths().size()
                ? trained.nodeWidths()
                : nodeWidths(),
            trained.updateWidth());
    boolean unknownUpdates =
        source.config().has(EventKeys.NODE_EVENTS) && trained.updateWidth() == 0;
    if (schema.eventWidth() != trained.eventWidth()
        || schema.nodeWidth() != trained.nodeWidth()
        || unknownUpdates) {
      throw UserError.of(
          "The model was trained on %d event, %d node and %d node-event feature values, which the"
              + " given features do not match. Give features of the same lengths, or train a new"
              + " model.",
          Features.total(trained.eventWidths()), trained.nodeWidth(), trained.updateWidth());
    }
    return schema;
  }

  private List<Integer> eventWidths() {
    List<String> names = reader.featureNames();
    return IntStream.range(0, names.size())
        .mapToObj(
            i ->
                width(
                    names.get(i),
                    "event",
                    this::events,
                    event -> Optional.ofNullable(event.feature(i))))
        .toList();
  }

  private List<Integer> nodeWidths() {
    return source.nodeProperties().stream()
        .map(
            name ->
                width(
                    name,
                    "node with an event",
                    this::events,
                    event ->
                        Optional.ofNullable(reader.nodeProperty(event.source(), name))
                            .or(
                                () ->
                                    Optional.ofNullable(
                                        reader.nodeProperty(event.target(), name)))))
        .toList();
  }

  private int updateWidth() {
    return source.config().has(EventKeys.NODE_EVENTS)
        ? width(
            "features",
            "row of `nodeEvents`",
            new QueryReader(call.tx(), source)::updates,
            row -> Optional.ofNullable(row.feature(0)))
        : 0;
  }

  private static int width(
      String name,
      String owner,
      Supplier<Stream<RawEvent>> events,
      Function<RawEvent, Optional<Object>> valueOf) {
    return first(events, valueOf)
        .map(Features::widthOf)
        .orElseThrow(
            () ->
                UserError.of(
                    "No %s has the feature `%s`. Check its name, or leave it out.", owner, name));
  }

  /** The events that count. */
  private Stream<RawEvent> events() {
    Ends ends = new Ends(call, source, reader);
    return reader
        .events()
        .filter(
            event -> {
              call.checkRunning();
              return ends.orient(event) != Ends.Orientation.NONE;
            });
  }

  private static <T> Optional<T> first(
      Supplier<Stream<RawEvent>> events, Function<RawEvent, Optional<T>> valueOf) {
    try (Stream<RawEvent> stream = events.get()) {
      return stream.map(valueOf).flatMap(Optional::stream).findFirst();
    }
  }
}
