package tawrmac.model.inputs;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tawrmac.model.events.Probe;
import tawrmac.model.events.Scales;
import tawrmac.model.events.Timeline;

/**
 * Computes pairs' inputs, and each end's only once. It keeps one source's spread, so ask about each
 * source's pairs together. For one thread and one batch of pairs.
 */
public final class InputReader {
  private final Timeline timeline;
  private final Scales scales;
  private final @Nullable Scene scene;
  private final Clock clock;
  private final Group<End> ends;
  private final Group<Link> links;
  private final Group<Pairing> pairs;
  private final Group<Pairing> landings;
  private final @Nullable InputReader context;
  private final Spread spread;
  private final int width;
  private final Map<Probe, Described> described = new HashMap<>();

  record Described(End end, float[] numbers) {}

  /** A scene, if given, must only ever be read with these inputs of ends. */
  public InputReader(Timeline timeline, Scales scales, Inputs inputs, @Nullable Scene scene) {
    this.scene = scene;
    this.timeline = timeline;
    this.scales = scales;
    clock = new Clock(timeline);
    ends = new Group<>(inputs.ends(), scales);
    links = new Group<>(inputs.links(), scales);
    pairs = new Group<>(inputs.pairs(), scales);
    landings = new Group<>(inputs.spread(), scales);
    Inputs others = inputs.context();
    context =
        others == null
            ? null
            : new InputReader(
                timeline.context(), scales, others, scene == null ? null : scene.context());
    spread = new Spread(timeline);
    width = inputs.width(scales);
  }

  public int width() {
    return width;
  }

  /** A source's spread. It holds until this reader is asked about another source. */
  public Spread spread(Probe source) {
    return spread.from(source);
  }

  /** Frees what it has kept of the ends so far. */
  public void forgetEnds() {
    described.clear();
    if (context != null) {
      context.forgetEnds();
    }
  }

  /** The reader of the timeline's context, if the inputs have one. */
  public @Nullable InputReader context() {
    return context;
  }

  public End end(Probe probe) {
    return described.computeIfAbsent(probe, this::shared).end();
  }

  /** Fills a row of a table, which must hold zeros there. The values are not yet standardised. */
  public void write(Probe source, Probe target, float[] table, int row) {
    Pairing pair = writeHistory(source, target, table, row * width);
    int at = row * width + historyWidth();
    if (context == null) {
      landings.write(pair, table, at);
    } else {
      Pairing other = context.writeHistory(source.inContext(), target.inContext(), table, at);
      context.landings.write(
          other, table, landings.write(pair, table, at + context.historyWidth()));
    }
  }

  private int historyWidth() {
    return 2 * ends.width + 2 * links.width + pairs.width;
  }

  private Pairing writeHistory(Probe sourceProbe, Probe targetProbe, float[] table, int start) {
    Described source = described.computeIfAbsent(sourceProbe, this::shared);
    Described target = described.computeIfAbsent(targetProbe, this::shared);
    int at = start;
    System.arraycopy(source.numbers(), 0, table, at, ends.width);
    System.arraycopy(target.numbers(), 0, table, at + ends.width, ends.width);
    at += 2 * ends.width;
    at = links.write(Link.of(source.end(), target.end(), true), table, at);
    at = links.write(Link.of(source.end(), target.end(), false), table, at);
    Pairing pair = new Pairing(source.end(), target.end(), spread);
    pairs.write(pair, table, at);
    return pair;
  }

  private Described shared(Probe probe) {
    return scene != null && scene.cut().equals(probe.cut())
        ? scene.end(probe, this::describe)
        : describe(probe);
  }

  private Described describe(Probe probe) {
    End end = new End(timeline, scales, clock, probe);
    float[] numbers = new float[ends.width];
    ends.write(end, numbers, 0);
    return new Described(end, numbers);
  }

  /** Inputs of one subject, side by side. */
  private static final class Group<T> {
    final int width;
    private final List<Input.Writer<T>> writers = new ArrayList<>();
    private final IntArrayList offsets = new IntArrayList();

    Group(List<Input<T>> inputs, Scales scales) {
      int at = 0;
      for (Input<T> input : inputs) {
        int own = input.width().applyAsInt(scales);
        if (own > 0) {
          writers.add(input.writer());
          offsets.add(at);
          at += own;
        }
      }
      width = at;
    }

    /** Leaves zeros without a subject, and gives the place after the group. */
    int write(@Nullable T subject, float[] table, int at) {
      for (int i = 0; subject != null && i < writers.size(); i++) {
        writers.get(i).write(subject, table, at + offsets.getInt(i));
      }
      return at + width;
    }
  }
}
