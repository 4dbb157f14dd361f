package tawrmac.model.activity;

import it.unimi.dsi.fastutil.floats.FloatArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.times.TimeSpan;

/**
 * What an activity model reads, apart from the horizon.
 *
 * @param grace for how long the whole graph's silence does not count against a source. "Now" lies a
 *     typical gap after the newest event, and with monthly invoices that is past the next one.
 * @param oldestAge the longest history that training saw.
 * @param longestSilence the longest time without acting that training saw well.
 */
public record ActivitySpec(
    List<Cycle> cycles, double grace, double oldestAge, double longestSilence) {
  /** The sources' recent activity alone. */
  public static final ActivitySpec PLAIN =
      new ActivitySpec(List.of(), 0, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);

  public static final int MOST_CYCLES = 4;

  ActivitySpec withoutCycles() {
    return new ActivitySpec(List.of(), grace, oldestAge, longestSilence);
  }

  public int width() {
    return ActivityFeatures.WIDTH + cycles.size() * CycleFeatures.WIDTH;
  }

  /** The sources' features, row after row. */
  public float[] rows(TemporalGraph graph, List<NodeAtTime> sources, TimeSpan horizon) {
    FloatArrayList table = new FloatArrayList();
    forEach(graph, sources, horizon, (features, source) -> features.addRow(source, table));
    return table.toFloatArray();
  }

  /** Hands over each source with the features of its cutoff. */
  void forEach(
      TemporalGraph graph,
      List<NodeAtTime> sources,
      TimeSpan horizon,
      ObjIntConsumer<ActivityFeatures> action) {
    Map<Cutoff, ActivityFeatures> byCutoff = new HashMap<>();
    for (NodeAtTime source : sources) {
      action.accept(
          byCutoff.computeIfAbsent(
              source.cutoff(), cutoff -> new ActivityFeatures(graph, cutoff, horizon, this)),
          source.node());
    }
  }
}
