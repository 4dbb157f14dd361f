package tawrmac.model.inference;

import tawrmac.model.events.Cut;
import tawrmac.model.inputs.InputReader;
import tawrmac.model.sampling.Sampler;

/**
 * A source's candidates at one time.
 *
 * @param inputs a standardised row for each target; empty if the model has no ranker
 */
public record Field(int source, Cut cut, int[] targets, float[] inputs) {
  public static Field of(Sampler sampler, InputReader reader, int source, Cut cut, int[] targets) {
    return new Field(
        source,
        cut,
        targets,
        sampler.design().hasRanker() ? sampler.inputs(reader, source, targets, cut) : new float[0]);
  }
}
