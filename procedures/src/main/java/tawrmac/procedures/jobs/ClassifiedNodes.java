package tawrmac.procedures.jobs;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.NodeSet;
import tawrmac.procedures.serving.OpenModel;

/** The nodes that a classifier classifies by default. */
enum ClassifiedNodes {
  SOURCES,
  TARGETS,
  ALL;

  /** The entry of {@code modelInfo}. A classifier without it classifies all. */
  static final String KEY = "classifiedNodes";

  /** The side of a bipartite graph that has all the labelled examples, if there is one. */
  static ClassifiedNodes of(OpenModel base, List<NodeAtTime> examples) {
    NodeSet sources = base.sources(base.cutoff());
    NodeSet targets = base.targets(base.cutoff());
    boolean bipartite =
        base.source().labels().stream().distinct().count() == 2
            || IntStream.of(sources.all()).noneMatch(targets::contains);
    boolean onSources = examples.stream().map(NodeAtTime::node).allMatch(sources::contains);
    boolean onTargets = examples.stream().map(NodeAtTime::node).allMatch(targets::contains);
    if (!bipartite || onSources == onTargets) {
      return ALL;
    }
    return onSources ? SOURCES : TARGETS;
  }

  static ClassifiedNodes read(Map<String, Object> info) {
    return Stream.of(values())
        .filter(nodes -> nodes.text().equals(info.get(KEY)))
        .findFirst()
        .orElse(ALL);
  }

  String text() {
    return name().toLowerCase(Locale.ROOT);
  }

  int[] in(OpenModel model, Cutoff cutoff) {
    return switch (this) {
      case SOURCES -> model.sources(cutoff).all();
      case TARGETS -> model.targets(cutoff).all();
      case ALL -> model.sourcesAndTargets(cutoff);
    };
  }
}
