package tawrmac.model.inputs;

import java.util.List;
import tawrmac.model.config.Architecture;
import tawrmac.model.config.Config;

/**
 * What a model is, apart from what it has learned.
 *
 * @param format the version of the saved format that holds such a model
 */
public record Design(int format, Architecture architecture, Inputs inputs) {
  /** The format of a newly designed model. */
  public static final int FORMAT = 2;

  /** Beside a ranker, node memory holds between this many batches and twice as many. */
  private static final int REMEMBERED_BATCHES = 16;

  /** History is described even where the ranker does not read it, as a classifier does. */
  public static Design of(Config config) {
    Architecture architecture = Architecture.of(config);
    List<Input<Pairing>> spread = architecture.hasSpread() ? Landings.ALL : List.of();
    return new Design(
        FORMAT,
        architecture,
        new Inputs(History.OF_ENDS, History.OF_LINKS, History.OF_PAIRS, spread));
  }

  /** Whether the network reads any hand-made inputs. */
  public boolean readsInputs() {
    return architecture.hasHistory() || architecture.hasSpread();
  }

  public boolean hasRanker() {
    return format > 1 && readsInputs();
  }

  /**
   * The first batch that node memory holds, once this many are complete. A ranker's inputs carry
   * the long past, so beside one memory is short, and an edit to old events costs no long replay.
   */
  public int firstRemembered(int batches) {
    return hasRanker() ? Math.max(0, batches / REMEMBERED_BATCHES - 1) * REMEMBERED_BATCHES : 0;
  }
}
