package tawrmac.procedures.values;

import java.util.List;
import java.util.Map;
import tawrmac.model.events.Scales;
import tawrmac.model.format.Envelope;
import tawrmac.model.format.Fields;
import tawrmac.model.format.SavedModel;

/**
 * The shape of a model's input, fixed in training.
 *
 * @param types the relationship types that are features; empty if there was only one
 * @param eventWidths the length of each event feature
 * @param nodeWidths the length of each node feature
 */
public record Schema(
    Times.Kind timeKind,
    List<String> types,
    List<Integer> eventWidths,
    List<Integer> nodeWidths,
    int updateWidth) {

  public int eventWidth() {
    return types.size() + Features.total(eventWidths);
  }

  public int nodeWidth() {
    return Features.total(nodeWidths);
  }

  public Map<String, Object> toMap() {
    return Map.of(
        "timeKind",
        timeKind.name(),
        "types",
        types,
        "eventWidths",
        eventWidths,
        "nodeWidths",
        nodeWidths,
        "updateWidth",
        updateWidth);
  }

  /** Reads a saved schema, which must agree with the model's scales. */
  public static Schema read(Fields saved, Scales scales) {
    Schema schema =
        new Schema(
            saved.option("timeKind", Times.Kind.class),
            saved.list("types", String.class),
            widths(saved, "eventWidths"),
            widths(saved, "nodeWidths"),
            saved.integer("updateWidth", 0, SavedModel.MAX_FEATURES));
    if (schema.eventWidth() != scales.events().width()
        || schema.nodeWidth() != scales.nodes().width()
        || schema.updateWidth != scales.updates().width()) {
      throw Envelope.malformed("the feature widths");
    }
    return schema;
  }

  private static List<Integer> widths(Fields saved, String name) {
    List<Long> widths = saved.list(name, Long.class);
    if (widths.size() > SavedModel.MAX_FEATURES
        || widths.stream().anyMatch(width -> width < 0 || width > SavedModel.MAX_FEATURES)) {
      throw Envelope.malformed("the field `" + name + "`");
    }
    return widths.stream().map(Long::intValue).toList();
  }
}
