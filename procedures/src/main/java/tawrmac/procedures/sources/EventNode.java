package tawrmac.procedures.sources;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import tawrmac.model.config.Key;
import tawrmac.procedures.values.Nodes;

/** Events that are stored as nodes, such as orders, and the way from one to its two sides. */
public record EventNode(String label, Leg toSource, Leg toTarget) {
  private static final List<String> KEYS = List.of("label", "toSource", "toTarget");

  /** A relationship type, and its direction as the event node sees it. */
  public record Leg(String type, Direction direction) {
    static Leg of(String text) {
      if (text.length() > 1 && text.startsWith("<")) {
        return new Leg(text.substring(1), Direction.INCOMING);
      }
      return text.length() > 1 && text.endsWith(">")
          ? new Leg(text.substring(0, text.length() - 1), Direction.OUTGOING)
          : new Leg(text, Direction.BOTH);
    }

    /** The relationships of an event node along this leg. */
    public List<Relationship> from(Node event) {
      return Nodes.relationships(event, direction, List.of(type));
    }
  }

  /** The normal form of a value of {@link EventKeys#EVENT_NODE}, or null if it is none. */
  static @Nullable Map<String, Object> parse(Object value) {
    if (!(value instanceof Map<?, ?> given) || given.size() != KEYS.size()) {
      return null;
    }
    Map<String, Object> normal = new TreeMap<>();
    given.forEach(
        (key, name) -> {
          String known = Key.option(key, KEYS);
          if (known != null && name instanceof String text && !text.isBlank()) {
            normal.put(known, text);
          }
        });
    return normal.size() == KEYS.size() ? normal : null;
  }

  static EventNode of(Map<String, Object> normal) {
    return new EventNode(
        String.valueOf(normal.get("label")),
        Leg.of(String.valueOf(normal.get("toSource"))),
        Leg.of(String.valueOf(normal.get("toTarget"))));
  }

  List<String> types() {
    return Stream.of(toSource.type(), toTarget.type()).distinct().toList();
  }
}
