package tawrmac.procedures.jobs;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.neo4j.graphdb.Label;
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
import tawrmac.procedures.sources.EventKeys;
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
  private final NamedNodes named;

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
    named = new NamedNodes(tx, config, List.of(Predicting.TARGET_NODES, Predicting.EXCLUDE_NODES));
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
    LongArrayList nodes = named.all();
    nodes.addAll(items);
    nodes.addAll(sourceIds);
    try (OpenModel model =
        services.open(
            modelName,
            new OpenModel.Request(config, nodes, OpenModel.Use.PAIRS, this::requireRanker))) {
      NamedNodes.requireTargets(model, items, "basket", "Give it as `sourceNode`.");
      requireTargetLabel(model);
      NamedNodes.requireSources(model, sourceIds, "sourceNode", "Put it into `basket`.");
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

  /** A node of neither side, such as an order, would pass for a target that was never chosen. */
  private void requireTargetLabel(OpenModel model) {
    String label = model.source().config().find(EventKeys.TARGET_LABEL);
    if (label == null) {
      return;
    }
    NodeSet targets = model.targets(model.cutoff());
    IntStream.of(model.indexesOf(items))
        .filter(item -> !targets.contains(item))
        .boxed()
        .flatMap(item -> model.node(item).stream())
        // With `maxStaleness`, the targets may lack one that has just been created.
        .filter(node -> !node.hasLabel(Label.label(label)))
        .findFirst()
        .ifPresent(
            node -> {
              throw UserError.of(
                  "Node %s in `basket` is no target. Give only nodes labelled `%s`.",
                  node.getElementId(), label);
            });
  }

  private List<RankedNode> list(OpenModel model) {
    int[] chosen = model.indexesOf(items);
    int source = sourceIds.isEmpty() ? Basket.ANONYMOUS : model.indexesOf(sourceIds)[0];
    Basket basket = Basket.of(model.graph(), model.cutoff(), source, chosen);
    NodeSet targets =
        named
            .ids(Predicting.TARGET_NODES)
            .map(model::only)
            .orElseGet(() -> model.targets(model.cutoff()));
    LinkFilter filter =
        new LinkFilter(config.get(Predicting.NEW_LINKS_ONLY), config.get(Predicting.INCLUDE_SELF));
    Query query =
        new Query(
            basket.source().node(),
            basket.source().cutoff(),
            targets.without(chosen).without(named.indexes(model, Predicting.EXCLUDE_NODES)),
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
