package tawrmac.procedures.jobs;

import java.util.List;
import tawrmac.model.config.Key;
import tawrmac.procedures.values.Nodes;

/** The keys that several jobs share. */
public final class NodeKeys {
  public static final Key<List<Object>> SOURCE_NODES =
      Nodes.key("sourceNodes", "The sources. By default, all.");

  public static final Key<List<Object>> NODES =
      Nodes.key("nodes", "The nodes. By default, all sources and targets.");

  public static final Key<String> WRITE_PROPERTY =
      Key.text("writeProperty", "The node property to write.");

  private NodeKeys() {}
}
