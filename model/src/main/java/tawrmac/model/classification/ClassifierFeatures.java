package tawrmac.model.classification;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tawrmac.model.Progress;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.NodeAtTime;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.inference.Predictor;
import tawrmac.model.inference.TrainedModel;
import tawrmac.model.sampling.Pairs;

/** What a classifier reads of a node: its state, and its history with its latest partner. */
public final class ClassifierFeatures {
  private static final int CHUNK = 1024;

  /** A column of the user's properties, with its place among them if there are several. */
  private static final Pattern PROPERTY =
      Pattern.compile(".*(node|event|Event)Features(?:\\[(\\d+)])?");

  private ClassifierFeatures() {}

  public static int width(TrainedModel model) {
    return model.architecture().stateWidth()
        + model.spec().features().history().width(model.scales());
  }

  /**
   * The names of a row's columns after the state, such as {@code node.events}.
   *
   * @param ofNodes the property in each of a node's feature columns
   * @param ofEvents the same for an event
   */
  public static List<String> names(
      TrainedModel model, List<String> ofNodes, List<String> ofEvents) {
    return model.spec().features().history().columns(model.scales()).stream()
        .map(name -> name.replace("source.", "node.").replace("target.", "latestPartner."))
        .map(name -> withProperty(name, ofNodes, ofEvents))
        .toList();
  }

  private static String withProperty(String name, List<String> ofNodes, List<String> ofEvents) {
    Matcher match = PROPERTY.matcher(name);
    if (!match.matches()) {
      return name;
    }
    List<String> properties = match.group(1).equals("node") ? ofNodes : ofEvents;
    int column = match.group(2) == null ? 0 : Integer.parseInt(match.group(2));
    // The columns of `nodeEvents` follow a node's properties.
    return name + " (" + (column < properties.size() ? properties.get(column) : "nodeEvents") + ")";
  }

  /** A row for each node. */
  public static float[] of(
      Predictor predictor, TemporalGraph graph, List<NodeAtTime> nodesAtTime, Progress progress) {
    int width = width(predictor.model());
    int stateWidth = predictor.stateWidth();
    int historyWidth = width - stateWidth;
    float[] rows = new float[Math.multiplyExact(nodesAtTime.size(), width)];
    for (int from = 0; from < nodesAtTime.size(); from += CHUNK) {
      double fraction = (double) from / nodesAtTime.size();
      Progress step = (task, unused) -> progress.report("Describing nodes", fraction);
      step.report("", 0);
      List<NodeAtTime> some = nodesAtTime.subList(from, Math.min(nodesAtTime.size(), from + CHUNK));
      Pairs pairs = new Pairs();
      for (NodeAtTime nodeAtTime : some) {
        Adjacency adjacency = graph.adjacency(nodeAtTime.node());
        int degree = adjacency.before(nodeAtTime.cutoff().events());
        pairs.add(
            nodeAtTime.node(),
            degree == 0 ? nodeAtTime.node() : adjacency.partner(degree - 1),
            nodeAtTime.cutoff());
      }
      float[] states = predictor.states(graph, some, step);
      float[] history =
          predictor
              .model()
              .featureContext(graph)
              .rawFeatures(pairs, predictor.model().spec().features().history());
      for (int i = 0; i < some.size(); i++) {
        System.arraycopy(states, i * stateWidth, rows, (from + i) * width, stateWidth);
        System.arraycopy(
            history, i * historyWidth, rows, (from + i) * width + stateWidth, historyWidth);
      }
    }
    return rows;
  }
}
