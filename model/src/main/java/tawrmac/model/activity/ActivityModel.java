package tawrmac.model.activity;

import it.unimi.dsi.fastutil.floats.FloatArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import java.util.stream.IntStream;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.Standardizer;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.network.Mlp;
import tawrmac.model.network.Pass;
import tawrmac.model.tensor.Backend;
import tawrmac.model.tensor.Parameters;
import tawrmac.model.tensor.Scope;
import tawrmac.model.tensor.Tensor;
import tawrmac.model.times.TimeSpan;

/**
 * A small network that gives the log-odds of a source having at least one predicted event within
 * the horizon.
 */
public record ActivityModel(ActivitySpec spec, Standardizer features, float[] weights) {
  private static final int HIDDEN = 24;

  /** The network for a number of features. */
  record Layers(Parameters parameters, Mlp mlp) {
    static Layers of(int width) {
      Parameters parameters = new Parameters();
      return new Layers(parameters, new Mlp(parameters, "activity", width, HIDDEN, 1));
    }

    /** [sources, features] to [sources] log-odds. */
    Tensor forward(Tensor weights, Tensor rows) {
      return mlp.apply(new Pass(parameters.views(weights), null), rows).reshape(-1);
    }
  }

  public static int weightCount(ActivitySpec spec) {
    return Layers.of(spec.width()).parameters().size();
  }

  /** The log-odds of each source: the lowest of its {@link ActivityFeatures#addRows rows}. */
  public float[] logits(
      TemporalGraph graph, List<NodeAtTime> sources, TimeSpan horizon, Backend backend) {
    if (sources.isEmpty()) {
      return new float[0];
    }
    FloatArrayList rows = new FloatArrayList();
    IntArrayList starts = IntArrayList.of(0);
    spec.forEach(
        graph,
        sources,
        horizon,
        (atCutoff, source) -> {
          atCutoff.addRows(source, rows);
          starts.add(rows.size() / spec.width());
        });
    float[] table = rows.toFloatArray();
    features.applyInPlace(table);
    try (Scope scope = backend.scope()) {
      float[] all =
          Layers.of(spec.width())
              .forward(
                  scope.floats(weights, weights.length),
                  scope.floats(table, table.length / spec.width(), spec.width()))
              .toArray();
      float[] lowest = new float[sources.size()];
      for (int source = 0; source < lowest.length; source++) {
        lowest[source] =
            (float)
                IntStream.range(starts.getInt(source), starts.getInt(source + 1))
                    .mapToDouble(row -> all[row])
                    .min()
                    .orElseThrow();
      }
      return lowest;
    }
  }
}
