package tawrmac.model.format;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import tawrmac.model.UserError;
import tawrmac.model.config.Config;
import tawrmac.model.config.ModelKeys;
import tawrmac.model.events.Moment;
import tawrmac.model.inference.TrainedModel;
import tawrmac.model.training.Split;
import tawrmac.model.training.StartingPoint;

/** The model that has learned from generated graphs, which the jar carries as a saved model. */
public final class PretrainedModel {
  public static final String RESOURCE = "tawrmac/pretrained.tawrmac";

  private PretrainedModel() {}

  /**
   * Where a training with these keys starts. Fails if they ask for a pre-trained model that cannot
   * be had.
   */
  public static StartingPoint startingPoint(Config config, @Nullable TrainedModel initial) {
    String obstacle = obstacle(config, initial);
    boolean wanted =
        Objects.requireNonNullElse(config.find(ModelKeys.PRETRAINED), obstacle == null);
    if (wanted && obstacle != null) {
      throw UserError.of("`pretrained` is true, but %s. Leave one of the two out.", obstacle);
    }
    if (!wanted && config.get(ModelKeys.MAX_EPOCHS) == 0) {
      throw UserError.of(
          "`maxEpochs` is 0, which stores the pre-trained model, but %s. Change that, or raise"
              + " `maxEpochs`.",
          Objects.requireNonNullElse(obstacle, "`pretrained` is false"));
    }
    return new StartingPoint(wanted ? read() : initial, wanted);
  }

  private static @Nullable String obstacle(Config config, @Nullable TrainedModel initial) {
    if (initial != null) {
      return "`initialModel` names another model to start from";
    }
    if (config.get(ModelKeys.PRESET).equals("paper")) {
      return "preset: 'paper' trains from random weights";
    }
    if (!config.get(ModelKeys.COMPONENTS).contains("history")) {
      return "the `components` lack 'history'";
    }
    Integer width = ModelKeys.HISTORY_DIMENSION.fallback();
    return config.get(ModelKeys.HISTORY_DIMENSION).equals(width)
        ? null
        : "`historyDimension` is not the pre-trained model's " + width;
  }

  public static TrainedModel read() {
    try (InputStream in = PretrainedModel.class.getResourceAsStream("/" + RESOURCE)) {
      return SavedModel.read(Envelope.open(requireNonNull(in).readAllBytes())).link();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The bytes of the resource. It has no events, and so no split. */
  public static byte[] toBytes(TrainedModel model) {
    Moment never = Moment.of(0L);
    return new SavedModel(
            model, new Split.Boundaries(never, never, never, never, 0), null, Map.of(), Map.of())
        .toBytes();
  }
}
