package tawrmac.model.classification;

import java.util.List;
import tawrmac.model.Progress;
import tawrmac.model.events.Adjacency;
import tawrmac.model.events.Probe;
import tawrmac.model.events.Timeline;
import tawrmac.model.inference.Predictor;
import tawrmac.model.inference.TrainedModel;
import tawrmac.model.sampling.Pairs;

/** What a classifier reads of a node: its state, and its history with its latest partner. */
public final class NodeInputs {
  private static final int CHUNK = 1024;

  private NodeInputs() {}

  public static int width(TrainedModel model) {
    return model.architecture().stateWidth()
        + model.design().inputs().history().width(model.scales());
  }

  /** A row for each probe. */
  public static float[] of(
      Predictor predictor, Timeline timeline, List<Probe> probes, Progress progress) {
    int width = width(predictor.model());
    int stateWidth = predictor.stateWidth();
    int historyWidth = width - stateWidth;
    float[] rows = new float[Math.multiplyExact(probes.size(), width)];
    for (int from = 0; from < probes.size(); from += CHUNK) {
      double fraction = (double) from / probes.size();
      Progress step = (task, unused) -> progress.report("Describing nodes", fraction);
      step.report("", 0);
      List<Probe> some = probes.subList(from, Math.min(probes.size(), from + CHUNK));
      Pairs pairs = new Pairs();
      for (Probe probe : some) {
        Adjacency adjacency = timeline.adjacency(probe.node());
        int degree = adjacency.before(probe.cut().events());
        pairs.add(
            probe.node(), degree == 0 ? probe.node() : adjacency.partner(degree - 1), probe.cut());
      }
      float[] states = predictor.states(timeline, some, step);
      float[] history =
          predictor
              .model()
              .sampler(timeline)
              .rawInputs(pairs, predictor.model().design().inputs().history());
      for (int i = 0; i < some.size(); i++) {
        System.arraycopy(states, i * stateWidth, rows, (from + i) * width, stateWidth);
        System.arraycopy(
            history, i * historyWidth, rows, (from + i) * width + stateWidth, historyWidth);
      }
    }
    return rows;
  }
}
