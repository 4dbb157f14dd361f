package tawrmac.procedures.jobs;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tawrmac.model.UserError;
import tawrmac.model.classification.Classifier;
import tawrmac.model.classification.ClassifierFeatures;
import tawrmac.model.classification.LabelledExamples;
import tawrmac.model.config.Config;
import tawrmac.model.config.Key;
import tawrmac.model.events.Cutoff;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventBuffer;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.NodeAtTime;
import tawrmac.procedures.limits.Call;
import tawrmac.procedures.limits.MemoryLimits;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.sources.EventSource;
import tawrmac.procedures.values.Names;
import tawrmac.procedures.values.Nodes;

/** Reads a classifier's labelled examples. Events and nodes without a label are left out. */
final class Labels {
  private final MemoryLimits limits;
  private final OpenModel base;
  private final Config config;
  private final Cutoff asOf;
  private final LongArrayList nodes = new LongArrayList();
  private final List<Cutoff> cutoffs = new ArrayList<>();
  private final List<Object> labels = new ArrayList<>();

  Labels(MemoryLimits limits, OpenModel base, Config config) {
    this.limits = limits;
    this.base = base;
    this.config = config;
    asOf = base.cutoff();
  }

  /** Fails unless the property can label these events. */
  static void checkOnEvents(Call call, EventSource source, String property) {
    if (source.query() == null) {
      Names.requireProperties(call.tx(), List.of(property));
    }
    if (source.relationshipProperties().contains(property)) {
      throw UserError.of(
          "`%s` is also an input of the base model. Train that without it, or use another label.",
          property);
    }
  }

  /** Fails unless the property can label these events' nodes. */
  static void checkOnNodes(Call call, EventSource source, String property) {
    Names.requireProperties(call.tx(), List.of(property));
    if (source.nodeProperties().contains(property)) {
      throw UserError.of(
          "`%s` is also a feature of the base model, which would give the label away. Train that"
              + " without it.",
          property);
    }
  }

  /**
   * Each event's label, for its source just before the event. Where either end could be the source,
   * the label is that of the stored relationship's start.
   */
  LabelledExamples onEvents(String property) {
    boolean undirected = base.source().directedness() == Directedness.UNDIRECTED;
    EventLog log = base.graph().log();
    base.loader()
        .scan(
            base.loader().reader().events(),
            (event, source, target, time) -> {
              Cutoff cutoff = log.cutoff(time);
              if (cutoff.events() < asOf.events()) {
                add(
                    undirected ? event.source() : source,
                    cutoff,
                    event.property(property),
                    event::describe);
              }
            });
    List<LabelledExamples.Example> examples = examples();
    return LabelledExamples.byTime(examples, base.graph().log().nodes(), config);
  }

  /** Each source's and target's label, for the node at {@code asOf}. */
  LabelledExamples onNodes(String property) {
    for (int node : base.sourcesAndTargets(asOf)) {
      base.node(node)
          .ifPresent(
              found ->
                  add(
                      Nodes.id(found),
                      asOf,
                      found.getProperty(property, null),
                      () -> "node " + found.getElementId()));
    }
    List<LabelledExamples.Example> examples = examples();
    return LabelledExamples.byClass(examples, base.graph().log().nodes(), config);
  }

  private void add(long node, Cutoff cutoff, @Nullable Object value, Supplier<String> entity) {
    if (value == null) {
      return;
    }
    Object label =
        value instanceof Number number && number.doubleValue() == Math.rint(number.doubleValue())
            ? (Object) number.longValue()
            : value;
    if (!Classifier.isClass(label)
        || (!labels.isEmpty() && !labels.get(0).getClass().equals(label.getClass()))) {
      throw UserError.of(
          "The label of %s is %s, but labels must be all integers, all strings or all booleans.",
          entity.get(), Key.show(value));
    }
    nodes.add(node);
    cutoffs.add(cutoff);
    labels.add(label);
    if (labels.size() % 1024 == 0) {
      long values = (long) labels.size() * ClassifierFeatures.width(base.predictor().model());
      limits.requireHeap(
          values > EventBuffer.MAX_ENTRIES ? Long.MAX_VALUE / 2 : 4 * values + 150L * labels.size(),
          "Describing more than " + labels.size() + " labelled examples",
          "Label fewer");
    }
  }

  private List<LabelledExamples.Example> examples() {
    int[] indexes = base.indexesOf(nodes);
    return IntStream.range(0, indexes.length)
        // An event that was committed a moment ago may have a node that the model has not seen.
        .filter(i -> indexes[i] >= 0)
        .mapToObj(
            i ->
                new LabelledExamples.Example(
                    new NodeAtTime(indexes[i], cutoffs.get(i)), labels.get(i)))
        .toList();
  }
}
