package tawrmac.procedures.jobs;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Node;
import tawrmac.model.TopK;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.NodeSet;
import tawrmac.model.ranking.Depths;
import tawrmac.model.ranking.LinkFilter;
import tawrmac.model.ranking.ListDirection;
import tawrmac.model.ranking.Query;
import tawrmac.model.ranking.RankedNode;
import tawrmac.model.ranking.RankingPipeline;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.sources.EventSource;
import tawrmac.procedures.values.Nodes;
import tawrmac.procedures.write.BatchWriter;
import tawrmac.procedures.write.PredictionWriter;
import tawrmac.procedures.write.WriteGuard;

/** Each source's likeliest targets, or each target's likeliest sources. */
public final class Predicting extends NodeJob<List<RankedNode>> {
  /** Heap for each row that `topN` holds. */
  private static final int BYTES_PER_LINK = 150;

  private static final int MAX_TOP_K = 100_000;

  /** Most predictions computed ahead of their write, whatever the batch size. */
  private static final int MAX_LINKS_PER_BATCH = 100_000;

  public static final Key<List<Object>> TARGET_NODES =
      Nodes.key("targetNodes", "The possible targets. By default, all.");

  public static final Key<List<Object>> EXCLUDE_NODES =
      Nodes.key(
          "excludeNodes",
          "Targets, or in an audience sources, to leave out, such as those of an earlier page. The"
              + " list is filled from the rest.");

  public static final Key<Integer> TOP_K =
      Key.integer("topK", 10, 1, MAX_TOP_K, "Most predictions per source, or per target.");
  public static final Key<String> TOP_K_PER =
      Key.choice(
          "topKPer",
          List.of("source", "target"),
          "'target' gives each target its likeliest sources, and `write` then puts its properties"
              + " on the targets.");
  public static final Key<Integer> TOP_N =
      Key.integer(
          "topN",
          null,
          1,
          1_000_000,
          "Only this many rows of the whole result, likeliest first. Each keeps its `rank` in its"
              + " own list.");

  public static final Key<Double> THRESHOLD =
      Key.number("threshold", 0.0, 0, 1, "Predictions with a lower probability are dropped.");

  public static final Key<Boolean> NEW_LINKS_ONLY =
      Key.flag("newLinksOnly", false, "Drops pairs that are already linked, in either direction.");

  public static final Key<Boolean> INCLUDE_SELF =
      Key.flag("includeSelf", false, "Lets a source be its own target.");

  public static final Key<Object> CANDIDATES =
      new Key<>(
          "candidates",
          "'all' or an integer from 1 to 1000000",
          (long) Depths.DEFAULT_CANDIDATES,
          "Targets that the ranker scores per source, or sources per target, at least `topK`; the"
              + " full network scores the best of them again. For a target, a cheaper model may"
              + " first shortlist a fifth of that number. 'all' is exact: the full network scores"
              + " every target.",
          value ->
              value instanceof String
                  ? Key.option(value, List.of("all"))
                  : Key.wholeNumber(value, 1, 1_000_000) == null ? null : value);

  public static final Key<String> WRITE_PROPERTY =
      Key.text(
          "writeProperty",
          "Writes the targets' keys to this property of each source, and their probabilities to"
              + " `<writeProperty>Probabilities`.");

  public static final Key<String> WRITE_TYPE =
      Key.text(
          "writeRelationshipType",
          "Writes relationships of this type, with `probability`, `rank` and `model`.");

  /** The keys that shape any one list. */
  public static final List<Key<?>> LIST_KEYS =
      List.of(
          TARGET_NODES,
          TOP_K,
          THRESHOLD,
          OpenModel.AS_OF,
          NEW_LINKS_ONLY,
          EXCLUDE_NODES,
          Exclusions.TYPES,
          CANDIDATES,
          INCLUDE_SELF);

  private final Exclusions exclusions;

  /** Makes a row of a predicted link. */
  public interface RowFactory<T> {
    T of(Node source, Node target, double probability, long rank);
  }

  public Predicting(Services services, String modelName, Config config) {
    super(services, modelName, config, List.of(NodeKeys.SOURCE_NODES, TARGET_NODES, EXCLUDE_NODES));
    exclusions = new Exclusions(services, modelName, config);
  }

  public <T> Stream<T> stream(RowFactory<T> row) {
    return streamRows(
        model ->
            (owner, links) ->
                links.stream()
                    .flatMap(
                        link ->
                            model
                                .node(link.node())
                                .map(
                                    other ->
                                        perTarget()
                                            ? row.of(other, owner, link.probability(), link.rank())
                                            : row.of(owner, other, link.probability(), link.rank()))
                                .stream()));
  }

  public Outcome write(GraphDatabaseService database) {
    PredictionWriter writer = writer();
    return writeResults(
        "predict.write",
        database,
        model ->
            (source, links) -> {
              List<PredictionWriter.Target> targets =
                  links.stream()
                      .map(
                          link ->
                              new PredictionWriter.Target(
                                  model.id(link.node()), link.probability()))
                      .toList();
              return new BatchWriter.Write(source, (tx, node) -> writer.replace(tx, node, targets));
            });
  }

  private PredictionWriter writer() {
    if (!config.has(WRITE_PROPERTY) && !config.has(WRITE_TYPE)) {
      throw new UserError(
          "Say what to write: give `writeProperty`, `writeRelationshipType` or both.");
    }
    EventSource source = source();
    source.checkKeyProperty(services.call().tx());
    PredictionWriter writer =
        new PredictionWriter(
            modelName, source, config.find(WRITE_PROPERTY), config.find(WRITE_TYPE), perTarget());
    if (config.has(WRITE_TYPE) && config.get(Exclusions.TYPES).contains(config.get(WRITE_TYPE))) {
      throw UserError.of(
          "`%s` is both written and excluded, so each list would depend on those written before it."
              + " Copy the earlier predictions to another type, and exclude that.",
          config.get(WRITE_TYPE));
    }
    WriteGuard guard = guard();
    Optional.ofNullable(writer.type()).ifPresent(guard::checkType);
    Optional.ofNullable(writer.property())
        .ifPresent(
            property ->
                List.of(property, writer.probabilitiesProperty()).forEach(guard::checkProperty));
    return writer;
  }

  @Override
  Plan<List<RankedNode>> plan(OpenModel model) {
    Plan<List<RankedNode>> lists = lists(model);
    if (!config.has(TOP_N)) {
      return lists;
    }
    Map<Integer, List<RankedNode>> kept =
        likeliest(model, lists).stream().collect(Collectors.groupingBy(RankedNode::owner));
    // Every node stays, so that a write clears the earlier lists of those that now have none.
    return new Plan<>(
        lists.nodes(),
        lists.atOnce(),
        lists.mostPerWrite(),
        some -> IntStream.of(some).mapToObj(node -> kept.getOrDefault(node, List.of())).toList());
  }

  @Override
  Plan<List<RankedNode>> planForStream(OpenModel model) {
    if (!config.has(TOP_N)) {
      return lists(model);
    }
    List<RankedNode> links = likeliest(model, lists(model));
    return new Plan<>(
        links.stream().mapToInt(RankedNode::owner).toArray(),
        Math.max(1, links.size()),
        1,
        all -> links.stream().map(List::of).toList());
  }

  private Plan<List<RankedNode>> lists(OpenModel model) {
    Cutoff cutoff = model.cutoff();
    NodeSet sources =
        named.ids(NodeKeys.SOURCE_NODES).map(model::only).orElseGet(() -> model.sources(cutoff));
    NodeSet targets =
        named.ids(TARGET_NODES).map(model::only).orElseGet(() -> model.targets(cutoff));
    named
        .ids(NodeKeys.SOURCE_NODES)
        .ifPresent(
            ids ->
                NamedNodes.requireSources(
                    model,
                    ids,
                    "sourceNodes",
                    "To find its likeliest sources, give it in `targetNodes` with topKPer:"
                        + " 'target'."));
    named
        .ids(TARGET_NODES)
        .filter(ids -> perTarget())
        .ifPresent(
            ids ->
                NamedNodes.requireTargets(model, ids, "targetNodes", "Give it in `sourceNodes`."));
    RankingPipeline pipeline =
        pipeline(model, config, perTarget() ? ListDirection.PER_TARGET : ListDirection.PER_SOURCE);
    LinkFilter filter = new LinkFilter(config.get(NEW_LINKS_ONLY), config.get(INCLUDE_SELF));
    NodeSet eligible =
        (perTarget() ? sources : targets).without(named.indexes(model, EXCLUDE_NODES));
    return new Plan<>(
        named
            .ids(perTarget() ? TARGET_NODES : NodeKeys.SOURCE_NODES)
            .map(model::indexesOf)
            .orElseGet((perTarget() ? targets : sources)::all),
        model.listsAtOnce(pipeline, eligible),
        MAX_LINKS_PER_BATCH / config.get(TOP_K),
        owners ->
            model
                .rank(
                    pipeline,
                    IntStream.of(owners)
                        .mapToObj(
                            owner ->
                                new Query(
                                    owner,
                                    cutoff,
                                    eligible,
                                    filter.excluding(owner, exclusions.of(model, owner))))
                        .toList())
                .stream()
                .map(list -> aboveThreshold(list, config))
                .toList());
  }

  static List<RankedNode> aboveThreshold(List<RankedNode> list, Config config) {
    return list.stream().filter(link -> link.probability() >= config.get(THRESHOLD)).toList();
  }

  static RankingPipeline pipeline(OpenModel model, Config config, ListDirection direction) {
    return RankingPipeline.of(model.predictor(), model.graph(), direction, depths(config));
  }

  static Depths depths(Config config) {
    return Depths.of(
        config.get(TOP_K),
        config.get(CANDIDATES) instanceof Number count ? count.intValue() : Depths.ALL);
  }

  /** The `topN` likeliest links of all lists, best first. It holds no more than those. */
  private List<RankedNode> likeliest(OpenModel model, Plan<List<RankedNode>> lists) {
    int most = config.get(TOP_N);
    services
        .limits()
        .requireHeap(
            (long) BYTES_PER_LINK * Math.min(most, (long) lists.nodes().length * config.get(TOP_K)),
            "Holding the likeliest rows",
            "Lower `topN`");
    Comparator<RankedNode> bestFirst =
        Comparator.comparingDouble((RankedNode link) -> -link.probability())
            .thenComparingLong(link -> model.id(link.owner()))
            .thenComparingInt(RankedNode::rank);
    return TopK.firstOf(
        lists.lazily(lists.nodes(), (node, links) -> links).flatMap(List::stream), most, bestFirst);
  }

  private boolean perTarget() {
    return config.get(TOP_K_PER).equals("target");
  }
}
