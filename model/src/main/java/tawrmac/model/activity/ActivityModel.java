package tawrmac.model.activity;

import it.unimi.dsi.fastutil.floats.FloatArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.Standardizer;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.network.Mlp;
import tawrmac.model.network.Pass;
import tawrmac.model.tensor.Backend;
import tawrmac.model.tensor.Parameters;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;

/**
 * A small network that gives the log-odds of a source having at least one predicted event within
 * the horizon.
 */
public record ActivityModel(Standardizer features, float[] weights) {
  public static final int FEATURES = ActivityFeatures.WIDTH;
  private static final int HIDDEN = 24;

  static final Parameters PARAMETERS = new Parameters();
  private static final Mlp LAYERS = new Mlp(PARAMETERS, "activity", FEATURES, HIDDEN, 1);

  public static int weightCount() {
    return PARAMETERS.size();
  }

  /** The log-odds of each source. */
  public float[] logits(
      TemporalGraph graph, List<NodeAtTime> sources, double horizon, Backend backend) {
    float[] table = rows(graph, sources, horizon);
    features.applyInPlace(table);
    try (Scope scope = backend.scope()) {
      return sources.isEmpty()
          ? table
          : forward(
                  scope.floats(weights, weights.length),
                  scope.floats(table, sources.size(), FEATURES))
              .toArray();
    }
  }

  /** The sources' features, row after row. */
  public static float[] rows(TemporalGraph graph, List<NodeAtTime> sources, double horizon) {
    Map<Cutoff, ActivityFeatures> byCutoff = new HashMap<>();
    FloatArrayList table = new FloatArrayList();
    sources.forEach(
        source ->
            byCutoff
                .computeIfAbsent(
                    source.cutoff(), cutoff -> new ActivityFeatures(graph, cutoff, horizon))
                .addRow(source.node(), table));
    return table.toFloatArray();
  }

  /** [sources, features] to [sources] log-odds. */
  static Tensor forward(Tensor weights, Tensor rows) {
    return LAYERS.apply(new Pass(PARAMETERS.views(weights), null), rows).reshape(-1);
  }
}
