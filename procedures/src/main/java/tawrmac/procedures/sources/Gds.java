package tawrmac.procedures.sources;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import tawrmac.model.UserError;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.MemoryLimits;

/** What the plugin does with GDS. The classes that name GDS types load only once it is found. */
public final class Gds {
  private Gds() {}

  /** Adds vectors to a projection as a node property. */
  public interface Mutation {
    /** The store's ids of the projection's nodes. */
    LongArrayList nodes();

    void set(long node, float[] vector);

    /** Publishes the property. */
    void finish();
  }

  public static boolean isInstalled() {
    return Gds.class.getResource("/org/neo4j/gds/core/loading/GraphStoreCatalog.class") != null;
  }

  public static EventReader reader(Call call, EventSource source) {
    require("`eventGraph`", "read the store with `relationshipTypes`");
    return ProjectionReader.of(call, source);
  }

  /** Starts a mutation, and fails at once if the projection is missing or has the property. */
  public static Mutation mutation(
      Call call, MemoryLimits limits, String graphName, String property, int dimension) {
    require("tawrmac.embed.mutate", "use tawrmac.embed.write");
    return ProjectionMutation.of(call, limits, graphName, property, dimension);
  }

  private static void require(String what, String alternative) {
    if (!isInstalled()) {
      throw UserError.of(
          "%s needs the Graph Data Science (GDS) plugin, which is not installed. Install it, or"
              + " %s.",
          what, alternative);
    }
  }
}
