package tawrmac.model.classification;

import java.util.List;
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

  private ClassifierFeatures() {}

  public static int width(TrainedModel model) {
    return model.architecture().stateWidth()
        + model.spec().features().history().width(model.scales());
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
