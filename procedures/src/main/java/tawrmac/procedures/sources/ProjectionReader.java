package tawrmac.procedures.sources;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.neo4j.gds.NodeLabel;
import org.neo4j.gds.RelationshipType;
import org.neo4j.gds.api.CompositeRelationshipIterator;
import org.neo4j.gds.api.GraphStore;
import org.neo4j.gds.api.IdMap;
import org.neo4j.gds.api.properties.relationships.RelationshipProperty;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;
import tawrmac.model.UserError;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.values.Names;
import tawrmac.procedures.values.Nodes;

/**
 * Reads events from a projection, which holds every property as a double and a missing one as NaN.
 */
final class ProjectionReader implements EventReader {
  /** Beyond this a double rounds integers, such as epoch nanoseconds. */
  private static final double EXACT_LIMIT = 0x1p53;

  private final Call call;
  private final GraphStore graph;
  private final EventSource source;
  private final List<String> types;

  private ProjectionReader(Call call, EventSource source) {
    this.call = call;
    this.source = source;
    graph = Projections.find(call, requireNonNull(source.graph()));
    types = source.types().isEmpty() ? projectedTypes() : source.types();
  }

  static EventReader of(Call call, EventSource source) {
    return new ProjectionReader(call, source);
  }

  /** The time properties that a type was projected with or, for the error, the first of all. */
  private List<String> times(String type) {
    List<String> times =
        source.timeProperties().stream()
            .filter(graph.relationshipPropertyKeys(RelationshipType.of(type))::contains)
            .toList();
    return times.isEmpty() ? source.timeProperties().subList(0, 1) : times;
  }

  /** The features, followed by the times. */
  private List<String> properties(String type) {
    return Stream.concat(source.eventFeatures().stream(), times(type).stream()).toList();
  }

  /** Of a row of those, the first time that is there, followed by the features. */
  private static double[] timeAndFeatures(double[] row, int features) {

    double[] values = new double[1 + features];
    int time = features;
    while (time < row.length - 1 && Double.isNaN(row[time])) {
      time++;
    }
    values[0] = row[time];
    System.arraycopy(row, 0, values, 1, features);
    return values;
  }

  private List<String> projectedTypes() {
    return graph.relationshipTypes().stream().map(RelationshipType::name).sorted().toList();
  }

  @Override
  public void checkNames(boolean inUse) {
    Names.require("projected relationship type", types, projectedTypes());
    Names.require(
        "projected label",
        source.labels(),
        graph.nodeLabels().stream().map(NodeLabel::name).toList());
    Names.require("projected node property", source.nodeProperties(), graph.nodePropertyKeys());
    for (String name : types) {
      RelationshipType type = RelationshipType.of(name);
      Names.require(
          "projected relationship property",
          properties(name),
          graph.relationshipPropertyKeys(type));
      if (graph.schema().relationshipSchema().isUndirected(type)) {
        throw UserError.of(
            "The projection holds `%s` as UNDIRECTED, which doubles each event. Project it as"
                + " NATURAL, and give orientation: 'UNDIRECTED' here.",
            name);
      }
      for (String property : graph.relationshipPropertyKeys(type)) {
        String aggregation = aggregationOf(graph.relationshipPropertyValues(type, property));
        if (!List.of("NONE", "DEFAULT").contains(aggregation)) {
          throw UserError.of(
              "The projection holds `%s` with aggregation %s, which merges a pair's events into"
                  + " one. Project it without aggregation.",
              name, aggregation);
        }
      }
    }
  }

  /** By reflection, as the enum is in another package from GDS 2.26 on. */
  private static String aggregationOf(RelationshipProperty property) {
    try {
      return String.valueOf(RelationshipProperty.class.getMethod("aggregation").invoke(property));
    } catch (ReflectiveOperationException e) {
      throw new UserError(
          "This GDS does not say whether the projection is aggregated. Read the store with"
              + " `relationshipTypes`.",
          e);
    }
  }

  @Override
  public Stream<RawEvent> events() {
    return types.stream().flatMap(this::events);
  }

  private Stream<RawEvent> events(String type) {
    IdMap ids = graph.nodes();
    int features = source.eventFeatures().size();
    CompositeRelationshipIterator relationships =
        graph.getCompositeRelationshipIterator(RelationshipType.of(type), properties(type));
    return LongStream.range(0, graph.nodeCount())
        .boxed()
        .mapMulti(
            (node, out) ->
                relationships.forEachRelationship(
                    node,
                    (from, to, values) -> {
                      out.accept(
                          new Projected(
                              ids.toOriginalNodeId(from),
                              ids.toOriginalNodeId(to),
                              type,
                              timeAndFeatures(values, features),
                              call.tx()));
                      return true;
                    }));
  }

  private record Projected(long source, long target, String type, double[] values, Transaction tx)
      implements RawEvent {
    @Override
    public @Nullable Object time() {
      if (Math.abs(values[0]) > EXACT_LIMIT) {
        throw UserError.of(
            "The time of %s is %s, which a projection has rounded. Project a coarser unit, such as"
                + " milliseconds, or read the store.",
            describe(), values[0]);
      }
      return feature(-1);
    }

    @Override
    public @Nullable Object feature(int number) {
      return Double.isNaN(values[number + 1]) ? null : Double.valueOf(values[number + 1]);
    }

    @Override
    public @Nullable Object property(String name) {
      throw new UserError(
          "Labels on events cannot be read from a projection. Give `relationshipTypes` to read them"
              + " from the store.");
    }

    @Override
    public String describe() {
      return "a projected `"
          + type
          + "` relationship of node "
          + Nodes.find(tx, source).map(Node::getElementId).orElse("(deleted)");
    }
  }

  @Override
  public List<String> types() {
    return types;
  }

  @Override
  public List<String> featureNames() {
    return source.eventFeatures();
  }

  @Override
  public String timeExpression() {
    return "r." + Names.escape(source.timeProperties().get(0));
  }

  @Override
  public boolean hasLabel(long node, String label) {
    long mapped = graph.nodes().safeToMappedNodeId(node);
    return mapped != IdMap.NOT_FOUND && graph.nodes().hasLabel(mapped, NodeLabel.of(label));
  }

  @Override
  public LongArrayList nodesWith(String label) {
    return LongArrayList.toList(
        LongStream.range(0, graph.nodeCount())
            .map(graph.nodes()::toOriginalNodeId)
            .filter(node -> hasLabel(node, label)));
  }

  @Override
  public @Nullable Object nodeProperty(long node, String name) {
    long mapped = graph.nodes().safeToMappedNodeId(node);
    Object value =
        mapped == IdMap.NOT_FOUND ? null : graph.nodeProperty(name).values().getObject(mapped);
    boolean absent =
        (value instanceof Double number && number.isNaN())
            || Long.valueOf(Long.MIN_VALUE).equals(value);
    return absent ? null : value;
  }

  @Override
  public Object version() {
    return List.of(System.identityHashCode(graph), graph.creationTime(), graph.modificationTime());
  }
}
