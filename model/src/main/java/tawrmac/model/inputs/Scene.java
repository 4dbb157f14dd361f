package tawrmac.model.inputs;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import tawrmac.model.events.Cut;
import tawrmac.model.events.Probe;
import tawrmac.model.events.Timeline;

/**
 * What all questions at one cut of one timeline share: the trend, and the inputs of each end. A
 * graph's popular targets are candidates of most sources, so a forecast describes few nodes anew.
 * Thread-safe.
 */
public final class Scene {
  /** The ends kept take about this much heap at most; further ones are described each time. */
  public static final int MOST_BYTES = 8 << 20;

  /** An end's objects, beyond its numbers. */
  private static final int BYTES_PER_END = 200;

  private final Timeline timeline;
  private final Cut cut;
  private final Map<Integer, InputReader.Described> ends = new ConcurrentHashMap<>();
  private final @Nullable Scene context;
  private Trend.@Nullable Listing trend;

  public Scene(Timeline timeline, Cut cut) {
    this.timeline = timeline;
    this.cut = cut;
    context =
        timeline.hasContext() ? new Scene(timeline.context(), requireNonNull(cut.context())) : null;
  }

  @Nullable Scene context() {
    return context;
  }

  public Cut cut() {
    return cut;
  }

  public boolean shows(Timeline other, Cut otherCut) {
    return cut.equals(otherCut) && timeline.sameAs(other);
  }

  public synchronized Trend.Listing trend() {
    if (trend == null) {
      trend = new Trend(timeline, cut).listing();
    }
    return trend;
  }

  InputReader.Described end(Probe probe, Function<Probe, InputReader.Described> describe) {
    InputReader.Described end = ends.get(probe.node());
    if (end == null) {
      end = describe.apply(probe);
      if (ends.size() < MOST_BYTES / (BYTES_PER_END + 4 * end.numbers().length)) {
        ends.put(probe.node(), end);
      }
    }
    return end;
  }
}
