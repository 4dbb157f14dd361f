package tawrmac.model.training;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import tawrmac.model.Prefetcher;
import tawrmac.model.SeededRandom;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.TemporalGraph;
import tawrmac.model.sampling.FeatureContext;

/** Fixed examples about the validation period, which every epoch is scored on. */
final class ValidationExamples {
  private static final int GROUPS = 40;

  /** The examples of a group share their node memory, and so one pass of the network. */
  private static final int GROUP_SIZE = 25;

  /** Examples are kept from one epoch to the next if their features take no more than this. */
  private static final long KEPT_BYTES = 40L << 20;

  final TemporalGraph graph;
  private final ExampleGenerator examples;

  private final List<int[]> groups = new ArrayList<>();
  private final long seed;
  private final boolean keeps;
  private final Map<Integer, List<TrainingExample>> kept = new ConcurrentHashMap<>();
  private final Prefetcher prefetcher;

  ValidationExamples(
      TrainingData data, Config config, ExampleGenerator.Factory generator, Prefetcher prefetcher) {
    this.prefetcher = prefetcher;
    keeps = keptBytes(data.scales().features().width()) > 0;
    int start = data.split().trainEnd();
    int count = data.split().validationEnd() - start;
    graph = data.whole().head(start + count);
    seed = SeededRandom.mix(config.get(ModelKeys.RANDOM_SEED), "validation");
    FeatureContext featureContext =
        new FeatureContext(graph, data.spec(), data.scales(), seed, data.factors());
    examples = generator.over(featureContext, new NegativePool(graph, start));
    SeededRandom random = new SeededRandom(seed);
    int wanted = Math.min(GROUPS, 1 + count / GROUP_SIZE);
    for (int group = 0; group < wanted; group++) {
      int event = start + (int) ((long) group * Math.max(0, examples.end() - start) / wanted);
      groups.add(graph.drawFromBatchOf(event, start, GROUP_SIZE, random));
    }
  }

  /** Passes on the examples a group at a time, in time order. */
  void forEachGroup(Consumer<List<TrainingExample>> consumer) {
    prefetcher.inOrder(
        IntStream.range(0, groups.size()).boxed().toList(), this::examplesOf, consumer);
  }

  private List<TrainingExample> examplesOf(int group) {
    List<TrainingExample> known = kept.get(group);
    if (known == null) {
      known = examples.at(groups.get(group), new SeededRandom(SeededRandom.mix(seed, group)));
      if (keeps) {
        kept.put(group, known);
      }
    }
    return known;
  }

  /** The heap that the kept examples take, about; 0 if they are too wide to keep. */
  static long keptBytes(int featureCount) {
    long bytes = 4L * featureCount * GROUPS * GROUP_SIZE * NegativeSampler.NEGATIVES;
    return bytes > KEPT_BYTES ? 0 : bytes;
  }
}
