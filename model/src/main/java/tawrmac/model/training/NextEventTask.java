package tawrmac.model.training;

import tawrmac.model.Prefetcher;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;

/** The default task: given that a source acts, whom does it choose? */
final class NextEventTask extends RankingTask {

  NextEventTask(TrainingData data, Config config, Prefetcher prefetcher) {
    super(
        data,
        config,
        (featureContext, negatives) ->
            new NextEventExamples(
                featureContext,
                negatives,
                config,
                config.get(ModelKeys.TRAIN_NEGATIVES).equals("mixed")),
        prefetcher);
  }
}
