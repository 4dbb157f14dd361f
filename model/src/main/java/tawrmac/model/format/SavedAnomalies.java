package tawrmac.model.format;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import tawrmac.model.anomaly.AnomalyModel;
import tawrmac.model.anomaly.AnomalyPart;
import tawrmac.model.anomaly.NumberColumn;
import tawrmac.model.events.Scales;

/** The anomaly model, in a saved model from format 4 on. */
final class SavedAnomalies {
  private SavedAnomalies() {}

  static Map<String, Object> treeOf(AnomalyModel model) {
    Map<String, Object> tree = new HashMap<>();
    tree.put("usualLogit", new float[] {(float) model.usualLogit()});
    tree.put(
        "columns",
        model.columns().stream()
            .map(
                column ->
                    Map.of(
                        "index",
                        column.index(),
                        "unit",
                        column.unit(),
                        "median",
                        new float[] {(float) column.median()},
                        "spread",
                        column.spread()))
            .toList());
    tree.put("ordinary", model.ordinary());
    AnomalyPart.ALL.forEach(
        part -> tree.put(part.name(), model.weights().get(AnomalyPart.ALL.indexOf(part))));
    return tree;
  }

  static AnomalyModel read(Fields saved, Scales scales) {

    float[] ordinary = saved.floats("ordinary", -1);
    if (ordinary.length == 0
        || IntStream.range(1, ordinary.length).anyMatch(i -> ordinary[i] <= ordinary[i - 1])) {
      throw Envelope.malformed("the field `anomalies`");
    }
    return new AnomalyModel(
        saved.floats("usualLogit", 1)[0],
        saved.list("columns", Object.class).stream()
            .map(column -> column(Fields.of(column, "columns"), scales))
            .toList(),
        AnomalyPart.ALL.stream()
            .map(part -> saved.floats(part.name(), part.weights().size()))
            .toList(),
        ordinary);
  }

  private static NumberColumn column(Fields saved, Scales scales) {
    return new NumberColumn(
        saved.integer("index", 0, scales.events().width() - 1),
        saved.duration("unit"),
        saved.floats("median", 1)[0],
        saved.duration("spread"));
  }
}
