package tawrmac.procedures.jobs;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.events.Basket;
import tawrmac.model.events.NodeSet;
import tawrmac.model.ranking.LinkFilter;
import tawrmac.model.ranking.ListDirection;
import tawrmac.model.ranking.Query;
import tawrmac.model.ranking.RankedNode;
import tawrmac.model.ranking.RankingPipeline;
import tawrmac.procedures.catalog.StoredModel;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.values.Nodes;

/** What goes with a basket: the list of a source that has just chosen some targets. */
public final class Recommending {
  public static final Key<Object> SOURCE_NODE =
      new Key<>(
          "sourceNode",
          "a node or an element id",
          null,
          "Whose basket it is, so that their history counts too. By default, a visitor's who has"
              + " none.",
          value -> value instanceof Node || value instanceof String ? value : null);

  /** A target that goes with the basket. */
  public record Recommendation(Node target, double probability, long rank) {}

  private final Services services;
  private final String modelName;
  private final Config config;
  private final Exclusions exclusions;

  /** The ids of the nodes that the call names. There is at most one source. */
  private final LongArrayList items;

  private final LongArrayList sourceIds = new LongArrayList();
  private final @Nullable LongArrayList targetIds;
  private final LongArrayList excludedIds;

  /** Checks the arguments, before any work. */
  public Recommending(Services services, String modelName, @Nullable Object basket, Config config) {
    this.services = services;
    this.modelName = modelName;
    this.config = config;
    Transaction tx = services.call().tx();
    items = items(tx, basket);
    if (config.has(SOURCE_NODE)) {
      sourceIds.add(Nodes.id(Nodes.resolve(tx, config.get(SOURCE_NODE), "`sourceNode`")));
    }
    targetIds = Nodes.ids(tx, config, Predicting.TARGET_NODES);
    excludedIds =
        Objects.requireNonNullElseGet(
            Nodes.ids(tx, config, Predicting.EXCLUDE_NODES), LongArrayList::new);
    exclusions = new Exclusions(services, modelName, config);
  }

  private static LongArrayList items(Transaction tx, @Nullable Object basket) {
    if (basket == null) {
      throw new UserError("`basket` is null. Give a list of targets, or [] for none.");
    }
    List<?> given = Objects.requireNonNullElse(Key.items(basket), List.of(basket));
    if (given.size() > Basket.MOST_ITEMS) {
      throw UserError.of(
          "`basket` has %,d items, and may have %,d. Give only the latest.",
          given.size(), Basket.MOST_ITEMS);
    }
    return LongArrayList.toList(
        IntStream.range(0, given.size())
            .mapToLong(
                i -> Nodes.id(Nodes.resolve(tx, given.get(i), "Item " + i + " of `basket`"))));
  }

  public Stream<Recommendation> stream() {
    LongArrayList named = new LongArrayList();
    Stream.of(items, sourceIds, targetIds).filter(Objects::nonNull).forEach(named::addAll);
    named.addAll(excludedIds);
    try (OpenModel model =
        services.open(
            modelName,
            new OpenModel.Request(config, named, OpenModel.Use.PAIRS, this::requireRanker))) {
      checkSides(model);
      return Predicting.aboveThreshold(list(model), config).stream()
          .flatMap(
              link ->
                  model.node(link.node()).stream()
                      .map(target -> new Recommendation(target, link.probability(), link.rank())))
          .toList()
          .stream();
    }
  }

  private void requireRanker(StoredModel stored) {
    if (!stored.saved().link().spec().hasRanker()) {
      throw UserError.of(
          "The model `%s` has no ranker, which a basket needs. Train a new model with the default"
              + " `preset` and `components`.",
          modelName);
    }
  }

  private void checkSides(OpenModel model) {
    NodeSet sources = model.sources(model.cutoff());
    NodeSet targets = model.targets(model.cutoff());
    NodeJob.refuseOtherSide(
        model,
        model.only(items),
        targets,
        sources,
        " in `basket` is a source, and on this graph sources are never targets. Give it as"
            + " `sourceNode`.");
    NodeJob.refuseOtherSide(
        model,
        model.only(sourceIds),
        sources,
        targets,
        " in `sourceNode` is a target, and on this graph targets are never sources. Put it into"
            + " `basket`.");
  }

  private List<RankedNode> list(OpenModel model) {
    int[] chosen = model.indexesOf(items);
    int source = sourceIds.isEmpty() ? Basket.ANONYMOUS : model.indexesOf(sourceIds)[0];
    Basket basket = Basket.of(model.graph(), model.cutoff(), source, chosen);
    NodeSet targets = targetIds == null ? model.targets(model.cutoff()) : model.only(targetIds);
    LinkFilter filter =
        new LinkFilter(config.get(Predicting.NEW_LINKS_ONLY), config.get(Predicting.INCLUDE_SELF));
    Query query =
        new Query(
            basket.source().node(),
            basket.source().cutoff(),
            targets.without(chosen).without(model.indexesOf(excludedIds)),
            sourceIds.isEmpty() ? filter : filter.excluding(source, exclusions.of(model, source)));
    RankingPipeline pipeline =
        RankingPipeline.of(
            items.isEmpty() ? model.predictor() : model.predictor().forBasket(),
            basket.graph(),
            ListDirection.PER_SOURCE,
            Predicting.depths(config));
    return model.rank(pipeline, List.of(query)).get(0);
  }
}
