package tawrmac.procedures.jobs;

import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.procedures.serving.OpenModel;
import tawrmac.procedures.write.BatchWriter;

/**
 * What a write did.
 *
 * @param config the call's, over the model's event keys
 */
public record Outcome(BatchWriter.Summary summary, Config config, int embeddingDimension) {
  static Outcome of(OpenModel model, Config config, BatchWriter.Summary summary) {
    return new Outcome(
        summary,
        config.over(model.source().config()),
        model.predictor().model().config().get(ModelKeys.EMBEDDING_DIMENSION));
  }
}
