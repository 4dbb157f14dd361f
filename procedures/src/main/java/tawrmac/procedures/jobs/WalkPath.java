package tawrmac.procedures.jobs;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Path;
import org.neo4j.graphdb.Relationship;

/** A Cypher path. Neo4j's own implementations are not in every release. */
record WalkPath(List<Node> nodes, List<Relationship> relationships) implements Path {
  @Override
  public Node startNode() {
    return nodes.get(0);
  }

  @Override
  public Node endNode() {
    return nodes.get(length());
  }

  @Override
  public Relationship lastRelationship() {
    return relationships.get(length() - 1);
  }

  @Override
  public Iterable<Relationship> reverseRelationships() {
    return reversed(relationships);
  }

  @Override
  public Iterable<Node> reverseNodes() {
    return reversed(nodes);
  }

  @Override
  public int length() {
    return relationships.size();
  }

  @Override
  public Iterator<Entity> iterator() {
    return IntStream.rangeClosed(0, 2 * length())
        .<Entity>mapToObj(i -> i % 2 == 0 ? nodes.get(i / 2) : relationships.get(i / 2))
        .iterator();
  }

  private static <T> List<T> reversed(List<T> items) {
    List<T> copy = new ArrayList<>(items);
    Collections.reverse(copy);
    return copy;
  }
}
