package tawrmac.model.network;

import java.util.List;
import java.util.function.Supplier;
import tawrmac.model.config.Architecture;
import tawrmac.model.tensor.Parameters;
import tawrmac.model.tensor.Tensor;
import tawrmac.model.tensor.Upload;

/**
 * The paper's learnable and fixed time encodings: cosines of a gap at geometrically spaced
 * frequencies. What is learned is a multiplier of each frequency, as an optimiser step added to it
 * directly would be thousands of times the low ones.
 */
public final class TimeEncoder {
  private final int width;
  private final int fixedWidth;
  private final float[] frequencies;
  private final Parameters.Parameter multipliers;
  private final Parameters.Parameter phases;

  /** The frequencies and phases of one pass: the learned ones, and those followed by the fixed. */
  public record Encodings(
      Tensor frequencies, Tensor phases, Tensor allFrequencies, Tensor allPhases) {
    /** [rows, 1] gaps to [rows, width]. */
    Tensor learned(Tensor gaps) {
      return encode(gaps, frequencies, phases);
    }

    /** [rows, 1] gaps to [rows, width + fixed width]. */
    Tensor both(Tensor gaps) {
      return encode(gaps, allFrequencies, allPhases);
    }
  }

  TimeEncoder(Parameters parameters, Architecture architecture) {
    width = architecture.timeWidth();
    fixedWidth = architecture.fixedTimeWidth();
    frequencies = new float[width + fixedWidth];
    // Log gaps span about 0 to 15; plain gaps span about seven powers of ten.
    double highest = architecture.logInputs() ? 1.5 : 10;
    double lowest = architecture.logInputs() ? 0.15 : 1e-7;
    for (int i = 0; i < frequencies.length; i++) {
      double place = i < width ? (i + 0.5) / width : (i - width + 0.5) / fixedWidth;
      frequencies[i] = (float) (highest * StrictMath.pow(lowest / highest, place));
    }
    multipliers = parameters.declare("time.factors", 1, 0, width);
    phases = parameters.declare("time.phases", 0, architecture.logInputs() ? Math.PI : 0, width);
  }

  Supplier<Encodings> stage(Pass pass, Upload upload) {
    Encodings fixed = pass.encodings();
    if (fixed != null) {
      return () -> fixed;
    }
    Upload.Slot base = upload.floats(frequencies, frequencies.length);
    Upload.Slot zeros = upload.floats(new float[fixedWidth], fixedWidth);
    return () -> {
      List<Tensor> parts = base.tensor().split(0, width, fixedWidth);
      Tensor learned = parts.get(0).mul(pass.get(multipliers));
      return new Encodings(
          learned,
          pass.get(phases),
          Tensor.join(learned, parts.get(1)),
          Tensor.join(pass.get(phases), zeros.tensor()));
    };
  }

  /** Element by element, so that a gap's encoding is rounded alike in every batch. */
  private static Tensor encode(Tensor gaps, Tensor frequencies, Tensor phases) {
    return gaps.mul(frequencies).add(phases).cos();
  }
}
