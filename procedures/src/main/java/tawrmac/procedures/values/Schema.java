package tawrmac.procedures.values;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.model.events.Scales;
import tawrmac.model.features.ColumnLayout;
import tawrmac.model.format.Envelope;
import tawrmac.model.format.Fields;
import tawrmac.model.format.SavedModel;
import tawrmac.model.times.Times;

/**
 * The shape of a model's input, fixed in training.
 *
 * @param types the relationship types that are features; empty if there was only one
 */
public record Schema(
    Times.Kind timeKind,
    List<String> types,
    List<FeatureShape> eventFeatures,
    List<FeatureShape> nodeFeatures,
    FeatureShape updates) {

  /** An event is judged by at most this many of its numbers. */
  private static final int MOST_NUMBERS = 16;

  /** A longer list is a vector, whose items mean nothing one by one. */
  private static final int LONGEST_LIST = 4;

  public int updateWidth() {
    return updates.width();
  }

  public int eventWidth() {
    return types.size() + FeatureShape.total(eventFeatures);
  }

  public int nodeWidth() {
    return FeatureShape.total(nodeFeatures);
  }

  /**
   * The columns of the events that hold plain numbers, such as an amount, alone or in a short list.
   */
  public int[] numberColumns() {
    IntArrayList columns = new IntArrayList();
    int at = types.size();
    for (FeatureShape shape : eventFeatures) {
      int column = at;
      for (Encoding item :
          shape.items().size() <= LONGEST_LIST ? shape.items() : List.<Encoding>of()) {
        if (item.equals(Encoding.NUMBER)) {
          columns.add(column);
        }
        column += item.width();
      }
      at += shape.width();
    }
    return columns.intStream().limit(MOST_NUMBERS).toArray();
  }

  /** The layout for predicting some of the types; none stands for all. */
  public ColumnLayout layout(List<String> predicted) {
    return new ColumnLayout(
        predicted.containsAll(types)
            ? List.of()
            : predicted.stream().map(types::indexOf).sorted().toList(),
        Stream.concat(
                FeatureShape.categories(nodeFeatures, true, 0),
                FeatureShape.categories(eventFeatures, false, types.size()))
            .toList());
  }

  public Map<String, Object> toMap() {
    Map<String, Object> map =
        new HashMap<>(
            Map.of(
                "timeKind",
                timeKind.name(),
                "types",
                types,
                "eventWidths",
                eventFeatures.stream().map(FeatureShape::width).toList(),
                "eventCategorical",
                eventFeatures.stream().map(FeatureShape::categorical).toList(),
                "nodeWidths",
                nodeFeatures.stream().map(FeatureShape::width).toList(),
                "nodeCategorical",
                nodeFeatures.stream().map(FeatureShape::categorical).toList(),
                "updateWidth",
                updateWidth()));
    putEncodings(map, "event", eventFeatures);
    putEncodings(map, "node", nodeFeatures);
    putEncodings(map, "update", List.of(updates));
    return map;
  }

  /** An optional field, which holds the encodings of the features that have any, by position. */
  private static void putEncodings(
      Map<String, Object> map, String owner, List<FeatureShape> shapes) {
    Map<String, Object> encodings = new HashMap<>();
    for (int i = 0; i < shapes.size(); i++) {
      if (!shapes.get(i).isPlain()) {
        encodings.put(
            String.valueOf(i), shapes.get(i).items().stream().map(Encoding::toMap).toList());
      }
    }
    if (!encodings.isEmpty()) {
      map.put(owner + "Encodings", encodings);
    }
  }

  private static FeatureShape withEncodings(
      Fields saved, String owner, int position, FeatureShape plain) {
    String field = owner + "Encodings";
    String key = String.valueOf(position);
    if (!saved.map().containsKey(field) || !saved.fields(field).map().containsKey(key)) {
      return plain;
    }
    FeatureShape shape =
        FeatureShape.of(
            saved.fields(field).list(key, Object.class).stream()
                .map(item -> Encoding.read(Fields.of(item, field)))
                .toList());
    if (plain.categorical() || shape.width() != plain.width()) {
      throw Envelope.malformed("the field `" + field + "`");
    }
    return shape;
  }

  /** Reads a saved schema, which must agree with the model's scales. */
  public static Schema read(Fields saved, Scales scales) {
    Schema schema =
        new Schema(
            saved.option("timeKind", Times.Kind.class),
            saved.list("types", String.class),
            shapes(saved, "event"),
            shapes(saved, "node"),
            withEncodings(
                saved,
                "update",
                0,
                new FeatureShape(saved.integer("updateWidth", 0, SavedModel.MAX_FEATURES), false)));
    if (schema.eventWidth() != scales.events().width()
        || schema.nodeWidth() != scales.nodes().width()
        || schema.updateWidth() != scales.updates().width()) {
      throw Envelope.malformed("the feature widths");
    }
    return schema;
  }

  private static List<FeatureShape> shapes(Fields saved, String owner) {
    List<Long> widths = saved.list(owner + "Widths", Long.class);
    // Format 1 has no categories.
    List<Boolean> categorical =
        saved.map().containsKey(owner + "Categorical")
            ? saved.list(owner + "Categorical", Boolean.class)
            : Collections.nCopies(widths.size(), false);
    if (widths.size() > SavedModel.MAX_FEATURES
        || categorical.size() != widths.size()
        || widths.stream().anyMatch(width -> width < 0 || width > SavedModel.MAX_FEATURES)) {
      throw Envelope.malformed("the field `" + owner + "Widths`");
    }
    return IntStream.range(0, widths.size())
        .mapToObj(
            i ->
                withEncodings(
                    saved,
                    owner,
                    i,
                    new FeatureShape(widths.get(i).intValue(), categorical.get(i))))
        .toList();
  }
}
