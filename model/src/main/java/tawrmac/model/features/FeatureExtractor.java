package tawrmac.model.features;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.Scales;
import tawrmac.model.events.Timeline;
import tawrmac.model.factors.FactorSource;

/**
 * Computes pairs' features, and each end's only once. It keeps one source's spread, so ask about
 * each source's pairs together. For one thread and one batch of pairs.
 */
public final class FeatureExtractor {
  private final Timeline timeline;
  private final Scales scales;
  private final @Nullable FeatureCache cache;
  private final Recency recency;
  private final Group<NodeHistory> ends;
  private final Group<PairHistory> links;
  private final Group<PairContext> pairs;
  private final Group<PairContext> ofSpread;
  private final @Nullable FeatureExtractor context;
  private final Group<PairContext> collaborative;
  private final SourceScores scores;
  private final int width;
  private final Map<NodeAtTime, Described> described = new HashMap<>();

  record Described(NodeHistory end, float[] numbers) {}

  /** A cache, if given, must only ever be read with these features of ends. */
  public FeatureExtractor(
      Timeline timeline,
      Scales scales,
      FeatureSet features,
      FactorSource factors,
      @Nullable FeatureCache cache) {
    this.cache = cache;
    this.timeline = timeline;
    this.scales = scales;
    recency = new Recency(timeline);
    ends = new Group<>(features.ends(), scales);
    links = new Group<>(features.links(), scales);
    pairs = new Group<>(features.pairs(), scales);
    ofSpread = new Group<>(features.spread(), scales);
    FeatureSet others = features.context();
    context =
        others == null
            ? null
            : new FeatureExtractor(
                timeline.context(),
                scales,
                others,
                factors,
                cache == null ? null : cache.context());
    collaborative =
        new Group<>(
            features.collaborative().values().stream().flatMap(List::stream).toList(), scales);
    scores = new SourceScores(timeline, features, factors);
    width = features.width(scales);
  }

  public int width() {
    return width;
  }

  public SourceScores scores() {
    return scores;
  }

  /** Frees what it has kept of the ends so far. */
  public void forgetNodes() {
    described.clear();
    if (context != null) {
      context.forgetNodes();
    }
  }

  /** The extractor of the timeline's context, if the features have one. */
  public @Nullable FeatureExtractor context() {
    return context;
  }

  public NodeHistory end(NodeAtTime nodeAtTime) {
    return described.computeIfAbsent(nodeAtTime, this::shared).end();
  }

  /** Fills a row of a table, which must hold zeros there. The values are not yet standardised. */
  public void write(NodeAtTime source, NodeAtTime target, float[] table, int row) {
    PairContext pair = writeHistory(source, target, table, row * width);
    collaborative.write(pair, table, (row + 1) * width - collaborative.width);
    int at = row * width + historyWidth();
    if (context == null) {
      ofSpread.write(pair, table, at);
    } else {
      PairContext other = context.writeHistory(source.inContext(), target.inContext(), table, at);
      context.ofSpread.write(
          other, table, ofSpread.write(pair, table, at + context.historyWidth()));
    }
  }

  private int historyWidth() {
    return 2 * ends.width + 2 * links.width + pairs.width;
  }

  private PairContext writeHistory(
      NodeAtTime sourceAt, NodeAtTime targetAt, float[] table, int start) {
    Described source = described.computeIfAbsent(sourceAt, this::shared);
    Described target = described.computeIfAbsent(targetAt, this::shared);
    int at = start;
    System.arraycopy(source.numbers(), 0, table, at, ends.width);
    System.arraycopy(target.numbers(), 0, table, at + ends.width, ends.width);
    at += 2 * ends.width;
    at = links.write(PairHistory.of(source.end(), target.end(), true), table, at);
    at = links.write(PairHistory.of(source.end(), target.end(), false), table, at);
    PairContext pair = new PairContext(source.end(), target.end(), scores);
    pairs.write(pair, table, at);
    return pair;
  }

  private Described shared(NodeAtTime nodeAtTime) {
    return cache != null && cache.cut().equals(nodeAtTime.cut())
        ? cache.end(nodeAtTime, this::describe)
        : describe(nodeAtTime);
  }

  private Described describe(NodeAtTime nodeAtTime) {
    NodeHistory end = new NodeHistory(timeline, scales, recency, nodeAtTime);
    float[] numbers = new float[ends.width];
    ends.write(end, numbers, 0);
    return new Described(end, numbers);
  }

  /** Features of one subject, side by side. */
  private static final class Group<T> {
    final int width;
    private final List<Feature.Writer<T>> writers = new ArrayList<>();
    private final IntArrayList offsets = new IntArrayList();

    Group(List<Feature<T>> features, Scales scales) {
      int at = 0;
      for (Feature<T> feature : features) {
        int own = feature.width().applyAsInt(scales);
        if (own > 0) {
          writers.add(feature.writer());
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
