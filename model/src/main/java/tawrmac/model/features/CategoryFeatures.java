package tawrmac.model.features;

import static tawrmac.model.features.Feature.number;

import it.unimi.dsi.fastutil.ints.Int2FloatLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2FloatMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import tawrmac.model.events.Category;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.NodeTable;

/**
 * The features that say whether a candidate is, by its categories, like what the source has chosen
 * before.
 */
public final class CategoryFeatures {
  /** A node's latest events that make up its preferences, and its preferences of late. */
  static final int PROFILE_EVENTS = 64;

  private static final int LATELY = 4;

  /**
   * Nodes that a pair's categories suggest, and how many of a value's nodes are searched for them.
   */
  private static final int CANDIDATES = 32;

  private static final int SEARCHED = 512;

  /** A target with more events than this is left to the spread. */
  private static final int FEW_EVENTS = 2;

  private CategoryFeatures() {}

  public static List<Feature<PairContext>> features(List<Category> categories) {
    List<Feature<PairContext>> all = new ArrayList<>();
    for (int number = 0; number < categories.size(); number++) {
      Category category = categories.get(number);
      String name = "category" + number;
      if (category.onNodes()) {
        all.add(
            number(
                name + ".chosen",
                pair -> share(pair.source(), PROFILE_EVENTS, pair.target(), category)));
        all.add(
            number(
                name + ".chosenLately",
                pair -> share(pair.source(), LATELY, pair.target(), category)));
        all.add(
            number(
                name + ".chosenBy",
                pair -> share(pair.target(), PROFILE_EVENTS, pair.source(), category)));
        all.add(number(name + ".same", pair -> same(pair, category)));
      }
      all.add(number(name + ".overlap", pair -> overlap(pair, category)));
    }
    return all;
  }

  /** The share of a node's latest events that have each code, on the event or on its partner. */
  static Int2FloatMap profile(NodeHistory end, Category category, int latest) {
    int count = Math.min(latest, end.degree);
    Int2FloatMap shares = new Int2FloatLinkedOpenHashMap(4);
    for (int entry = end.degree - 1; entry >= end.degree - count; entry--) {
      for (int code :
          category.codes(
              end.graph.log(),
              category.onNodes() ? end.own.partner(entry) : end.own.event(entry))) {
        shares.put(code, shares.get(code) + 1f / count);
      }
    }
    return shares;
  }

  private static double share(
      NodeHistory chooser, int latest, NodeHistory chosen, Category category) {
    Int2FloatMap profile = chooser.profile(category, latest);
    return Math.sqrt(
        IntStream.of(category.codes(chosen.graph.log(), chosen.node))
            .mapToDouble(profile::get)
            .average()
            .orElse(0));
  }

  private static double same(PairContext pair, Category category) {
    EventLog log = pair.source().graph.log();
    IntList own = IntArrayList.wrap(category.codes(log, pair.source().node));
    return IntStream.of(category.codes(log, pair.target().node))
        .map(code -> own.contains(code) ? 1 : 0)
        .average()
        .orElse(0);
  }

  private static double overlap(PairContext pair, Category category) {
    Int2FloatMap theirs = pair.target().profile(category, PROFILE_EVENTS);
    double sum = 0;
    for (Int2FloatMap.Entry entry :
        pair.source().profile(category, PROFILE_EVENTS).int2FloatEntrySet()) {
      sum += Math.min(entry.getFloatValue(), theirs.get(entry.getIntKey()));
    }
    return Math.sqrt(sum);
  }

  /**
   * Nodes with few or no events that suit the source's preferences, each with the share of that
   * preference.
   */
  public static Int2FloatMap newcomersFor(
      NodeHistory source, NodeTable nodes, List<Category> categories, IntPredicate eligible) {
    Int2FloatMap candidates = new Int2FloatLinkedOpenHashMap();
    for (Category category : categories) {
      if (category.onNodes()) {
        source
            .profile(category, PROFILE_EVENTS)
            .forEach(
                (code, share) ->
                    members(nodes, category, code, eligible)
                        .filter(
                            node ->
                                source.graph.adjacency(node).before(source.cutoff.events())
                                    <= FEW_EVENTS)
                        .limit(Math.round(CANDIDATES * share))
                        .forEach(
                            node -> candidates.put(node, Math.max(share, candidates.get(node)))));
      }
    }
    return candidates;
  }

  /** The latest partners of nodes that are like the target, each with how often it is one. */
  public static Int2FloatMap partnersOfSimilarNodes(NodeHistory target, List<Category> categories) {
    Int2FloatMap candidates = new Int2FloatLinkedOpenHashMap();
    for (Category category : categories) {
      for (int code :
          category.onNodes() ? category.codes(target.graph.log(), target.node) : new int[0]) {
        members(
                target.graph.log().nodes(),
                category,
                code,
                node -> target.graph.adjacency(node).before(target.cutoff.events()) > 0)
            .mapToObj(target.graph::adjacency)
            .limit(CANDIDATES)
            .forEach(
                like -> {
                  int degree = like.before(target.cutoff.events());
                  IntStream.range(Math.max(0, degree - CANDIDATES), degree)
                      .map(like::partner)
                      .forEach(node -> candidates.put(node, candidates.get(node) + 1));
                });
      }
    }
    return candidates;
  }

  /** The test comes first, as the table may hold nodes that a fresh read would not. */
  private static IntStream members(
      NodeTable nodes, Category category, int code, IntPredicate test) {
    return nodes.members(category, code).filter(test).limit(SEARCHED);
  }
}
