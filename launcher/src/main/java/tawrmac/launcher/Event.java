package tawrmac.launcher;

import java.util.Map;

/** An event on its way into a server. Nodes are known by their keys. */
public record Event(String source, String target, Map<String, Object> properties) {}
