package tawrmac.model.events;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongCollection;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import tawrmac.model.UserError;

/**
 * Dense indexes and features for the caller's node ids. Indexes depend on the order of arrival, so
 * no result may depend on them. Immutable, at 25 to 40 bytes a node beside its features.
 *
 * <p>The ids are a large sealed part and a short tail of the latest. Adding a node copies only the
 * tail, which joins the sealed part once it is longer than {@link #TAIL_FACTOR} times its root.
 */
public final class NodeTable {
  /** An adjacency entry packs the partner and two flags into an int. */
  public static final int MAX_NODES = 500_000_000;

  private static final int TAIL_FACTOR = 4;

  private final Part sealed;
  private final Part tail;
  private final FeatureTable features;

  /**
   * The nodes from the index {@code first} on.
   *
   * @param members filled when asked for, and valid while these nodes' features stay the same
   */
  private record Part(
      int first,
      long[] ids,
      Long2IntOpenHashMap indexes,
      Map<Category, Map<Integer, IntArrayList>> members) {
    static Part of(int first, long[] ids) {
      return new Part(
          first,
          ids,
          new Long2IntOpenHashMap(ids, IntStream.range(first, first + ids.length).toArray()),
          new ConcurrentHashMap<>());
    }

    Part withOtherFeatures() {
      return new Part(first, ids, indexes, new ConcurrentHashMap<>());
    }
  }

  private NodeTable(Part sealed, Part tail, FeatureTable features) {
    this.sealed = sealed;
    this.tail = tail;
    this.features = features;
  }

  static NodeTable empty(int featureWidth) {
    return new NodeTable(
        Part.of(0, new long[0]), Part.of(0, new long[0]), FeatureTable.empty(featureWidth));
  }

  /** A table that also holds these ids. Known nodes keep their index. */
  NodeTable with(LongFunction<float[]> featuresOf, LongArrayList... idLists) {
    LongArrayList added = new LongArrayList();
    IdSet met = new IdSet();
    for (LongArrayList list : idLists) {
      list.forEach(
          (long id) -> {
            if (indexOf(id) < 0 && met.add(id)) {
              added.add(id);
            }
          });
    }
    if (added.isEmpty()) {
      return this;
    }
    long total = (long) size() + added.size();
    if (total > MAX_NODES) {
      throw UserError.of(
          "The events join more than %,d nodes. Restrict them by type or label.", MAX_NODES);
    }
    EventBuffer.checkSize(total, features.width());
    FeatureTable.Builder rows = features.keeping(size());
    if (features.width() > 0) {
      added.forEach((long id) -> rows.add(featuresOf.apply(id), 0));
    }
    added.addElements(0, tail.ids);
    if (added.size() <= TAIL_FACTOR * Math.sqrt(tail.first)) {
      return new NodeTable(sealed, Part.of(tail.first, added.toLongArray()), rows.build());
    }
    added.addElements(0, sealed.ids);
    return new NodeTable(
        Part.of(0, added.toLongArray()), Part.of(added.size(), new long[0]), rows.build());
  }

  /** A table in which those of these nodes that it holds have their features of now. */
  NodeTable reread(LongCollection changed, LongFunction<float[]> featuresOf) {
    int[] held = changed.longStream().mapToInt(this::indexOf).filter(node -> node >= 0).toArray();
    return features.width() == 0 || held.length == 0
        ? this
        : new NodeTable(
            IntStream.of(held).anyMatch(node -> node < tail.first)
                ? sealed.withOtherFeatures()
                : sealed,
            tail.withOtherFeatures(),
            features.with(held, node -> featuresOf.apply(id(node))));
  }

  /** The nodes that have a category's code, the highest id, and so mostly the newest, first. */
  public IntStream members(Category category, int code) {
    IntList older = membersIn(sealed, category, code);
    IntList newer = membersIn(tail, category, code);
    int[] taken = new int[2];
    return IntStream.generate(
            () ->
                taken[1] == newer.size()
                        || (taken[0] < older.size()
                            && id(older.getInt(taken[0])) > id(newer.getInt(taken[1])))
                    ? older.getInt(taken[0]++)
                    : newer.getInt(taken[1]++))
        .limit((long) older.size() + newer.size());
  }

  private IntList membersIn(Part part, Category category, int code) {
    Map<Integer, IntArrayList> byCode =
        part.members.computeIfAbsent(
            category,
            unused -> {
              int[] nodes = IntStream.range(part.first, part.first + part.ids.length).toArray();
              IntArrays.mergeSort(nodes, (a, b) -> Long.compare(id(b), id(a)));
              Map<Integer, IntArrayList> found = new HashMap<>();
              for (int node : nodes) {
                for (int own : category.codes(features, node)) {
                  found.computeIfAbsent(own, none -> new IntArrayList(1)).add(node);
                }
              }
              return found;
            });
    return byCode.getOrDefault(code, IntArrayList.of());
  }

  public int size() {
    return tail.first + tail.ids.length;
  }

  public long id(int node) {
    return node < tail.first ? sealed.ids[node] : tail.ids[node - tail.first];
  }

  /** The node's index, or -1. */
  public int indexOf(long id) {
    int node = sealed.indexes.getOrDefault(id, -1);
    return node >= 0 ? node : tail.indexes.getOrDefault(id, -1);
  }

  /** A row for each node. */
  public FeatureTable features() {
    return features;
  }
}
