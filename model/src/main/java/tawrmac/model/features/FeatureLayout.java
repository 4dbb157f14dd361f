package tawrmac.model.features;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tawrmac.model.collaborative.Channel;
import tawrmac.model.events.Scales;

/**
 * Where each feature of a {@link FeatureSet} lies in a pair's row. It is worked out once a model.
 */
public final class FeatureLayout {
  final Scales scales;
  final Group<NodeHistory> nodes;
  final Group<PairHistory> links;
  final Group<PairContext> pairs;
  final Group<PairContext> spread;
  final Group<PairContext> collaborative;
  final Set<String> components;
  final Set<Channel> channels;
  final @Nullable FeatureLayout context;
  final int width;

  public FeatureLayout(FeatureSet features, Scales scales) {
    this.scales = scales;
    nodes = new Group<>(features.nodes(), scales);
    links = new Group<>(features.links(), scales);
    pairs = new Group<>(features.pairs(), scales);
    spread = new Group<>(features.spread(), scales);
    collaborative =
        new Group<>(
            features.collaborative().values().stream().flatMap(List::stream).toList(), scales);
    components = features.collaborative().keySet();
    channels = SpreadFeatures.channelsOf(features.spread());
    FeatureSet others = features.context();
    context = others == null ? null : new FeatureLayout(others, scales);
    width = features.width(scales);
  }

  /** The width of the history component, without the context's. */
  int historyWidth() {
    return 2 * nodes.width + 2 * links.width + pairs.width;
  }

  /** Features of one subject, side by side. */
  static final class Group<T> {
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
    int write(@Nullable T subject, float[] row, int at) {
      for (int i = 0; subject != null && i < writers.size(); i++) {
        writers.get(i).write(subject, row, at + offsets.getInt(i));
      }
      return at + width;
    }
  }
}
