package tawrmac.procedures.sources;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.LongStream;
import org.neo4j.gds.api.GraphStore;
import org.neo4j.gds.api.properties.nodes.FloatArrayNodePropertyValues;
import tawrmac.model.UserError;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.MemoryLimits;

/**
 * Gathers a vector for the nodes of a projection. Nodes that get none have zeros, as GDS needs a
 * value.
 */
final class ProjectionMutation implements Gds.Mutation, FloatArrayNodePropertyValues {
  private final GraphStore graph;
  private final String property;
  private final float[][] vectors;
  private final float[] zeros;

  private ProjectionMutation(GraphStore graph, String property, int dimension) {
    this.graph = graph;
    this.property = property;
    zeros = new float[dimension];
    vectors = new float[Math.toIntExact(graph.nodeCount())][];
    Arrays.fill(vectors, zeros);
  }

  static Gds.Mutation of(
      Call call, MemoryLimits limits, String graphName, String property, int dimension) {
    GraphStore graph = Projections.find(call, graphName);
    if (graph.hasNodeProperty(property)) {
      throw UserError.of(
          "The projection `%s` already has the node property `%s`. Choose another `mutateProperty`,"
              + " or drop it with gds.graph.nodeProperties.drop.",
          graphName, property);
    }
    limits.requireHeap(
        graph.nodeCount() * (24 + 4L * dimension), "Holding the embeddings", "Project fewer nodes");
    return new ProjectionMutation(graph, property, dimension);
  }

  @Override
  public LongArrayList nodes() {
    return LongArrayList.toList(
        LongStream.range(0, graph.nodeCount()).map(graph.nodes()::toOriginalNodeId));
  }

  @Override
  public void set(long node, float[] vector) {
    vectors[(int) graph.nodes().toMappedNodeId(node)] = vector;
  }

  @Override
  public void finish() {
    graph.addNodeProperty(graph.nodeLabels(), property, this);
  }

  @Override
  public float[] floatArrayValue(long node) {
    return vectors[(int) node];
  }

  @Override
  public long nodeCount() {
    return vectors.length;
  }

  @Override
  public Optional<Integer> dimension() {
    return Optional.of(zeros.length);
  }
}
