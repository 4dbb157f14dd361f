package tawrmac.model;

import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.Directedness;
import tawrmac.model.events.EventBuffer;
import tawrmac.model.events.EventLog;
import tawrmac.model.events.Moment;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.events.TimeScale;
import tawrmac.model.inference.TrainedModel;
import tawrmac.model.network.Network;
import tawrmac.model.tensor.Parameters;
import tawrmac.model.training.StartingPoint;
import tawrmac.model.training.TrainingData;

/** Small event logs and untrained models for tests. */
public final class Logs {
  private Logs() {}

  /** Events from "AB1 BC2.5": source letter, target letter, time. */
  public static EventLog parse(String events) {
    EventBuffer buffer = new EventBuffer(0);
    for (String event : events.split(" ", -1)) {
      buffer.add(
          event.charAt(0),
          event.charAt(1),
          Moment.of(Double.parseDouble(event.substring(2))),
          new float[0],
          0);
    }
    return EventLog.of(buffer, new EventBuffer(0), 0, id -> new float[0]);
  }

  /** Random events with ties, self-loops, an event feature, a node feature and node updates. */
  public static EventLog random(long seed, int nodes, int events) {
    Random random = new Random(seed);
    EventBuffer buffer = new EventBuffer(1);
    EventBuffer updates = new EventBuffer(1);
    for (int i = 0; i < events; i++) {
      int source = random.nextInt(nodes);
      int target = random.nextBoolean() ? (source + 1) % nodes : random.nextInt(nodes);
      buffer.add(
          source,
          target,
          Moment.of((long) random.nextInt(events)),
          new float[] {random.nextFloat()},
          0);
      if (i % 5 == 0) {
        updates.add(
            target,
            target,
            Moment.of((long) random.nextInt(events)),
            new float[] {random.nextFloat()},
            0);
      }
    }
    return EventLog.of(buffer, updates, 1, id -> new float[] {id % 3});
  }

  public static TemporalGraph graph(EventLog log, int batchSize) {
    return TemporalGraph.of(
        log,
        new TemporalGraph.Settings(new TimeScale(1, 10, 10), 1, batchSize, Directedness.DIRECTED));
  }

  public static TemporalGraph updated(TemporalGraph earlier, EventLog log) {
    return earlier.updatedTo(log, Prefetcher.NONE, () -> {});
  }

  /** A narrow model, with these keys on top. */
  public static Config config(Map<String, ?> keys) {
    Map<String, Object> all =
        new HashMap<>(
            Map.of(
                "batchSize",
                10,
                "memoryDimension",
                6,
                "walkDimension",
                5,
                "historyDimension",
                7,
                "headDimension",
                9,
                "neighbors",
                3,
                "walksPerNode",
                4,
                "walkLength",
                4,
                "walkHeads",
                2,
                "maxEpochs",
                1));
    all.putAll(keys);
    return Config.parse(all, ModelKeys.ALL);
  }

  /**
   * A model with random weights, three times the usual size so that every input shows in the
   * output.
   */
  public static TrainedModel untrained(EventLog log, Config config) {
    TrainingData data = TrainingData.of(log, config, Directedness.DIRECTED, StartingPoint.RANDOM);
    Network network = new Network(data.spec(), data.scales());
    float[] weights = network.parameters().initial(new SeededRandom(1));
    for (Parameters.Parameter parameter : network.parameters().all()) {
      for (int i = 0; parameter.name().endsWith(".weight") && i < parameter.size(); i++) {
        weights[parameter.offset() + i] *= 3;
      }
    }
    return new TrainedModel(
        config,
        data.spec(),
        Directedness.DIRECTED,
        data.scales(),
        weights,
        new float[network.featureWidth()],
        new float[data.spec().architecture().stateWidth()],
        null);
  }
}
